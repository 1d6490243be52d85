package io.paraload.worker.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Finds the fields of a row in COPY's binary format. It is pointed at one row after another. */
final class FramedRow {
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

    private final int[] starts;
    private final int[] lengths;

    FramedRow(int columnCount) {
        starts = new int[columnCount];
        lengths = new int[columnCount];
    }

    void read(byte[] bytes, int rowStart) {
        int position = rowStart + Short.BYTES;
        for (int i = 0; i < starts.length; i++) {
            lengths[i] = (int) INT.get(bytes, position);
            starts[i] = position + Integer.BYTES;
            position = starts[i] + Math.max(0, lengths[i]);
        }
    }

    boolean isNull(int field) {
        return lengths[field] < 0;
    }

    int start(int field) {
        return starts[field];
    }

    /** -1 for null. */
    int length(int field) {
        return lengths[field];
    }
}
