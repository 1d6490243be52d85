package io.paraload.coordinator.input;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.Column;
import io.paraload.format.CsvFormat;
import io.paraload.format.CsvRowDecoder;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.ServerInput;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a CSV input was found to be.
 *
 * @param loaded the place in the table of each field that is loaded
 * @param header the record that a file of rejects needs on top to be read the same way, or none
 * @param needsServer whether many values have a spelling that only the server can read
 * @param description for the user
 * @param dateOrder the one that all dates have, if that is known
 */
public record Detected(
        CsvFormat format,
        List<Integer> loaded,
        ByteString header,
        boolean needsServer,
        String description,
        DateOrder dateOrder) {
    private static final int MAX_SHOWN_CHARACTERS = 60;
    /** Numbers and dates are judged by this many rows, and by the whole head if that leaves a doubt. */
    private static final int FIRST_ROWS = 1000;
    /** Asking the server for a value costs as much as many rows. */
    private static final int ROWS_PER_QUESTION = 100;

    static Detected of(Source source, Structure structure, Structure.Finder finder, ServerInput server)
            throws InputException {
        Mapping mapping = Mapping.of(source.path(), structure, finder);
        List<Sample.Row> rows = rows(source, structure, mapping, FIRST_ROWS);
        List<CsvFormat.Field> fields;
        try {
            fields = fields(source, structure, finder, mapping, rows);
        } catch (InputException doubt) {
            fields = fields(source, structure, finder, mapping, rows(source, structure, mapping, Integer.MAX_VALUE));
        }
        for (int i = 0; i < mapping.columns().size(); i++) {
            Target target = mapping.columns().get(i) == Headings.NONE
                    ? null
                    : finder.targets().get(mapping.columns().get(i));
            if (target != null && target.trap() != Target.Trap.NONE) {
                AmbiguousValues.check(
                        source.path(),
                        Values.of(target, i, rows(source, structure, mapping, Integer.MAX_VALUE), ""),
                        dateOrderOf(fields, finder.options()));
            }
        }
        List<Integer> loaded = mapping.columns().stream()
                .filter(column -> column != Headings.NONE)
                .toList();
        List<Column> columns = loaded.stream()
                .map(column -> finder.targets().get(column).column())
                .toList();
        CsvFormat format = new CsvFormat(
                structure.dialect(),
                fields,
                finder.options().nullText(),
                columns.stream().anyMatch(Column::notNull));
        CsvRowDecoder decoder = new CsvRowDecoder(format, columns, server, false);
        long questionCount = rows.stream()
                .filter(row -> decoder.needsServer(source.head(), row.start(), row.end()))
                .count();
        Sample.Row header = structure.header();
        boolean keepsHeader = header != null
                && (Boolean.TRUE.equals(finder.options().header())
                        || (mapping.byName() && !mapping.columns().equals(finder.expected())));
        return new Detected(
                format,
                loaded,
                header != null && keepsHeader
                        ? ByteString.copyFrom(source.head(), header.start(), header.end() - header.start())
                        : ByteString.EMPTY,
                !source.isWhole() ? questionCount * ROWS_PER_QUESTION > rows.size() : questionCount > ROWS_PER_QUESTION,
                describe(source, structure, finder, mapping, fields)
                        + (!format.skipsEmptyRows() && hasRowOfNulls(source, structure)
                                ? ", lines of only separators as rows of nulls"
                                : ""),
                dateOrderOf(fields, finder.options()));
    }

    private static DateOrder dateOrderOf(List<CsvFormat.Field> fields, CsvOptions options) {
        List<DateOrder> orders = Stream.concat(
                        Stream.of(options.dateOrder()), fields.stream().map(CsvFormat.Field::dateOrder))
                .filter(order -> order != DateOrder.UNKNOWN)
                .distinct()
                .toList();
        return orders.size() == 1 ? orders.get(0) : DateOrder.UNKNOWN;
    }

    /** Those under which any part of the file is read as the whole was. */
    public String settlingOptions() {
        List<NumberStyle> styles = format.fields().stream()
                .map(CsvFormat.Field::numberStyle)
                .filter(style -> style != NumberStyle.PLAIN)
                .toList();
        boolean agree =
                styles.stream().map(NumberStyle::hasDecimalComma).distinct().count() == 1;
        return ((dateOrder == DateOrder.UNKNOWN ? "" : "--date-format " + dateOrder)
                        + (!agree ? "" : styles.get(0).hasDecimalComma() ? " --decimal ," : " --decimal ."))
                .strip();
    }

    /** Whether some spelling is a good value both here and in the other, and not the same one. */
    boolean contradicts(Detected other, boolean otherHasPoints) {
        return IntStream.range(
                        0,
                        Math.min(format.fields().size(), other.format.fields().size()))
                .anyMatch(i -> {
                    CsvFormat.Field ours = format.fields().get(i);
                    CsvFormat.Field theirs = other.format.fields().get(i);
                    boolean dates = ours.dateOrder() != DateOrder.UNKNOWN
                            && theirs.dateOrder() != DateOrder.UNKNOWN
                            && ours.dateOrder() != theirs.dateOrder();
                    boolean numbers = ours.numberStyle().hasDecimalComma()
                                    != theirs.numberStyle().hasDecimalComma()
                            && (ours.numberStyle().isGrouped()
                                    || theirs.numberStyle().isGrouped())
                            && (theirs.numberStyle() != NumberStyle.PLAIN || otherHasPoints);
                    return dates || numbers;
                });
    }

    private static boolean hasRowOfNulls(Source source, Structure structure) {
        return Sample.rows(source, structure.dialect(), FIRST_ROWS, true).stream()
                .anyMatch(row -> row.line() > structure.preambleLines()
                        && row.isBlank()
                        && row.fields().size() > 1);
    }

    private static List<Sample.Row> rows(Source source, Structure structure, Mapping mapping, int maxCount) {
        return Sample.rows(source, structure.dialect(), maxCount).stream()
                .filter(row -> row.line() > structure.preambleLines()
                        && row.fits(mapping.columns().size()))
                .toList();
    }

    private static List<CsvFormat.Field> fields(
            Source source, Structure structure, Structure.Finder finder, Mapping mapping, List<Sample.Row> rows)
            throws InputException {
        CsvOptions options = finder.options();
        Map<Integer, Values> dates = new TreeMap<>();
        Map<Integer, Values> numbers = new TreeMap<>();
        for (int i = 0; i < mapping.columns().size(); i++) {
            Target target = mapping.columns().get(i) == Headings.NONE
                    ? null
                    : finder.targets().get(mapping.columns().get(i));
            if (target != null && (target.hasDate() || target.isNumber())) {
                (target.hasDate() ? dates : numbers).put(i, Values.of(target, i, rows, options.nullText()));
            }
        }
        boolean sawAll =
                source.isWhole() && (rows.isEmpty() || rows.get(rows.size() - 1).end() == source.head().length);
        Map<Integer, DateOrder> orders =
                options.dateOrder() == DateOrder.UNKNOWN ? DateOrders.find(source.path(), dates, sawAll) : Map.of();
        Map<Integer, NumberStyle> styles = NumberStyles.find(
                source.path(), numbers, (char) structure.dialect().separator(), options.decimalMark());
        List<CsvFormat.Field> fields = new ArrayList<>();
        for (int i = 0; i < mapping.columns().size(); i++) {
            fields.add(new CsvFormat.Field(
                    mapping.columns().get(i) == Headings.NONE ? CsvFormat.Use.IGNORED : CsvFormat.Use.LOADED,
                    dates.containsKey(i) ? orders.getOrDefault(i, options.dateOrder()) : DateOrder.UNKNOWN,
                    styles.getOrDefault(i, NumberStyle.PLAIN)));
        }
        fields.addAll(Collections.nCopies(mapping.paddingCount(), CsvFormat.Field.of(CsvFormat.Use.PADDING)));
        return fields;
    }

    private static String describe(
            Source source,
            Structure structure,
            Structure.Finder finder,
            Mapping mapping,
            List<CsvFormat.Field> fields) {
        List<String> parts = new ArrayList<>(source.remarks());
        char separator = (char) structure.dialect().separator();
        parts.add("separated by "
                + switch (separator) {
                    case ',' -> "commas";
                    case '\t' -> "tabs";
                    case ';' -> "semicolons";
                    case '|' -> "bars";
                    default -> quoted(String.valueOf(separator));
                });
        if (structure.titleCount() > 0) {
            parts.add(structure.titleCount() + (structure.titleCount() == 1 ? " title line" : " title lines")
                    + " skipped");
        }
        Sample.Row header = structure.header();
        parts.add(
                header == null
                        ? "no header"
                        : mapping.byName()
                                ? "columns named by the header"
                                : "the header " + quoted(String.join(String.valueOf(separator), header.fields()))
                                        + " skipped");
        String ignored = IntStream.range(0, fields.size())
                .filter(i -> fields.get(i).use() == CsvFormat.Use.IGNORED)
                .mapToObj(i -> header != null
                                && i < header.width()
                                && !header.fields().get(i).isBlank()
                        ? quoted(header.fields().get(i))
                        : "field " + (i + 1))
                .collect(joining(" and "));
        if (!ignored.isEmpty()) {
            parts.add(ignored + " not loaded");
        }
        String absent = IntStream.range(0, finder.targets().size())
                .filter(i -> !finder.targets().get(i).generated()
                        && !mapping.columns().contains(i))
                .mapToObj(i -> finder.targets().get(i).name())
                .collect(joining(" and "));
        if (!absent.isEmpty()) {
            parts.add("defaults for " + absent);
        }
        if (fields.stream().anyMatch(field -> field.numberStyle().hasDecimalComma())) {
            parts.add("decimal commas");
        }
        if (fields.stream().anyMatch(field -> field.numberStyle().isGrouped())) {
            parts.add("thousands separators");
        }
        fields.stream()
                .map(CsvFormat.Field::dateOrder)
                .filter(order -> order != DateOrder.UNKNOWN)
                .distinct()
                .forEach(order -> parts.add("dates as "
                        + order.name()
                                .replace("D", "day-")
                                .replace("M", "month-")
                                .replace("Y", "year-")
                                .replaceFirst("-$", "")));
        return String.join(", ", parts);
    }

    static String quoted(String text) {
        return "'"
                + (text.length() > MAX_SHOWN_CHARACTERS ? text.substring(0, MAX_SHOWN_CHARACTERS) + "..." : text)
                        .replaceAll("\\p{Cc}", " ")
                + "'";
    }
}
