package io.paraload.format.internal.value;

import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Keeps one converted value off the per-row path: its place in its type's order, and a way to write it again. */
public final class ValueCapture implements RowWriter {
    /** PostgreSQL compares intervals as if every month had this many days. */
    static final int DAYS_PER_MONTH = 30;

    private static final int BEYOND_ANY_EXPONENT = 1_000_000;

    private BigDecimal ordinal = BigDecimal.ZERO;
    private Consumer<RowWriter> replay = RowWriter::writeNull;

    public BigDecimal ordinal() {
        return ordinal;
    }

    public Consumer<RowWriter> replay() {
        return replay;
    }

    private void keep(BigDecimal place, Consumer<RowWriter> write) {
        ordinal = place;
        replay = write;
    }

    @Override
    public void writeNull() {
        keep(BigDecimal.ZERO, RowWriter::writeNull);
    }

    @Override
    public void writeBoolean(boolean value) {
        keep(value ? BigDecimal.ONE : BigDecimal.ZERO, out -> out.writeBoolean(value));
    }

    @Override
    public void writeInt16(short value) {
        keep(BigDecimal.valueOf(value), out -> out.writeInt16(value));
    }

    @Override
    public void writeInt32(int value) {
        keep(BigDecimal.valueOf(value), out -> out.writeInt32(value));
    }

    @Override
    public void writeInt64(long value) {
        keep(BigDecimal.valueOf(value), out -> out.writeInt64(value));
    }

    @Override
    public void writeFloat32(float value) {
        keep(ordinalOf(value), out -> out.writeFloat32(value));
    }

    @Override
    public void writeFloat64(double value) {
        keep(ordinalOf(value), out -> out.writeFloat64(value));
    }

    /** PostgreSQL puts NaN above infinity. */
    private static BigDecimal ordinalOf(double value) {
        if (Double.isFinite(value)) {
            return new BigDecimal(value);
        }
        return BigDecimal.valueOf(Double.isNaN(value) ? 2 : value > 0 ? 1 : -1, -BEYOND_ANY_EXPONENT);
    }

    /** The value can be written again only while its converter stays unused. */
    @Override
    public void writeDecimal(Decimal value) {
        double special = value.sign() == Decimal.NOT_A_NUMBER
                ? Double.NaN
                : value.sign() == Decimal.MINUS_INFINITY ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        keep(value.isFinite() ? value.toBigDecimal() : ordinalOf(special), out -> out.writeDecimal(value));
    }

    /** An interval has either months and days or a time, never both. */
    @Override
    public void writeInterval(int months, int days, long micros) {
        long span = (long) months * DAYS_PER_MONTH + days + micros / TimeConverter.MICROS_PER_SECOND;
        keep(BigDecimal.valueOf(span), out -> out.writeInterval(months, days, micros));
    }

    @Override
    public void writeUuid(long high, long low) {
        byte[] bytes = ByteBuffer.allocate(16).putLong(high).putLong(low).array();
        keep(new BigDecimal(new BigInteger(1, bytes)), out -> out.writeUuid(high, low));
    }

    @Override
    public void writeBytes(byte[] bytes, int offset, int length) {
        keep(BigDecimal.ZERO, out -> out.writeBytes(bytes, offset, length));
    }

    @Override
    public void writePadded(byte[] bytes, int offset, int length, int blankCount) {
        keep(BigDecimal.ZERO, out -> out.writePadded(bytes, offset, length, blankCount));
    }
}
