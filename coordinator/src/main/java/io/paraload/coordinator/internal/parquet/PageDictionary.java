package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.cells.CellSink;
import java.util.Arrays;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/** The values that a column chunk's pages name by their indexes. They are made into cells once, where that pays. For one thread. */
final class PageDictionary {
    /** More values of one length are kept as they are, since their cells would take twice the memory. */
    private static final int MAX_CONVERTED_COUNT = 4096;

    final int count;

    /** Null if it has {@link #slots} instead. */
    final @Nullable PlainValues stored;

    final long[] slots;
    final CellSink cells;

    PageDictionary(PageReader.Page page, LeafType type, CellEncoder encoder, PageMemory memory) throws Unreadable {
        Encoding encoding = page.header().getDictionary_page_header().getEncoding();
        this.count = page.header().getDictionary_page_header().getNum_values();
        if (count < 0
                || count > (long) page.length() * (type.stored() == Type.BOOLEAN ? Byte.SIZE : 1)
                || (encoding != Encoding.PLAIN && encoding != Encoding.PLAIN_DICTIONARY)) {
            throw Unreadable.damaged("a dictionary cannot be read");
        }
        boolean converts =
                count <= MAX_CONVERTED_COUNT || type.stored() == Type.BYTE_ARRAY || type.stored() == Type.BOOLEAN;
        memory.charge(converts ? (long) count * Long.BYTES : page.length());
        this.stored =
                converts ? null : new PlainValues(type, Arrays.copyOf(page.bytes(), page.length()), 0, page.length());
        this.slots = new long[converts ? count : 0];
        this.cells = new CellSink(memory.bytesLeft());
        Values entries = new PlainValues(type, page.bytes(), 0, page.length());
        try {
            cells.reserve(type.stored() == Type.BYTE_ARRAY ? page.length() : 0);
            for (int i = 0; i < slots.length; i++) {
                slots[i] = encoder.nextSlot(entries, cells);
            }
        } catch (CellSink.Full full) {
            throw Unreadable.tooLarge("its dictionaries need");
        }
        memory.charge(cells.length());
    }
}
