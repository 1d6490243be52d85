package io.paraload.format;

/**
 * Takes converted values, one call for each, in the units that PostgreSQL stores: a date is days and a timestamp is
 * microseconds since 2000-01-01, and text is valid UTF-8. Arrays and decimals are valid only during the call.
 */
public interface RowWriter {
    void writeNull();

    void writeBoolean(boolean value);

    void writeInt16(short value);

    void writeInt32(int value);

    void writeInt64(long value);

    void writeFloat32(float value);

    void writeFloat64(double value);

    void writeDecimal(Decimal value);

    void writeInterval(int months, int days, long micros);

    void writeUuid(long high, long low);

    /** Varying text, or binary. */
    void writeBytes(byte[] bytes, int offset, int length);

    /** Fixed-length text, which {@code blankCount} more blanks bring to its declared length. */
    void writePadded(byte[] bytes, int offset, int length, int blankCount);
}
