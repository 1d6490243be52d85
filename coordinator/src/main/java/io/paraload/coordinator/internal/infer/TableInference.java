package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.ServerInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Finds the columns that hold the values of all files of an input unchanged. It reads each as a load into a table of text would.
 *
 * @param input from its start, each time
 * @param isWhole false if that is only the beginning of a pipe of delimited text, which does not show what later values need
 */
public record TableInference(Supplier<InputSpec> input, boolean isWhole, CsvOptions options, ServerInput server) {
    /** PostgreSQL's limit. */
    static final int MAX_COLUMNS = 1600;

    public InferredTable run() throws InputException, InterruptedException {
        List<Path> files = input.get().files();
        TextFiles texts = new TextFiles(input, options, server);
        FileSorter sorter = new FileSorter(texts);
        for (int index = 0; index < files.size(); index++) {
            sorter.sort(index);
        }
        JsonColumns json = JsonColumns.of(texts, sorter.jsonFiles());
        sorter.settle(json.keys());

        List<FileSet> sets = new ArrayList<>();
        Map<FileShape, List<String>> names =
                HeadingNames.of(sorter.delimitedFiles().keySet());
        for (Map.Entry<FileShape, List<Integer>> alike : sorter.delimitedFiles().entrySet()) {
            sets.add(DelimitedColumns.of(
                    texts,
                    alike.getValue(),
                    alike.getKey(),
                    Objects.requireNonNull(names.get(alike.getKey())),
                    isWhole));
        }
        SuppliedColumns supplied = new SuppliedColumns(options, files);
        if (!sorter.jsonFiles().isEmpty()) {
            sets.add(json.namedAmong(
                    Stream.concat(sets.stream().flatMap(set -> set.names().stream()), supplied.names().stream())
                            .toList()));
        }
        if (sets.isEmpty()) {
            throw new InputException(files.get(0)
                    + (files.size() == 1
                            ? " has no row, so it shows"
                            : " and the other files have no row, so they show")
                    + " no columns");
        }
        sets.sort(Comparator.comparing(set -> set.files().get(0)));

        ColumnUnion union = new ColumnUnion();
        for (FileSet set : sets) {
            union.addAll(set.columns(), files.get(set.files().get(0)));
        }
        supplied.addTo(union, sets);
        return new InferredTable(union.columns(), layoutsOf(files, sets, sorter.emptyFiles(), supplied.givenNames()));
    }

    private static Map<String, TextOptions.Surveyed> layoutsOf(
            List<Path> files, List<FileSet> sets, List<Integer> emptyFiles, Set<String> withheld) {
        Map<String, TextOptions.Surveyed> layouts = new HashMap<>();
        for (FileSet set : sets) {
            TextOptions.Surveyed layout = set.layoutWithout(withheld);
            for (int index : set.files()) {
                // URLs that differ only in their query have one name.
                layouts.merge(
                        files.get(index).toString(),
                        layout,
                        (one, other) -> one.equals(other) ? one : TextOptions.Surveyed.NONE);
            }
        }
        TextOptions.Surveyed first = sets.get(0).layoutWithout(withheld);
        emptyFiles.forEach(index -> layouts.putIfAbsent(files.get(index).toString(), first));
        return layouts;
    }
}
