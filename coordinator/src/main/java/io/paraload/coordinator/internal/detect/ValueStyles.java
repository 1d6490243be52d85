package io.paraload.coordinator.internal.detect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.sample.DateSigns;
import io.paraload.coordinator.internal.sample.Example;
import io.paraload.coordinator.internal.sample.NumberSigns;
import io.paraload.coordinator.internal.sample.NumberStyles;
import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.internal.sample.Undecided;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.internal.pgtext.DateSpelling;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.Spelling;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.TextDecoder;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds how each field writes its numbers or dates, from all of its values in the sample. */
final class ValueStyles {
    /** Values that are this many times rarer than the others are strays, and their rows are rejected. */
    private static final int RARE = 10;

    /** The values of a column that only the server parses, and how many of them it would or might misread. */
    private static final class Trapped {
        int count;
        int misread;
        int unclear;

        @Nullable
        Example firstMisread;

        @Nullable
        Example firstUnclear;

        void note(Trap trap, byte[] bytes, int start, int end, int line) {
            count++;
            if (trap.check(bytes, start, end, false) != null) {
                firstMisread = misread++ > 0 ? firstMisread : Example.of(line, bytes, start, end);
            } else if (trap.check(bytes, start, end, true) != null) {
                firstUnclear = unclear++ > 0 ? firstUnclear : Example.of(line, bytes, start, end);
            }
        }
    }

    private final Sample sample;
    private final CsvOptions options;
    private final char separator;
    private final Map<Integer, TableColumn> columns = new TreeMap<>();
    private final Map<Integer, NumberSigns> numbers = new TreeMap<>();
    private final Map<Integer, DateSigns> dates = new TreeMap<>();
    private final Map<Integer, Trapped> trapped = new TreeMap<>();
    private final List<FieldFormat> fields;
    private @Nullable InputException refusal;
    private DateOrder commonOrder = DateOrder.UNKNOWN;
    private int line;

    /** The format has the plain style for every field. The rows begin at {@code firstRecord}. */
    ValueStyles(Records records, int firstRecord, TextFormat format, List<TableColumn> loaded, CsvOptions options) {
        this.sample = records.sample();
        this.options = options;
        // Servers write points, as does a writer of commas between fields.
        this.separator =
                format.syntax().format() == FileFormat.CSV ? format.syntax().separator() : ',';
        this.fields = new ArrayList<>(format.fields());
        Iterator<TableColumn> next = loaded.iterator();
        IntStream.range(0, fields.size())
                .filter(i -> fields.get(i).isLoaded())
                .forEach(i -> columns.put(i, next.next()));
        collect(records, firstRecord, Trial.decoderOf(format, loaded));
        decideDates();
        decideNumbers();
        trapped.forEach(this::decideTrap);
    }

    private void collect(Records records, int firstRecord, TextDecoder decoder) {
        boolean[] wanted = new boolean[fields.size()];
        TextDecoder.Visitor[] visitors = new TextDecoder.Visitor[fields.size()];
        columns.forEach((field, column) -> {
            Trap trap = column.trap();
            wanted[field] =
                    trap != Trap.NONE || column.hasDate() || column.kind().isNumber();
            if (trap != Trap.NONE) {
                Trapped signs = trapped.computeIfAbsent(field, key -> new Trapped());
                visitors[field] = (place, bytes, start, end) -> signs.note(trap, bytes, start, end, line);
            } else if (column.hasDate()) {
                DateSigns signs = dates.computeIfAbsent(field, key -> new DateSigns());
                visitors[field] = (place, bytes, start, end) -> signs.note(bytes, start, end, line);
            } else if (column.kind().isNumber()) {
                NumberSigns signs = numbers.computeIfAbsent(
                        field, key -> new NumberSigns(column.column().type(), column.isWhole()));
                visitors[field] = (place, bytes, start, end) -> signs.note(bytes, start, end, line);
            }
        });
        TextDecoder.Visitor visitor = (field, bytes, start, end) -> visitors[field].accept(field, bytes, start, end);
        for (int record = firstRecord; record < records.count(); record++) {
            line = records.line(record);
            decoder.visit(sample.bytes(), records.start(record), records.end(record), wanted, visitor);
        }
    }

