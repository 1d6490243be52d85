package io.paraload.codec.internal;

import io.paraload.format.Column;
import io.paraload.format.CsvFormat;
import io.paraload.format.CsvRowDecoder;
import io.paraload.format.DatDialect;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.protocol.message.CsvSpec;
import io.paraload.protocol.message.Task;
import java.util.List;

/**
 * CSV, whose fields mean what PostgreSQL takes them to mean.
 *
 * @param timeZone for times that name none
 * @param dateOrder for the dates within values that the server parses
 * @param textReason why the server is to parse every value itself, or ""
 */
public record CsvCodec(CsvFormat format, String timeZone, DateOrder dateOrder, String textReason)
        implements RecordCodec {
    static CsvCodec read(CsvSpec csv, DatDialect dialect) {
        List<CsvFormat.Field> fields = csv.getFieldsList().stream()
                .map(field -> new CsvFormat.Field(
                        CsvFormat.Use.valueOf(field.getUse()),
                        DateOrder.valueOf(field.getDateOrder()),
                        NumberStyle.valueOf(field.getNumberStyle())))
                .toList();
        return new CsvCodec(
                new CsvFormat(dialect, fields, csv.getNullText(), csv.getSkipsEmptyRows()),
                csv.getTimeZone(),
                csv.getDateOrder().isEmpty() ? DateOrder.UNKNOWN : DateOrder.valueOf(csv.getDateOrder()),
                csv.getTextReason());
    }

    @Override
    public void writeTo(Task.Builder task) {
        CsvSpec.Builder spec = CsvSpec.newBuilder()
                .setNullText(format.nullText())
                .setSkipsEmptyRows(format.skipsEmptyRows())
                .setTimeZone(timeZone)
                .setDateOrder(dateOrder.name())
                .setTextReason(textReason);
        format.fields()
                .forEach(field -> spec.addFields(CsvSpec.Field.newBuilder()
                        .setUse(field.use().name())
                        .setDateOrder(field.dateOrder().name())
                        .setNumberStyle(field.numberStyle().name())));
        task.setDat(DialectCodec.write(format.dialect())).setCsv(spec);
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns, ServerInput server) {
        return new CsvRowDecoder(format, columns, server, !textReason.isEmpty());
    }
}
