package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Row;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.textfile.ColumnNames;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells a header from a row. */
record Headings(Question question) {
    private static final Pattern LETTER = Pattern.compile("\\p{L}");
    private static final Pattern WORD_VALUE = Pattern.compile(
            "(?i)na|n/a|#n/a|null|none|nil|nan|inf|infinity|epoch|now|today|tomorrow|yesterday|allballs|empty|true|false|[\\p{XDigit}-]{32,}");
    private static final Pattern BOOLEAN = Pattern.compile("(?i)t|tr|tru|f|fa|fal|fals|y|ye|yes|n|no|on|of|off");
    private static final Pattern TWO_NUMBERS = Pattern.compile("\\d\\D+\\d");
    private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");
    private static final Pattern NOT_IN_HEADINGS = Pattern.compile("[\\d@]");
    /** With fewer rows below it, a field may differ from all of theirs by chance. */
    private static final int MIN_ROWS_FOR_SHAPE = 3;

    enum Verdict {
        ROW,
        HEADER,
        UNCLEAR
    }

    static boolean hasLetter(String text) {
        return LETTER.matcher(text).find();
    }

    /** For each heading, up to the last that is not empty. */
    List<Integer> columnsOf(Row header) {
        return header.fields().subList(0, header.width()).stream()
                .map(question.names()::placeOf)
                .toList();
    }

    /** Whether two fields or more name columns, and the others could be headings too. */
    boolean namesColumns(Row row) {
        List<Integer> columns = columnsOf(row);
        long named = columns.stream()
                .filter(column -> column != ColumnNames.NONE)
                .distinct()
                .count();
        if (row.fields().size() == 1 || named < 2) {
            return row.fields().size() == 1 && named == 1;
        }
        return named == question.table().size()
                || IntStream.range(0, columns.size())
                        .allMatch(i -> columns.get(i) != ColumnNames.NONE
                                || row.fields().get(i).isBlank()
                                || hasLetter(row.fields().get(i)));
    }

    /** Of a first row that does not name the columns. */
    Verdict judge(Row row, List<Row> rowsBelow) {
        int count = question.expected().size();
        if (!row.fits(count) || row.filledCount() < count - (count > 2 ? 1 : 0)) {
            return Verdict.ROW;
        }
        List<Row> below = rowsBelow.stream()
                .filter(other -> other.fits(count) && !other.fields().equals(row.fields()))
                .toList();
        List<Integer> typed = filled(row).filter(this::isTyped).boxed().toList();
        if (typed.isEmpty()) {
            return mayHeadText(row, below) ? Verdict.UNCLEAR : Verdict.ROW;
        }
        if (!hasOnlyWordsWhereTyped(row)) {
            boolean headsYears = typed.size() > 1
                    && question.names().placeOf(row.fields().get(0)) != ColumnNames.NONE
                    && typed.stream()
                            .allMatch(i -> YEAR.matcher(row.fields().get(i)).matches());
            return headsYears ? Verdict.UNCLEAR : Verdict.ROW;
        }
        if (filled(row).anyMatch(i -> names(row, i) && !recurs(row, i, below))
                && typed.stream()
                        .noneMatch(i -> !names(row, i)
                                && HeadingWords.isPlaceholder(row.fields().get(i)))) {
            return Verdict.HEADER;
        }
        if ((!below.isEmpty() && hasOnlyWordsWhereTyped(below.get(0)))
                || typed.stream().anyMatch(i -> recurs(row, i, below))) {
            return Verdict.ROW;
        }
        if (typed.stream().allMatch(i -> HeadingWords.isPlaceholder(row.fields().get(i)) && !names(row, i))) {
            return Verdict.ROW;
        }
        if (typed.stream().map(row.fields()::get).distinct().count() > 1
                || typed.stream().anyMatch(i -> isHeading(row, i))) {
            return Verdict.HEADER;
        }
        if (filled(row).anyMatch(i -> recurs(row, i, below))) {
            return Verdict.ROW;
        }
        return filled(row).anyMatch(i -> !isTyped(i) && (isHeading(row, i) || differsInShape(row, i, below)))
                ? Verdict.HEADER
                : Verdict.UNCLEAR;
    }

    /** Any text fits such a table, so nothing but the columns' own names can prove a header. */
    private boolean mayHeadText(Row row, List<Row> below) {
        if (row.fields().size() < 2
                || filled(row)
                        .anyMatch(i -> !hasLetter(row.fields().get(i))
                                || row.fields().get(i).contains("@")
                                || recurs(row, i, below))) {
            return false;
        }
        long headingCount = filled(row).filter(i -> isHeading(row, i)).count();
        return headingCount == row.filledCount()
                || filled(row)
                        .anyMatch(i -> names(row, i) && row.fields().get(i).length() > 1)
                || (headingCount > 0 && filled(row).anyMatch(i -> differsInShape(row, i, below)));
    }

    private static IntStream filled(Row row) {
        return IntStream.range(0, row.width()).filter(i -> !row.fields().get(i).isBlank());
    }

    private boolean isTyped(int field) {
        TableColumn column = question.expectedAt(field);
        return column != null && column.isTyped();
    }

    private boolean names(Row row, int field) {
        return question.names().placeOf(row.fields().get(field)) != ColumnNames.NONE;
    }

    private boolean isHeading(Row row, int field) {
        TableColumn column = question.expectedAt(field);
        return names(row, field)
                || HeadingWords.isHeading(row.fields().get(field), column == null ? "" : column.name());
    }

    private static boolean recurs(Row row, int field, List<Row> below) {
        return below.stream()
                .anyMatch(other -> other.fields().get(field).equals(row.fields().get(field)));
    }

    /** Whether it lacks the digit or the @ that every value below it has. */
    private static boolean differsInShape(Row row, int field, List<Row> below) {
        List<String> values = below.stream()
                .map(other -> other.fields().get(field))
                .filter(value -> !value.isBlank())
                .toList();
        return values.size() >= MIN_ROWS_FOR_SHAPE
                && !NOT_IN_HEADINGS.matcher(row.fields().get(field)).find()
                && values.stream()
                        .allMatch(value -> NOT_IN_HEADINGS.matcher(value).find());
    }

    /** Whether it has a word wherever a row must have a number, a date or the like, and there is such a place. */
    boolean hasOnlyWordsWhereTyped(Row row) {
        return filled(row).anyMatch(this::isTyped)
                && filled(row)
                        .filter(this::isTyped)
                        .allMatch(i ->
                                isWord(row.fields().get(i).strip(), Objects.requireNonNull(question.expectedAt(i))));
    }

    private boolean isWord(String field, TableColumn column) {
        return (Character.isLetter(field.codePointAt(0)) || "#%_".indexOf(field.charAt(0)) >= 0)
                && !TextOptions.nullWordsOf(question.options()).contains(field)
                && !field.equals("N") // What \N is once its escape is read.
                && !WORD_VALUE.matcher(field).matches()
                && !(column.kind() == TypeKind.BOOLEAN && BOOLEAN.matcher(field).matches())
                && !(column.trap().isMoney() && NOT_IN_HEADINGS.matcher(field).find())
                && (column.kind().isNumber() || !TWO_NUMBERS.matcher(field).find());
    }
}
