package io.paraload.worker.internal.copy;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Finds the fields of a row in COPY's binary format. It is pointed at one row after another. */
public final class CopyRowView {
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

    private final int[] starts;
    private final int[] lengths;

    public CopyRowView(int columnCount) {
        starts = new int[columnCount];
        lengths = new int[columnCount];
    }

    public void read(byte[] bytes, int rowStart) {
        int position = rowStart + Short.BYTES;
        for (int i = 0; i < starts.length; i++) {
            lengths[i] = (int) INT.get(bytes, position);
            starts[i] = position + Integer.BYTES;
            position = starts[i] + Math.max(0, lengths[i]);
        }
    }

    public boolean isNull(int field) {
        return lengths[field] < 0;
    }

    public int start(int field) {
        return starts[field];
    }

    /** -1 for null. */
    public int length(int field) {
        return lengths[field];
    }
}
