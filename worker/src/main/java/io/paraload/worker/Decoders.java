package io.paraload.worker;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.CsvFormat;
import io.paraload.format.CsvRowDecoder;
import io.paraload.format.DatDialect;
import io.paraload.format.DatRowDecoder;
import io.paraload.format.DateOrder;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import io.paraload.format.NumberStyle;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.ValueRules;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.CsvSpec;
import io.paraload.protocol.message.DatFormat;
import io.paraload.protocol.message.RecordSpec;
import io.paraload.protocol.message.Task;
import java.util.List;
import java.util.function.Function;

/** Makes the decoder that a task describes. */
final class Decoders {
    private Decoders() {}

    static RowDecoder of(Task task, ServerInput server) {
        DatFormat format = task.getDat();
        DatDialect dialect = new DatDialect(
                TextEncoding.valueOf(format.getEncoding()),
                (byte) format.getSeparator(),
                format.getExtended(),
                (byte) format.getEnclosure(),
                format.getDecimalsInIntegers());
        List<Column> columns = columns(task, ColumnSpec::getLabel);
        if (task.hasCsv()) {
            return new CsvRowDecoder(
                    csvFormat(task.getCsv(), dialect),
                    columns,
                    server,
                    !task.getCsv().getTextReason().isEmpty());
        }
        return task.hasRecord()
                ? recordFormat(task.getRecord(), dialect).newDecoder(columns)
                : new DatRowDecoder(dialect, columns);
    }

    static List<Column> columns(Task task, Function<ColumnSpec, String> naming) {
        return task.getColumnsList().stream()
                .map(spec -> {
                    ColumnType type = new ColumnType(
                            TypeKind.valueOf(spec.getKind()), spec.getLength(), spec.getScale(), spec.getMaxElements());
                    Constant defaultValue = spec.hasDefaultText() ? Constant.parse(type, spec.getDefaultText()) : null;
                    return new Column(naming.apply(spec), type, spec.getNotNull(), defaultValue);
                })
                .toList();
    }

    private static CsvFormat csvFormat(CsvSpec csv, DatDialect dialect) {
        List<CsvFormat.Field> fields = csv.getFieldsList().stream()
                .map(field -> new CsvFormat.Field(
                        CsvFormat.Use.valueOf(field.getUse()),
                        DateOrder.valueOf(field.getDateOrder()),
                        NumberStyle.valueOf(field.getNumberStyle())))
                .toList();
        return new CsvFormat(dialect, fields, csv.getNullText(), csv.getSkipsEmptyRows());
    }

    private static RecordFormat recordFormat(RecordSpec spec, DatDialect dialect) {
        List<FieldSpec> fields = spec.getFieldsList().stream()
                .map(field -> new FieldSpec(
                        field.getColumn(),
                        new InputType(InputType.Form.valueOf(field.getForm()), field.getLength(), field.getScale()),
                        field.hasNullHex() ? new FieldSpec.NullTest(field.getNullPosition(), field.getNullHex()) : null,
                        new FieldSpec.Repetition(
                                field.getElementCount(),
                                field.getCounted(),
                                field.getPadded(),
                                field.getKeepsLastNulls()),
                        field.getStripsQuotes(),
                        field.getFiller()))
                .toList();
        ValueRules rules = new ValueRules(
                spec.getEmptyStrings(),
                spec.getClampsFloats(),
                spec.getConvertsSpaces(),
                spec.getRejectsOverlong(),
                spec.getBlankIsZero(),
                spec.getBigEndian(),
                spec.getTextCharset(),
                spec.getInlineLobs());
        return new RecordFormat(
                RecordFormat.Kind.valueOf(spec.getKind()),
                dialect,
                fields,
                rules,
                spec.getSuppliedList(),
                spec.getEnveloped());
    }
}
