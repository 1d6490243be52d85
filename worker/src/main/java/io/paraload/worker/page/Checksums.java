package io.paraload.worker.page;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;

/** Writes PostgreSQL's checksums into the pages of one array. For one thread. */
final class Checksums {
    private static final int FNV_PRIME = 16777619;
    private static final int LANE_COUNT = 32;
    private static final int WORD_COUNT = Page.BYTES / Integer.BYTES;
    private static final int CHECKSUM_OFFSET = 8;

    /** The format's starting values for the checksum's 32 lanes. */
    private static final int[] LANE_SEEDS = {
        0x5B1F36E9, 0xB8525960, 0x02AB50AA, 0x1DE66D2A, 0x79FF467A, 0x9BB9F8A3, 0x217E7CD2, 0x83E13D2C,
        0xF8D4474F, 0xE39EB970, 0x42C6AE16, 0x993216FA, 0x7B093B5D, 0x98DAFF3C, 0xF718902A, 0x0B1C9CDB,
        0xE58F764B, 0x187636BC, 0x5D7B3BB1, 0xE73DE7DE, 0x92BEC979, 0xCCA6C0B2, 0x304A0979, 0x85AA43D4,
        0x783125BB, 0x6CA8EAA2, 0xE407EAC6, 0x4B5CFC3E, 0x9FBF8C76, 0x15CA20BE, 0xF2CA9FD3, 0x959BD756
    };

    private final byte[] pages;
    private final IntBuffer view;
    private final int[] words = new int[WORD_COUNT];

    Checksums(byte[] pages) {
        this.pages = pages;
        this.view = ByteBuffer.wrap(pages).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
    }

    /** For a page whose checksum is still zero. */
    void write(int page, int blockNumber) {
        int[] lanes = words;
        view.get(page / Integer.BYTES, lanes);
        for (int i = 0; i < LANE_COUNT; i++) {
            lanes[i] ^= LANE_SEEDS[i];
        }
        // Within one array and at a fixed distance, this is a loop that the JVM turns into vector instructions.
        for (int i = LANE_COUNT; i < WORD_COUNT; i++) {
            lanes[i] ^= stir(lanes[i - LANE_COUNT]);
        }
        int sum = blockNumber;
        for (int i = WORD_COUNT - LANE_COUNT; i < WORD_COUNT; i++) {
            sum ^= stir(stir(stir(lanes[i])));
        }
        LittleEndian.putShort(pages, page + CHECKSUM_OFFSET, Integer.remainderUnsigned(sum, 65_535) + 1);
    }

    private static int stir(int value) {
        return (value * FNV_PRIME) ^ (value >>> 17);
    }
}
