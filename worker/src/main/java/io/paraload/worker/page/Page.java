package io.paraload.worker.page;

import static io.paraload.worker.page.LittleEndian.getInt;
import static io.paraload.worker.page.LittleEndian.putShort;

import java.util.Arrays;

/**
 * What all pages share.
 *
 * <pre>
 * 0 LSN | 8 checksum | 10 flags | 12 lower | 14 upper | 16 special | 18 size and version | 20 prune xid | 24 contents
 * </pre>
 */
public final class Page {
    public static final int BYTES = 8192;
    static final int HEADER_BYTES = 24;
    static final int ALL_VISIBLE = 0x0004;

    private static final int LAYOUT_VERSION = 4;
    private static final int FNV_PRIME = 16777619;
    private static final int CHECKSUM_ROW_BYTES = 128;
    /** The format's starting values for the checksum's 32 lanes. */
    private static final int[] LANE_SEEDS = {
        0x5B1F36E9, 0xB8525960, 0x02AB50AA, 0x1DE66D2A, 0x79FF467A, 0x9BB9F8A3, 0x217E7CD2, 0x83E13D2C,
        0xF8D4474F, 0xE39EB970, 0x42C6AE16, 0x993216FA, 0x7B093B5D, 0x98DAFF3C, 0xF718902A, 0x0B1C9CDB,
        0xE58F764B, 0x187636BC, 0x5D7B3BB1, 0xE73DE7DE, 0x92BEC979, 0xCCA6C0B2, 0x304A0979, 0x85AA43D4,
        0x783125BB, 0x6CA8EAA2, 0xE407EAC6, 0x4B5CFC3E, 0x9FBF8C76, 0x15CA20BE, 0xF2CA9FD3, 0x959BD756
    };

    private Page() {}

    /** The LSN stays zero, as on any page that was written without WAL. */
    static void writeHeader(byte[] pages, int page, int flags, int lower, int upper) {
        Arrays.fill(pages, page, page + HEADER_BYTES, (byte) 0);
        putShort(pages, page + 10, flags);
        putShort(pages, page + 12, lower);
        putShort(pages, page + 14, upper);
        putShort(pages, page + 16, BYTES);
        putShort(pages, page + 18, BYTES | LAYOUT_VERSION);
    }

    /** For a page whose checksum is still zero. Four lanes go side by side, to hide the wait for each product. */
    static void writeChecksum(byte[] pages, int page, int blockNumber) {
        int sum = blockNumber;
        for (int lane = 0; lane < LANE_SEEDS.length; lane += 4) {
            int first = LANE_SEEDS[lane];
            int second = LANE_SEEDS[lane + 1];
            int third = LANE_SEEDS[lane + 2];
            int fourth = LANE_SEEDS[lane + 3];
            for (int index = page + lane * Integer.BYTES; index < page + BYTES; index += CHECKSUM_ROW_BYTES) {
                first = stir(first ^ getInt(pages, index));
                second = stir(second ^ getInt(pages, index + 4));
                third = stir(third ^ getInt(pages, index + 8));
                fourth = stir(fourth ^ getInt(pages, index + 12));
            }
            sum ^= stir(stir(first)) ^ stir(stir(second)) ^ stir(stir(third)) ^ stir(stir(fourth));
        }
        putShort(pages, page + 8, Integer.remainderUnsigned(sum, 65_535) + 1);
    }

    private static int stir(int value) {
        return (value * FNV_PRIME) ^ (value >>> 17);
    }
}
