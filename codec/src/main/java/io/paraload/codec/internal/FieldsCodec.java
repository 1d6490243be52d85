package io.paraload.codec.internal;

import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.ValueRules;
import io.paraload.protocol.message.RecordSpec;
import io.paraload.protocol.message.Task;
import java.util.List;

/** Records whose fields a control file lays out: fixed-size, binary, or DAT with a column structure file. */
public record FieldsCodec(RecordFormat format) implements RecordCodec {
    static FieldsCodec read(RecordSpec spec, DatDialect dialect) {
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
                spec.getInlineLobs(),
                spec.getCountsCutBlanks());
        return new FieldsCodec(new RecordFormat(
                RecordFormat.Kind.valueOf(spec.getKind()),
                dialect,
                fields,
                rules,
                spec.getSuppliedList(),
                spec.getEnveloped()));
    }

    @Override
    public void writeTo(Task.Builder task) {
        task.setDat(DialectCodec.write(format.dialect())).setRecord(spec());
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns, ServerInput server) {
        return format.newDecoder(columns);
    }

    private RecordSpec spec() {
        ValueRules rules = format.rules();
        return RecordSpec.newBuilder()
                .setKind(format.kind().name())
                .addAllFields(format.fields().stream().map(FieldsCodec::spec).toList())
                .addAllSupplied(format.supplied())
                .setEnveloped(format.enveloped())
                .setEmptyStrings(rules.emptyStrings())
                .setClampsFloats(rules.clampsFloats())
                .setConvertsSpaces(rules.convertsSpaces())
                .setRejectsOverlong(rules.rejectsOverlong())
                .setBlankIsZero(rules.blankIsZero())
                .setBigEndian(rules.bigEndian())
                .setTextCharset(rules.textCharset())
                .setInlineLobs(rules.inlineLobs())
                .setCountsCutBlanks(rules.countsCutBlanks())
                .build();
    }

    private static RecordSpec.Field spec(FieldSpec field) {
        RecordSpec.Field.Builder spec = RecordSpec.Field.newBuilder()
                .setColumn(field.column())
                .setForm(field.type().form().name())
                .setLength(field.type().length())
                .setScale(field.type().scale())
                .setElementCount(field.repetition().elementCount())
                .setCounted(field.repetition().counted())
                .setPadded(field.repetition().padded())
                .setKeepsLastNulls(field.repetition().keepsLastNulls())
                .setStripsQuotes(field.stripsQuotes())
                .setFiller(field.filler());
        FieldSpec.NullTest test = field.nullTest();
        return (test == null ? spec : spec.setNullPosition(test.position()).setNullHex(test.hex())).build();
    }
}
