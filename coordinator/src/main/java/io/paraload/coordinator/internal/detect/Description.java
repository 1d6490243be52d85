package io.paraload.coordinator.internal.detect;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.format.DateOrder;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Words a decision for the user. */
final class Description {
    private Description() {}

    static String of(Interpretation reading, Question question) {
        List<String> parts = new ArrayList<>();
        Syntax syntax = reading.format().syntax();
        if (syntax.format() == FileFormat.JSONL) {
            parts.add("JSON Lines, columns named by the keys");
        } else if (syntax.separator() == Candidates.UNUSED_SEPARATOR) {
            parts.add("each line as one value");
        } else {
            describeSyntax(reading.format(), parts);
            describeTop(reading, parts);
        }
        String absent = IntStream.range(0, question.table().size())
                .filter(i -> !question.table().get(i).isGenerated()
                        && !reading.mapping().columns().contains(i))
                .mapToObj(i -> question.table().get(i).name())
                .collect(joining(" and "));
        if (!absent.isEmpty()) {
            parts.add("defaults for " + absent);
        }
        describeStyles(
                reading.format().fields().stream().map(FieldFormat::style).toList(), parts);
        if (syntax.format() != FileFormat.JSONL
                && !reading.format().skipsEmptyRows()
                && reading.records().hasRowOfNulls(reading.preamble().lineCount())) {
            parts.add("lines of only separators as rows of nulls");
        }
        return String.join(", ", parts);
    }

    private static void describeSyntax(TextFormat format, List<String> parts) {
        Syntax syntax = format.syntax();
        boolean isCsv = syntax.format() == FileFormat.CSV;
        if (!isCsv) {
            parts.add(syntax.format() == FileFormat.TEXT ? "COPY text format" : "MySQL format");
        }
        parts.add("separated by "
                + switch (syntax.separator()) {
                    case ',' -> "commas";
                    case '\t' -> "tabs";
                    case ';' -> "semicolons";
                    case '|' -> "bars";
                    default ->
                        syntax.separator() < ' '
                                ? "the control character " + (int) syntax.separator()
                                : Sample.quoted(String.valueOf(syntax.separator()));
                }
                + (syntax.skipsSpace() ? " and a space" : ""));
        if (syntax.quote() != (isCsv ? '"' : Syntax.NONE)) {
            parts.add(
                    syntax.quote() == Syntax.NONE
                            ? "no quoting"
                            : syntax.quote() == '\'' ? "single quotes" : "quoted with " + syntax.quote());
        }
        if (isCsv && syntax.escape() != Syntax.NONE) {
            parts.add("escaped with " + syntax.escape());
        }
        if (isCsv && format.nullWords().contains(TextFormat.NULL_MARK)) {
            parts.add("\\N as null");
        }
    }

    private static void describeTop(Interpretation reading, List<String> parts) {
        int titleCount = reading.preamble().titleCount();
        if (titleCount > 0) {
            parts.add(titleCount + (titleCount == 1 ? " title line" : " title lines") + " skipped");
        }
        Row header = reading.preamble().header();
        Mapping mapping = reading.mapping();
        parts.add(
                header == null
                        ? "no header"
                        : mapping.byName()
                                ? "columns named by the header"
                                : "the header skipped and fields loaded by position ("
                                        + pairs(header, mapping, reading.loaded()) + ")");
        String ignored = IntStream.range(0, mapping.columns().size())
                .filter(i -> mapping.columns().get(i) == ColumnNames.NONE)
                .mapToObj(i -> nameOf(header, i))
                .collect(joining(" and "));
        if (!ignored.isEmpty()) {
            parts.add(ignored + " not loaded");
        }
    }

    private static String nameOf(@Nullable Row header, int field) {
        return header != null
                        && field < header.width()
                        && !header.fields().get(field).isBlank()
                ? Sample.quoted(header.fields().get(field))
                : "field " + (field + 1);
    }

    /** Each loaded column with its field of the row. */
    static String pairs(Row row, Mapping mapping, List<TableColumn> loaded) {
        Iterator<TableColumn> columns = loaded.iterator();
        List<String> pairs = new ArrayList<>();
        for (int field = 0; field < mapping.columns().size(); field++) {
            if (mapping.columns().get(field) != ColumnNames.NONE) {
                pairs.add(nameOf(row, field) + " into " + columns.next().name());
            }
        }
        return String.join(", ", pairs);
    }

    private static void describeStyles(List<ValueStyle> styles, List<String> parts) {
        if (styles.stream().anyMatch(style -> style.numberStyle().hasDecimalComma())) {
            parts.add("decimal commas");
        }
        if (styles.stream().anyMatch(style -> style.numberStyle().isGrouped())) {
            parts.add("thousands separators");
        }
        styles.stream()
                .map(ValueStyle::dateOrder)
                .filter(order -> order != DateOrder.UNKNOWN)
                .distinct()
                .forEach(order -> parts.add("dates as "
                        + order.name()
                                .replace("D", "day-")
                                .replace("M", "month-")
                                .replace("Y", "year-")
                                .replaceFirst("-$", "")));
        styles.stream()
                .map(ValueStyle::dateUnit)
                .filter(unit -> unit != DateUnit.NONE)
                .distinct()
                .forEach(unit -> parts.add(
                        unit == DateUnit.EXCEL
                                ? "dates as Excel's day numbers"
                                : "dates as " + (unit == DateUnit.EPOCH ? "seconds" : "milliseconds") + " since 1970"));
    }
}
