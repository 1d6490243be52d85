package io.paraload.coordinator.internal.plan;

import io.paraload.format.FieldSpec;
import io.paraload.format.RecordFormat;
import io.paraload.format.ValueRules;
import io.paraload.protocol.message.RecordSpec;

/** A {@link RecordFormat} as a task carries it. */
final class RecordSpecs {
    private RecordSpecs() {}

    static RecordSpec of(RecordFormat format) {
        ValueRules rules = format.rules();
        return RecordSpec.newBuilder()
                .setKind(format.kind().name())
                .addAllFields(format.fields().stream().map(RecordSpecs::of).toList())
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
                .build();
    }

    private static RecordSpec.Field of(FieldSpec field) {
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
