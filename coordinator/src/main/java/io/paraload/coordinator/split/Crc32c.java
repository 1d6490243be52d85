package io.paraload.coordinator.split;

/** Joins the CRC-32C checksums of neighbouring pieces. Polynomials are bit-reversed, with x^0 in the top bit. */
final class Crc32c {
    private static final int POLYNOMIAL = 0x82F63B78;
    private static final int X_TO_THE_8 = 1 << 23;

    private Crc32c() {}

    /** Each byte that follows multiplies the first piece's checksum by x^8. */
    static int combine(int first, int second, long secondBytes) {
        int shifted = first;
        int factor = X_TO_THE_8;
        for (long left = secondBytes; left > 0; left >>>= 1) {
            shifted = (left & 1) == 1 ? multiply(shifted, factor) : shifted;
            factor = multiply(factor, factor);
        }
        return shifted ^ second;
    }

    private static int multiply(int one, int other) {
        int product = 0;
        int term = other;
        for (int bits = one; bits != 0; bits <<= 1) {
            product ^= bits < 0 ? term : 0;
            term = (term >>> 1) ^ ((term & 1) == 1 ? POLYNOMIAL : 0);
        }
        return product;
    }
}