    private void set(int field, ValueStyle style) {
        fields.set(field, fields.get(field).with(style, Trap.NONE));
    }

    private void refuse(int field, Example value, String question) {
        if (refusal == null) {
            refusal = new Undecided(sample.name() + ", line " + value.line() + ", column "
                    + Objects.requireNonNull(columns.get(field)).name() + ": " + Sample.quoted(value.text()) + " "
                    + question);
        }
    }

    private void decideNumbers() {
        Character given = options.decimalMark();
        numbers.forEach((field, signs) -> {
            NumberStyles.Verdict verdict = given != null
                    ? NumberStyles.given(given, signs, numbers.values())
                    : NumberStyles.of(signs, numbers.values(), separator);
            set(field, verdict.style());
            Example value = verdict.unsettled();
            if (value != null) {
                refuse(
                        field,
                        value,
                        "may have a decimal mark or a thousands separator, and too few other numbers show which: it is "
                                + numberWith('.', value) + ", and " + numberWith(',', value));
            }
        });
    }

    private static String numberWith(char mark, Example value) {
        return value.text().replace(mark == '.' ? "," : ".", "").replace(',', '.') + " with --decimal " + mark;
    }

    private void decideDates() {
        DateUnit given = options.text().dateUnit();
        boolean someCount =
                dates.values().stream().anyMatch(signs -> signs.countOfTime().isPresent());
        Set<DateOrder> shown = dates.values().stream()
                .filter(signs -> signs.dependsOnOrder() && signs.possible().size() == 1)
                .map(signs -> signs.possible().get(0))
                .collect(Collectors.toSet());
        dates.forEach((field, signs) -> {
            DateUnit unit = someCount && signs.isPacked() ? DateUnit.NONE : given;
            Optional<Example> count = signs.countOfTime();
            if (count.isPresent() && unit == DateUnit.NONE) {
                refuse(field, count.get(), "is a number, and no date" + countReadings(count.get()));
                unit = DateUnit.EPOCH_MILLIS;
            }
            boolean countsTime = unit != DateUnit.NONE && (count.isPresent() || signs.isPacked());
            set(
                    field,
                    ValueStyle.ofDates(
                            options.dateOrder() != DateOrder.UNKNOWN || countsTime
                                    ? options.dateOrder()
                                    : orderOf(field, signs, shown),
                            unit));
        });
        List<DateOrder> orders = Stream.concat(
                        Stream.of(options.dateOrder()),
                        fields.stream().map(field -> field.style().dateOrder()))
                .filter(order -> order != DateOrder.UNKNOWN)
                .distinct()
                .toList();
        commonOrder = orders.size() == 1 ? orders.get(0) : DateOrder.UNKNOWN;
    }

    private static String countReadings(Example value) {
        String readings = Stream.of(DateUnit.EPOCH, DateUnit.EPOCH_MILLIS, DateUnit.EXCEL)
                .flatMap(unit -> reading(new DateSpelling(DateOrder.UNKNOWN, unit), value, unit.label()).stream())
                .collect(joining(", and "));
        return readings.isEmpty()
                ? ", nor a count of seconds, milliseconds or days; load it into a column of numbers"
                : "; as a count of time it is " + readings;
    }

    private static Optional<String> reading(Spelling spelling, Example value, String dateFormat) {
        byte[] bytes = value.text().getBytes(UTF_8);
        return spelling.respell(bytes, 0, bytes.length) == null
                ? Optional.of(
                        new String(spelling.bytes(), 0, spelling.length(), UTF_8) + " with --date-format " + dateFormat)
                : Optional.empty();
    }

