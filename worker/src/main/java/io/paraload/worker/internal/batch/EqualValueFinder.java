package io.paraload.worker.internal.batch;

import io.paraload.worker.internal.copy.CopyRowView;
import java.util.Arrays;
import java.util.List;

/** Finds a batch's rows that have the same bytes in some fields, so that a question about those is asked once. */
final class EqualValueFinder {
    /** Small enough for the cache. Once half are taken, a row with new values stands for itself. */
    private static final int SLOT_BITS = 14;

    private static final int SLOTS = 1 << SLOT_BITS;
    private static final int SPREAD = 0x9E3779B9;

    private final int[] fields;
    private final CopyRowView framed;
    private final int[] firstRows = new int[SLOTS];

    /** For each slot, where each of its row's fields begins. */
    private final int[] starts;

    EqualValueFinder(int columnCount, List<Integer> fields) {
        this.fields = fields.stream().mapToInt(Integer::intValue).toArray();
        this.framed = new CopyRowView(columnCount);
        this.starts = new int[SLOTS * this.fields.length];
    }

    /** For each of the rows, an earlier one with its values, or itself. */
    int[] standIns(Batch batch, int[] rows) {
        Arrays.fill(firstRows, -1);
        byte[] bytes = batch.bytes();
        int[] standIns = new int[rows.length];
        int taken = 0;
        for (int i = 0; i < rows.length; i++) {
            framed.read(bytes, batch.start(rows[i]));
            int slot = hash(bytes) >>> (Integer.SIZE - SLOT_BITS);
            while (firstRows[slot] >= 0 && !isSame(bytes, slot)) {
                slot = (slot + 1) % SLOTS;
            }
            if (firstRows[slot] < 0 && taken < SLOTS / 2) {
                taken++;
                firstRows[slot] = rows[i];
                for (int field = 0; field < fields.length; field++) {
                    starts[slot * fields.length + field] = startOf(field);
                }
            }
            standIns[i] = firstRows[slot] < 0 ? rows[i] : firstRows[slot];
        }
        return standIns;
    }

    /** With its length, which tells a null from an empty value. */
    private int startOf(int field) {
        return framed.start(fields[field]) - Integer.BYTES;
    }

    private int sizeOf(int field) {
        return Integer.BYTES + Math.max(0, framed.length(fields[field]));
    }

    private int hash(byte[] bytes) {
        int hash = 0;
        for (int field = 0; field < fields.length; field++) {
            int end = startOf(field) + sizeOf(field);
            for (int at = startOf(field); at < end; at++) {
                hash = (Integer.rotateLeft(hash, 5) ^ bytes[at]) * SPREAD;
            }
        }
        return hash;
    }

    /** The other row is an earlier one, so as many bytes from its field on are within the batch. */
    private boolean isSame(byte[] bytes, int slot) {
        for (int field = 0; field < fields.length; field++) {
            int own = startOf(field);
            int other = starts[slot * fields.length + field];
            if (!Arrays.equals(bytes, own, own + sizeOf(field), bytes, other, other + sizeOf(field))) {
                return false;
            }
        }
        return true;
    }
}
