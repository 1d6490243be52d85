package io.paraload.cli.load;

import io.paraload.coordinator.LoadRequest;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The statements of a control file. */
record ControlFile(Source source, @Nullable Extdat extdat) {
    record Source(List<Path> files, LoadRequest.Errors errors, int maxRecordBytes) {}

    record Extdat(char enclosure, boolean decimalsInIntegers) {}
}