    /** From the column's own values, or else from the orders that other columns have shown. */
    private DateOrder orderOf(int field, DateSigns signs, Set<DateOrder> shown) {
        List<DateOrder> own = signs.possible();
        List<DateOrder> possible = !signs.isContradictory() && own.stream().anyMatch(shown::contains)
                ? own.stream().filter(shown::contains).toList()
                : own;
        Optional<Example> differing = signs.differingIn(possible);
        if (possible.size() == 1
                || (!possible.isEmpty() && sample.isWhole() && differing.isEmpty() && !signs.isContradictory())) {
            return possible.get(0);
        }
        if (!signs.dependsOnOrder()) {
            return DateOrder.UNKNOWN;
        }
        Example value = differing.orElseGet(signs::firstUnclear);
        refuse(
                field,
                value,
                (signs.isContradictory()
                                ? "has its day and month in another order than other dates of the column"
                                : "does not show "
                                        + (possible.contains(DateOrder.YMD)
                                                ? "the order of its day, month and year"
                                                : "whether its day or its month comes first")
                                        + ", and nor do enough other dates")
                        + ": it is "
                        + possible.stream()
                                .map(order -> reading(new DateSpelling(order, DateUnit.NONE), value, patternOf(order))
                                        .orElse("rejected with --date-format " + patternOf(order)))
                                .collect(joining(", and ")));
        return possible.get(0);
    }

    private static String patternOf(DateOrder order) {
        return order == DateOrder.DMY ? "dd/MM/yyyy" : order == DateOrder.MDY ? "MM/dd/yyyy" : "yy/MM/dd";
    }

    private void decideTrap(int field, Trapped signs) {
        Trap trap = Objects.requireNonNull(columns.get(field)).trap();
        if (trap.isMoney()) {
            decideMoney(field, trap, signs);
        } else if (commonOrder != DateOrder.UNKNOWN && commonOrder != DateOrder.YDM) {
            boolean isParsedHere =
                    Objects.requireNonNull(columns.get(field)).column().type().pgType() != null;
            set(field, isParsedHere ? ValueStyle.ofDates(commonOrder, DateUnit.NONE) : ValueStyle.PLAIN);
        } else if (signs.firstMisread != null && signs.misread * RARE > signs.count) {
            refuse(
                    field,
                    signs.firstMisread,
                    "has a date whose day or month may come first; say which with --date-format DMY or --date-format MDY");
        }
    }

    private void decideMoney(int field, Trap trap, Trapped signs) {
        Character given = options.decimalMark();
        if (given != null) {
            fields.set(
                    field,
                    fields.get(field).with(ValueStyle.ofNumbers(NumberStyles.styleOf(given, true), false), trap));
            return;
        }
        char other = trap == Trap.MONEY_WITH_POINT ? ',' : '.';
        int lead = numbers.values().stream().mapToInt(NumberSigns::commaLead).sum() * (other == ',' ? 1 : -1);
        boolean doubtsMark = lead > 0 || signs.misread > 0 || (lead == 0 && (separator == ';') == (other == ','));
        fields.set(field, fields.get(field).with(ValueStyle.ofNumbers(NumberStyle.PLAIN, doubtsMark), trap));
        if (signs.firstMisread != null && signs.misread * RARE > signs.count) {
            refuse(
                    field,
                    signs.firstMisread,
                    "has a decimal mark that the server would read as a thousands separator; --decimal " + other
                            + " reads it as one");
        } else if (doubtsMark && signs.firstUnclear != null && signs.unclear * RARE > signs.count) {
            refuse(
                    field,
                    signs.firstUnclear,
                    "may have a decimal mark or a thousands separator: it is " + numberWith('.', signs.firstUnclear)
                            + ", and " + numberWith(',', signs.firstUnclear));
        }
    }

    List<FieldFormat> fields() {
        return List.copyOf(fields);
    }

    /** Why the styles are only guesses, if they are. */
    @Nullable
    InputException refusal() {
        return refusal;
    }

    /** The one that all dates have, if that is known. */
    DateOrder commonOrder() {
        return commonOrder;
    }

    /** Whether the field has dates that may be counts of time. */
    boolean hasCounts(int field) {
        DateSigns signs = dates.get(field);
        return signs != null && (signs.countOfTime().isPresent() || signs.isPacked());
    }

    /** Whether some value of the field has a decimal mark, or what may be one. */
    boolean hasMarks(int field) {
        NumberSigns signs = numbers.get(field);
        return signs != null && signs.hasMarks();
    }
}
