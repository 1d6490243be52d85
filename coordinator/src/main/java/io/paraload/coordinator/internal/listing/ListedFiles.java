package io.paraload.coordinator.internal.listing;

import java.nio.file.Path;
import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;

/** The result of a listing. Its type tells the load that a command has listed the inputs already. */
final class ListedFiles extends AbstractList<Path> implements RandomAccess {
    private final List<Path> files;

    ListedFiles(List<Path> files) {
        this.files = List.copyOf(files);
    }

    @Override
    public Path get(int index) {
        return files.get(index);
    }

    @Override
    public int size() {
        return files.size();
    }
}
