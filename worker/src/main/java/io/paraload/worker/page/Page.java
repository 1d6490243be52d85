package io.paraload.worker.page;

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
}
