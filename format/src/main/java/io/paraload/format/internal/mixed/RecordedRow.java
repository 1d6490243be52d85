package io.paraload.format.internal.mixed;

import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.ByteSink;
import java.util.Arrays;

/** Keeps a row's converted values without allocating, so that they can be written again, and in another order. For one thread. */
final class RecordedRow implements RowWriter {
    private static final byte NULL = 0;
    private static final byte BOOLEAN = 1;
    private static final byte INT16 = 2;
    private static final byte INT32 = 3;
    private static final byte INT64 = 4;
    private static final byte FLOAT32 = 5;
    private static final byte FLOAT64 = 6;
    private static final byte DECIMAL = 7;
    private static final byte INTERVAL = 8;
    private static final byte UUID = 9;
    private static final byte BYTES = 10;
    private static final byte PADDED = 11;

    private final byte[] kinds;
    private final long[] firsts;
    private final long[] seconds;
    private final Decimal[] decimals;
    private final ByteSink strings = new ByteSink();
    private int count;

    RecordedRow(int columnCount) {
        this.kinds = new byte[columnCount];
        this.firsts = new long[columnCount];
        this.seconds = new long[columnCount];
        this.decimals = new Decimal[columnCount];
        Arrays.setAll(decimals, column -> new Decimal(0, 0));
    }

    void clear() {
        count = 0;
        strings.clear();
    }

    void replay(int index, RowWriter out) {
        long first = firsts[index];
        switch (kinds[index]) {
            case NULL -> out.writeNull();
            case BOOLEAN -> out.writeBoolean(first != 0);
            case INT16 -> out.writeInt16((short) first);
            case INT32 -> out.writeInt32((int) first);
            case INT64 -> out.writeInt64(first);
            case FLOAT32 -> out.writeFloat32(Float.intBitsToFloat((int) first));
            case FLOAT64 -> out.writeFloat64(Double.longBitsToDouble(first));
            case DECIMAL -> out.writeDecimal(decimals[index]);
            case INTERVAL -> out.writeInterval(high(first), (int) first, seconds[index]);
            case UUID -> out.writeUuid(first, seconds[index]);
            case BYTES -> out.writeBytes(strings.bytes(), high(first), (int) first);
            default -> out.writePadded(strings.bytes(), high(first), (int) first, (int) seconds[index]);
        }
    }

    private static long pair(int high, int low) {
        return (long) high << Integer.SIZE | Integer.toUnsignedLong(low);
    }

    private static int high(long pair) {
        return (int) (pair >> Integer.SIZE);
    }

    private void keep(byte kind, long first, long second) {
        kinds[count] = kind;
        firsts[count] = first;
        seconds[count++] = second;
    }

    @Override
    public void writeNull() {
        keep(NULL, 0, 0);
    }

    @Override
    public void writeBoolean(boolean value) {
        keep(BOOLEAN, value ? 1 : 0, 0);
    }

    @Override
    public void writeInt16(short value) {
        keep(INT16, value, 0);
    }

    @Override
    public void writeInt32(int value) {
        keep(INT32, value, 0);
    }

    @Override
    public void writeInt64(long value) {
        keep(INT64, value, 0);
    }

    @Override
    public void writeFloat32(float value) {
        keep(FLOAT32, Float.floatToRawIntBits(value), 0);
    }

    @Override
    public void writeFloat64(double value) {
        keep(FLOAT64, Double.doubleToRawLongBits(value), 0);
    }

    @Override
    public void writeDecimal(Decimal value) {
        decimals[count].copy(value);
        keep(DECIMAL, 0, 0);
    }

    @Override
    public void writeInterval(int months, int days, long micros) {
        keep(INTERVAL, pair(months, days), micros);
    }

    @Override
    public void writeUuid(long high, long low) {
        keep(UUID, high, low);
    }

    @Override
    public void writeBytes(byte[] bytes, int offset, int length) {
        keep(BYTES, pair(strings.length(), length), 0);
        strings.put(bytes, offset, offset + length);
    }

    @Override
    public void writePadded(byte[] bytes, int offset, int length, int blankCount) {
        keep(PADDED, pair(strings.length(), length), blankCount);
        strings.put(bytes, offset, offset + length);
    }
}
