package io.paraload.format.internal.value;

import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;

/** For a value that is only checked. */
public class DiscardingWriter implements RowWriter {
    public static final DiscardingWriter ANY = new DiscardingWriter();

    protected DiscardingWriter() {}

    @Override
    public void writeNull() {}

    @Override
    public void writeBoolean(boolean value) {}

    @Override
    public void writeInt16(short value) {}

    @Override
    public void writeInt32(int value) {}

    @Override
    public void writeInt64(long value) {}

    @Override
    public void writeFloat32(float value) {}

    @Override
    public void writeFloat64(double value) {}

    @Override
    public void writeDecimal(Decimal value) {}

    @Override
    public void writeInterval(int months, int days, long micros) {}

    @Override
    public void writeUuid(long high, long low) {}

    @Override
    public void writeBytes(byte[] bytes, int offset, int length) {}

    @Override
    public void writePadded(byte[] bytes, int offset, int length, int blankCount) {}
}
