package io.paraload.format.internal.textfile;

import io.paraload.format.Column;
import io.paraload.format.CsvFormat;
import io.paraload.format.DatDialect;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.record.RecordLayout;
import java.util.List;
import java.util.Set;

/**
 * How a text file is written. The fields that are loaded go to a load's first columns, in order; any further column
 * gets its default value, or null.
 *
 * @param nullWords the bare fields that mean null; "" is one of them if an empty field is null in a text column
 * @param skipsEmptyRows whether a record of nothing but separators is an empty line, and not a row of nulls
 */
public record TextFormat(
        Syntax syntax, List<FieldFormat> fields, List<String> nullWords, boolean skipsEmptyRows, Set<Doubt> doubts)
        implements RecordLayout {
    public static final String NULL_MARK = "\\N";

    public static TextFormat of(CsvFormat csv) {
        DatDialect dialect = csv.dialect();
        return new TextFormat(
                Syntax.csv(dialect.encoding(), (char) dialect.separator()).withQuote((char) dialect.enclosure()),
                csv.fields().stream()
                        .map(field -> FieldFormat.of(field.use())
                                .with(
                                        new ValueStyle(field.dateOrder(), DateUnit.NONE, field.numberStyle(), false),
                                        Trap.NONE))
                        .toList(),
                List.of(csv.nullText()),
                csv.skipsEmptyRows(),
                Set.of());
    }

    /** As much of it as the released type can say. */
    public CsvFormat asCsv() {
        return new CsvFormat(
                syntax.dialect(),
                fields.stream()
                        .map(field -> new CsvFormat.Field(
                                field.use(),
                                field.style().dateOrder(),
                                field.style().numberStyle()))
                        .toList(),
                nullWords.isEmpty() ? "" : nullWords.get(0),
                skipsEmptyRows);
    }

    /** Whether {@link #asCsv} gives the same values, if perhaps with other rejects. */
    public boolean isCsv() {
        return syntax.isDialect()
                && nullWords.size() == 1
                && fields.stream().allMatch(field -> field.style().dateUnit() == DateUnit.NONE);
    }

    public TextFormat withFields(List<FieldFormat> others) {
        return new TextFormat(syntax, others, nullWords, skipsEmptyRows, doubts);
    }

    @Override
    public TextDecoder newDecoder(List<Column> columns, ServerInput server, boolean asText) {
        return syntax.format() == FileFormat.JSONL
                ? new JsonLinesDecoder(this, columns, server, asText)
                : new DelimitedDecoder(this, columns, server, asText);
    }
}
