package io.paraload.codec.internal;

import io.paraload.format.Column;
import io.paraload.format.CsvFormat;
import io.paraload.format.DatDialect;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import io.paraload.protocol.message.CsvSpec;
import io.paraload.protocol.message.Task;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The text files of {@code --input}, whose fields mean what PostgreSQL takes them to mean.
 *
 * @param timeZone for times that name none
 * @param dateOrder for the dates within values that the server parses
 * @param textReason why the server is to parse every value itself, or ""
 */
public record CsvCodec(TextFormat format, String timeZone, DateOrder dateOrder, String textReason)
        implements RecordCodec {
    static CsvCodec read(CsvSpec csv, DatDialect dialect) {
        Syntax syntax =
                Syntax.csv(dialect.encoding(), (char) dialect.separator()).withQuote((char) dialect.enclosure());
        CsvSpec.Syntax sent = csv.getSyntax();
        if (csv.hasSyntax()) {
            syntax = syntax.as(FileFormat.valueOf(sent.getFormat()))
                    .withQuote((char) sent.getQuote())
                    .withEscape((char) sent.getEscape())
                    .skippingSpace(sent.getSkipsSpace())
                    .keepingReturn(sent.getKeepsReturn());
        }
        return new CsvCodec(
                new TextFormat(
                        syntax,
                        csv.getFieldsList().stream().map(CsvCodec::read).toList(),
                        csv.hasSyntax() ? List.copyOf(sent.getNullWordsList()) : List.of(csv.getNullText()),
                        csv.getSkipsEmptyRows(),
                        csv.getDoubtsList().stream().map(Doubt::valueOf).collect(Collectors.toSet())),
                csv.getTimeZone(),
                csv.getDateOrder().isEmpty() ? DateOrder.UNKNOWN : DateOrder.valueOf(csv.getDateOrder()),
                csv.getTextReason());
    }

    static FieldFormat read(CsvSpec.Field field) {
        return new FieldFormat(
                CsvFormat.Use.valueOf(field.getUse()),
                field.getKey(),
                new ValueStyle(
                        DateOrder.valueOf(field.getDateOrder()),
                        DateUnit.valueOf(orNone(field.getDateUnit())),
                        NumberStyle.valueOf(field.getNumberStyle()),
                        field.getDoubtsMark()),
                FieldFormat.Nesting.valueOf(orNone(field.getNesting())),
                Trap.valueOf(orNone(field.getTrap())));
    }

    static CsvSpec.Field write(FieldFormat field) {
        return CsvSpec.Field.newBuilder()
                .setUse(field.use().name())
                .setDateOrder(field.style().dateOrder().name())
                .setNumberStyle(field.style().numberStyle().name())
                .setDoubtsMark(field.style().doubtsMark())
                .setTrap(orEmpty(field.trap()))
                .setNesting(orEmpty(field.nesting()))
                .setDateUnit(orEmpty(field.style().dateUnit()))
                .setKey(field.key())
                .build();
    }

    private static String orNone(String name) {
        return name.isEmpty() ? "NONE" : name;
    }

    private static String orEmpty(Enum<?> value) {
        return value.name().equals("NONE") ? "" : value.name();
    }

    /** The comment character stays behind, since no comment reaches a worker. */
    @Override
    public void writeTo(Task.Builder task) {
        Syntax syntax = format.syntax();
        CsvSpec.Builder spec = CsvSpec.newBuilder()
                .setSkipsEmptyRows(format.skipsEmptyRows())
                .setTimeZone(timeZone)
                .setDateOrder(dateOrder.name())
                .setTextReason(textReason)
                .addAllDoubts(format.doubts().stream().map(Doubt::name).sorted().toList());
        if (format.isCsv()) {
            spec.setNullText(format.nullWords().get(0));
        } else {
            spec.setSyntax(CsvSpec.Syntax.newBuilder()
                    .setFormat(syntax.format().name())
                    .setQuote(syntax.quote())
                    .setEscape(syntax.escape())
                    .setSkipsSpace(syntax.skipsSpace())
                    .setKeepsReturn(syntax.keepsReturn())
                    .addAllNullWords(format.nullWords()));
        }
        format.fields().forEach(field -> spec.addFields(write(field)));
        task.setDat(DialectCodec.write(syntax.dialect())).setCsv(spec);
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns, ServerInput server) {
        return format.newDecoder(columns, server, !textReason.isEmpty());
    }
}
