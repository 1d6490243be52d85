package io.paraload.format.internal.record;

import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import java.nio.ByteBuffer;
import java.util.UUID;

/** Gathers a repetition column's elements as a PostgreSQL array, in the binary form of COPY. For one thread. */
public final class ArrayEncoder implements RowWriter {
    /** Dimensions, a flag for nulls, the elements' type, their count and the first subscript. */
    public static final int HEADER_BYTES = 5 * Integer.BYTES;

    private final int elementType;
    private ByteBuffer bytes = ByteBuffer.allocate(256);
    private int count;
    private int countToLastValue;
    private int sizeToLastValue;

    ArrayEncoder(TypeKind kind) {
        this.elementType = switch (kind) {
            case BOOLEAN -> 16;
            case BINARY, BLOB -> 17;
            case BIGINT -> 20;
            case SMALLINT -> 21;
            case INTEGER -> 23;
            case TEXT -> 25;
            case XML -> 142;
            case SMALLFLT -> 700;
            case FLOAT -> 701;
            case CHAR, MCHAR, NCHAR -> 1042;
            case VARCHAR, MVARCHAR, NVARCHAR -> 1043;
            case DATE -> 1082;
            case TIME -> 1083;
            case TIMESTAMP -> 1114;
            case TIMESTAMPTZ -> 1184;
            case INTERVAL_YEAR_TO_DAY, INTERVAL_HOUR_TO_SECOND -> 1186;
            case DECIMAL -> 1700;
            case UUID -> 2950;
        };
    }

    void begin() {
        bytes.clear().position(HEADER_BYTES);
        count = 0;
        countToLastValue = 0;
    }

    /** Returns false, having written nothing, if no element is left. */
    boolean finish(boolean keepsLastNulls, RowWriter out) {
        int kept = keepsLastNulls ? count : countToLastValue;
        if (kept == 0) {
            return false;
        }
        int size = keepsLastNulls ? bytes.position() : sizeToLastValue;
        boolean hasNulls = false;
        for (int at = HEADER_BYTES; at < size; at += Integer.BYTES + Math.max(0, bytes.getInt(at))) {
            hasNulls |= bytes.getInt(at) < 0;
        }
        bytes.position(0)
                .putInt(1)
                .putInt(hasNulls ? 1 : 0)
                .putInt(elementType)
                .putInt(kept)
                .putInt(1);
        out.writeBytes(bytes.array(), 0, size);
        return true;
    }

    private ByteBuffer element(int length) {
        if (bytes.remaining() < Integer.BYTES + Math.max(0, length)) {
            bytes = ByteBuffer.allocate(2 * (bytes.capacity() + length)).put(bytes.flip());
        }
        count++;
        if (length >= 0) {
            countToLastValue = count;
            sizeToLastValue = bytes.position() + Integer.BYTES + length;
        }
        return bytes.putInt(length);
    }

    @Override
    public void writeNull() {
        element(-1);
    }

    @Override
    public void writeBoolean(boolean value) {
        element(1).put((byte) (value ? 1 : 0));
    }

    @Override
    public void writeInt16(short value) {
        element(Short.BYTES).putShort(value);
    }

    @Override
    public void writeInt32(int value) {
        element(Integer.BYTES).putInt(value);
    }

    @Override
    public void writeInt64(long value) {
        element(Long.BYTES).putLong(value);
    }

    @Override
    public void writeFloat32(float value) {
        element(Float.BYTES).putFloat(value);
    }

    @Override
    public void writeFloat64(double value) {
        element(Double.BYTES).putDouble(value);
    }

    @Override
    public void writeDecimal(Decimal value) {
        element(Long.BYTES + value.groupCount() * Short.BYTES)
                .putShort((short) value.groupCount())
                .putShort((short) value.weight())
                .putShort((short) value.sign())
                .putShort((short) value.scale());
        for (int i = 0; i < value.groupCount(); i++) {
            bytes.putShort(value.group(i));
        }
    }

    @Override
    public void writeInterval(int months, int days, long micros) {
        element(2 * Long.BYTES).putLong(micros).putInt(days).putInt(months);
    }

    @Override
    public void writeUuid(long high, long low) {
        element(2 * Long.BYTES).putLong(high).putLong(low);
    }

    @Override
    public void writeBytes(byte[] value, int offset, int length) {
        element(length).put(value, offset, length);
    }

    @Override
    public void writePadded(byte[] value, int offset, int length, int blankCount) {
        element(length + blankCount).put(value, offset, length);
        for (int i = 0; i < blankCount; i++) {
            bytes.put((byte) ' ');
        }
    }
}
