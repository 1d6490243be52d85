package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.parquet.ParquetSchemas;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The columns that the Parquet files of an input declare. No value is read. For one thread. */
final class ParquetColumns {
    /** The files whose columns have the same names, and for each column a type that holds it in all. */
    private record Alike(List<Integer> files, List<String> types) {}

    private final Map<List<String>, Alike> byHeadings = new LinkedHashMap<>();

    /** Whether the file is worth a look before it is opened as text, which would also show that it is Parquet. */
    boolean expects(Path file) {
        return (!byHeadings.isEmpty() || InputFiles.hasParquetName(file)) && InputSpec.isRereadable(file);
    }

    /** False if it is not Parquet. */
    boolean add(int index, Path file) throws InputException {
        List<ParquetSchemas.Declared> columns = ParquetSchemas.of(file).orElse(null);
        if (columns == null) {
            return false;
        }
        TableInference.checkFieldCount(file.toString(), columns.size());
        Alike alike = byHeadings.computeIfAbsent(
                columns.stream().map(ParquetSchemas.Declared::heading).toList(),
                headings -> new Alike(new ArrayList<>(), new ArrayList<>(Collections.nCopies(headings.size(), ""))));
        alike.files().add(index);
        for (int i = 0; i < columns.size(); i++) {
            alike.types()
                    .set(i, Widening.of(alike.types().get(i), columns.get(i).type()));
        }
        TableInference.checkLayoutCount(file, byHeadings.keySet());
        return true;
    }

    Set<List<String>> headings() {
        return byHeadings.keySet();
    }

    List<FileSet> named(HeadingNames naming) {
        List<FileSet> sets = new ArrayList<>();
        byHeadings.forEach((headings, alike) -> {
            List<String> names = naming.of(headings);
            sets.add(new FileSet(
                    alike.files(),
                    IntStream.range(0, names.size())
                            .mapToObj(i -> new FoundColumn(
                                    headings.get(i),
                                    names.get(i),
                                    0,
                                    0,
                                    alike.types().get(i),
                                    false))
                            .toList(),
                    TextOptions.Surveyed.NONE));
        });
        return sets;
    }
}
