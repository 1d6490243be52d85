package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.Column;
import io.paraload.format.internal.textfile.SnakeCase;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the columns of delimited files that have one shape. */
final class DelimitedColumns {
    private DelimitedColumns() {}

    /** Unless the input {@code isWhole}, all are text. */
    static FileSet of(TextFiles texts, List<Integer> files, FileShape shape, List<String> names, boolean isWhole)
            throws InputException, InterruptedException {
        List<String> headings = shape.headings();

        FieldKinds found = new FieldKinds(names.size(), shape.separator(), texts.options());
        if (isWhole) {
            List<Column> columns = TextFiles.columnsOf(SnakeCase.namesFor(headings));
            texts.scan(
                    files,
                    texts.asFields(shape),
                    columns,
                    (reading, fileIndex) -> found.newScreen(
                            reading.newScreen(),
                            reading.decision().format(),
                            reading.decision().format().newDecoder(columns, texts.server(), false)));
        }
        List<Integer> kinds = found.all();
        boolean endsInPadding = isWhole && found.allEndInSeparator() && mayEndInPadding(shape, kinds);
        TypeChoice marks =
                TypeChoice.of(kinds, shape.separator(), texts.options().decimalMark());
        boolean needsMark = shape.separator() != ',' && kinds.stream().anyMatch(marks::needsMark);
        return new FileSet(
                files,
                IntStream.range(0, kinds.size() - (endsInPadding ? 1 : 0))
                        .mapToObj(field ->
                                FoundColumn.ofText(headings.get(field), names.get(field), kinds.get(field), marks))
                        .toList(),
                new TextOptions.Surveyed(
                        null, shape.separator(), shape.hasHeader(), needsMark ? marks.decimalMark() : null, List.of()));
    }

    /** A separator at the end of every line makes no column. */
    private static boolean mayEndInPadding(FileShape shape, List<Integer> kinds) {
        int last = kinds.size() - 1;
        return last > 0
                && kinds.get(last) == 0
                && shape.headings().get(last).isBlank()
                && (shape.hasHeader()
                        || shape.separator() == '|'
                        || !shape.headings().get(last - 1).isEmpty());
    }
}
