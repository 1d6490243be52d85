package io.paraload.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** Keeps each value as text in brackets. */
public final class Spelled implements RowWriter {
    public final List<String> values = new ArrayList<>();

    /** Equal numbers must have equal bytes too. */
    public final List<String> decimalForms = new ArrayList<>();

    private void add(Object value) {
        values.add("[" + value + "]");
    }

    @Override
    public void writeNull() {
        values.add("null");
    }

    @Override
    public void writeBoolean(boolean value) {
        add(value);
    }

    @Override
    public void writeInt16(short value) {
        add(value);
    }

    @Override
    public void writeInt32(int value) {
        add(value);
    }

    @Override
    public void writeInt64(long value) {
        add(value);
    }

    @Override
    public void writeFloat32(float value) {
        add(value);
    }

    @Override
    public void writeFloat64(double value) {
        add(value);
    }

    @Override
    public void writeDecimal(Decimal value) {
        add(value.isFinite() ? value.toBigDecimal().toPlainString() : value.sign());
        decimalForms.add(
                value.groupCount() + " " + value.weight() + " " + value.isNegative() + " " + value.firstGroups());
    }

    @Override
    public void writeInterval(int months, int days, long micros) {
        add(months + " " + days + " " + micros);
    }

    @Override
    public void writeUuid(long high, long low) {
        add(new UUID(high, low));
    }

    @Override
    public void writeBytes(byte[] bytes, int offset, int length) {
        add(new String(bytes, offset, length, UTF_8));
    }

    @Override
    public void writePadded(byte[] bytes, int offset, int length, int blankCount) {
        add(new String(bytes, offset, length, UTF_8) + " ".repeat(blankCount));
    }
}
