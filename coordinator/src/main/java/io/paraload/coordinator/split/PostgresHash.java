package io.paraload.coordinator.split;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The hash by which a little-endian PostgreSQL places rows in hash partitions: Bob Jenkins' lookup3, seeded. It is
 * part of PostgreSQL's storage format, so it does not change between versions. For one thread.
 */
final class PostgresHash {
    static final long SEED = 0x7A5B22367996DCFDL;

    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int BLOCK_BYTES = 12;

    private int a;
    private int b;
    private int c;

    /** Adds one key column's hash to that of the columns before it, which for the first is 0. */
    static long combine(long before, long column) {
        return before ^ (column + 0x49a0f4dd15e5a8e3L + (before << 54) + (before >>> 7));
    }

    long ofInt(int value) {
        begin(Integer.BYTES);
        a += value;
        return finish();
    }

    /** Folded so that a value hashes alike in every integer type. */
    long ofLong(long value) {
        int high = (int) (value >>> 32);
        return ofInt((int) value ^ (value >= 0 ? high : ~high));
    }

    long ofDouble(double value) {
        if (value == 0) {
            return SEED;
        }
        long bits = Double.doubleToRawLongBits(value);
        begin(Long.BYTES);
        a += (int) bits;
        b += (int) (bits >>> 32);
        return finish();
    }

    long ofBytes(byte[] bytes, int offset, int length) {
        begin(length);
        int index = offset;
        int end = offset + length;
        while (end - index >= BLOCK_BYTES) {
            a += (int) INT.get(bytes, index);
            b += (int) INT.get(bytes, index + 4);
            c += (int) INT.get(bytes, index + 8);
            mix();
            index += BLOCK_BYTES;
        }
        a += partialInt(bytes, index, end);
        b += partialInt(bytes, index + 4, end);
        c += partialInt(bytes, index + 8, end) << 8;
        return finish();
    }

    private static int partialInt(byte[] bytes, int start, int end) {
        int value = 0;
        for (int i = Math.min(end, start + Integer.BYTES) - 1; i >= start; i--) {
            value = value << 8 | (bytes[i] & 0xFF);
        }
        return value;
    }

    private void begin(int length) {
        c = 0x9e3779b9 + length + 3923095;
        a = c + (int) (SEED >>> 32);
        b = c + (int) SEED;
        mix();
    }

    private void mix() {
        mixRound(4, 6, 8);
        mixRound(16, 19, 4);
    }

    private void mixRound(int first, int second, int third) {
        a = (a - c) ^ Integer.rotateLeft(c, first);
        c += b;
        b = (b - a) ^ Integer.rotateLeft(a, second);
        a += c;
        c = (c - b) ^ Integer.rotateLeft(b, third);
        b += a;
    }

    private long finish() {
        c = stir(c, b, 14);
        a = stir(a, c, 11);
        b = stir(b, a, 25);
        c = stir(c, b, 16);
        a = stir(a, c, 4);
        b = stir(b, a, 14);
        c = stir(c, b, 24);
        return (long) b << 32 | Integer.toUnsignedLong(c);
    }

    private static int stir(int target, int source, int distance) {
        return (target ^ source) - Integer.rotateLeft(source, distance);
    }
}
