package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.input.Compression;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.files.FileSurvey;
import io.paraload.coordinator.internal.parquet.ParquetFiles;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.ServerInput;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the columns that hold the values of all files of an input unchanged. It reads each as a load into a table of text would.
 *
 * @param input of files that can be read again
 * @param isWhole false if that is only the beginning of a pipe of delimited text, which does not show what later values need
 */
public record TableInference(InputSpec input, boolean isWhole, CsvOptions options, ServerInput server) {
    /** PostgreSQL's limit. */
    static final int MAX_COLUMNS = 1600;

    private static final int MAGIC_BYTES = 64;

    static void checkFieldCount(String file, int count) throws InputException {
        if (count > MAX_COLUMNS) {
            throw new InputException(file + " has " + count + " fields, and a table at most " + MAX_COLUMNS
                    + " columns; create a table for those that you need, and load it without --create");
        }
    }

    static void checkLayoutCount(Path file, Collection<List<String>> headers) throws InputException {
        if (headers.size() > FileSurvey.MAX_LAYOUTS
                || headers.stream().mapToInt(List::size).sum() > FileSurvey.MAX_FIELDS_OF_ALL_LAYOUTS) {
            throw new InputException("the files up to " + file + " have " + headers.size()
                    + " different layouts, which is more than one load takes; load them in parts");
        }
    }

    /** Whether the beginning of a pipe shows all of its columns. Parquet has them at its end, and any line of JSON may add one. */
    public boolean headShowsColumns() throws InputException {
        try {
            return !isParquet(input.files().get(0))
                    && FormatDetector.jsonLinesOf(CsvReading.sampleOf(input, options), options, input.firstLine())
                            .isEmpty();
        } catch (IOException damage) {
            throw new InputException("cannot read " + input.files().get(0) + ": " + damage.getMessage());
        }
    }

    /** Without a look at the footer, which a head lacks. */
    private static boolean isParquet(Path file) throws IOException {
        try (BufferedInputStream bytes = new BufferedInputStream(InputFiles.openStream(file))) {
            bytes.mark(MAGIC_BYTES);
            Optional<Compression> compression = Compression.of(bytes.readNBytes(MAGIC_BYTES));
            bytes.reset();
            try (InputStream unpacked =
                    compression.isEmpty() ? bytes : compression.get().unpackInTurn(bytes)) {
                return ParquetFiles.isParquet(unpacked.readNBytes(MAGIC_BYTES));
            }
        }
    }

    public InferredTable run() throws InputException, InterruptedException {
        List<Path> files = input.files();
        TextFiles texts = new TextFiles(input, options, server);
        FileSorter sorter = new FileSorter(texts);
        ParquetColumns parquet = new ParquetColumns();
        for (int index = 0; index < files.size(); index++) {
            sort(index, files.get(index), sorter, parquet);
        }
        JsonColumns json = JsonColumns.of(texts, sorter.jsonFiles());
        sorter.settle(
                Stream.concat(json.keys().stream(), parquet.headings().stream().flatMap(List::stream))
                        .toList());

        HeadingNames naming = new HeadingNames(Stream.concat(sorter.headers().stream(), parquet.headings().stream())
                .toList());
        List<FileSet> sets = new ArrayList<>(parquet.named(naming));
        for (Map.Entry<FileShape, List<Integer>> alike : sorter.delimitedFiles().entrySet()) {
            FileShape shape = alike.getKey();
            sets.add(DelimitedColumns.of(texts, alike.getValue(), shape, naming.of(shape.headings()), isWhole));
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

        refuseStrangers(files, sets);

        ColumnUnion union = new ColumnUnion();
        for (FileSet set : sets) {
            union.addAll(set.columns(), files.get(set.files().get(0)));
        }
        supplied.addTo(union, sets);
        return new InferredTable(union.columns(), layoutsOf(files, sets, sorter.emptyFiles(), supplied.givenNames()));
    }

    private static void sort(int index, Path file, FileSorter texts, ParquetColumns parquet) throws InputException {
        try {
            if (!parquet.expects(file) || !parquet.add(index, file)) {
                texts.sort(index);
            }
        } catch (ParquetFiles.Found notText) {
            if (!parquet.add(index, file)) {
                throw notText;
            }
        }
    }

    /** A folder or an archive may have a README, whose lines must not become rows. */
    private static void refuseStrangers(List<Path> files, List<FileSet> sets) throws InputException {
        boolean hasNames = sets.stream().anyMatch(set -> !set.mayBeProse());
        Map<String, Long> setCounts = sets.stream()
                .flatMap(set -> set.names().stream().distinct())
                .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
        for (FileSet set : sets) {
            if (hasNames
                    && set.mayBeProse()
                    && set.names().stream().allMatch(name -> setCounts.getOrDefault(name, 0L) == 1)) {
                throw new InputException(files.get(set.files().get(0))
                        + " has no column in common with the other files, and may not belong to the table;"
                        + " leave it out, as a glob such as '*.csv' does, or give it a header that names its columns");
            }
        }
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
        // Empty files then need no layout of their own.
        sets.stream()
                .filter(set -> !set.layout().equals(TextOptions.Surveyed.NONE))
                .findFirst()
                .map(text -> text.layoutWithout(withheld))
                .ifPresent(first -> emptyFiles.forEach(
                        index -> layouts.putIfAbsent(files.get(index).toString(), first)));
        return layouts;
    }
}
