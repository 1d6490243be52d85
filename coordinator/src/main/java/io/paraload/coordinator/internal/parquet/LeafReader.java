package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.cells.CellBatch;
import io.paraload.format.internal.cells.CellSink;
import io.paraload.format.internal.cells.Cells;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.jspecify.annotations.Nullable;

/** The entries of one leaf in one row group, as levels and cells. It decodes a batch of a page at a time. For one thread. */
final class LeafReader {
    private static final long NULL_SLOT = CellBatch.slotOf(Cells.NULL, 0);

    private final Field.Leaf leaf;
    private final PageReader pages;
    private final PageMemory memory;
    private final CellEncoder encoder;
    private final Levels definitions;
    private final Levels repetitions;
    private final int[] indexes;

    private @Nullable PageDictionary dictionary;
    private long leftInChunk;
    private int leftInPage;
    // A page has indexes or values, or both if its dictionary is kept as it is. It needs neither if all of it is null.
    private @Nullable RunDecoder indexRuns;
    private @Nullable Values values;

    private int batchCount;
    private int next;
    private int nextIndex;

    LeafReader(Field.Leaf leaf, long entryCount, PageReader pages, PageMemory memory, int batchSize) {
        this.leaf = leaf;
        this.pages = pages;
        this.memory = memory;
        this.leftInChunk = entryCount;
        this.encoder = new CellEncoder(leaf.type());
        this.definitions = new Levels(leaf.level(), batchSize);
        this.repetitions = new Levels(leaf.repetition(), batchSize);
        this.indexes = new int[batchSize];
    }

    boolean hasNext() {
        return next < batchCount || leftInPage > 0 || leftInChunk > 0;
    }

    /** Of the next entry. */
    int definition() throws IOException {
        readBatchIfDone();
        return definitions.batch[next];
    }

    int repetition() throws IOException {
        readBatchIfDone();
        return repetitions.batch[next];
    }

    /** Passes over an entry whose levels have been asked for, and that has no value. */
    void skip() {
        next++;
    }

    /** Takes an entry whose levels have been asked for. */
    void putNext(CellSink out) throws Unreadable {
        if (definitions.batch[next++] < leaf.level()) {
            out.putNull();
        } else if (values == null) {
            PageDictionary entries = Objects.requireNonNull(dictionary);
            out.copy(entries.slots[indexes[nextIndex++]], entries.cells.bytes());
        } else {
            encoder.putNext(atNextValue(), out);
        }
    }

    private Values atNextValue() {
        if (indexRuns != null && values instanceof PlainValues entries) {
            entries.moveTo(indexes[nextIndex++]);
        }
        return Objects.requireNonNull(values);
    }

    /** For a leaf that is a column by itself: takes one entry or more. */
    void fill(CellBatch batch) throws IOException {
        readBatchIfDone();
        if (values == null && dictionary != null) {
            lookUp(dictionary.slots, batch.slots);
            batch.set(dictionary.cells, batchCount);
        } else {
            CellSink cells = batch.emptyCells();
            batch.set(cells, encode(batch.slots, cells));
        }
    }

    private void lookUp(long[] entries, long[] slots) {
        int[] levels = definitions.batch;
        int level = leaf.level();
        for (int i = 0, index = 0; i < batchCount; i++) {
            slots[i] = levels[i] < level ? NULL_SLOT : entries[indexes[index++]];
        }
        next = batchCount;
    }

    private int encode(long[] slots, CellSink cells) throws Unreadable {
        int[] levels = definitions.batch;
        int level = leaf.level();
        int count = 0;
        for (; next + count < batchCount && cells.length() < CellBatch.FULL_BYTES; count++) {
            slots[count] = levels[next + count] < level ? NULL_SLOT : encoder.nextSlot(atNextValue(), cells);
        }
        next += count;
        return count;
    }

    private void readBatchIfDone() throws IOException {
        if (next == batchCount) {
            readBatch();
        }
    }

    private void readBatch() throws IOException {
        while (leftInPage == 0) {
            if (leftInChunk <= 0) {
                throw Unreadable.damaged("a column has fewer values than its row group has rows");
            }
            open(pages.next());
        }
        batchCount = Math.min(leftInPage, indexes.length);
        leftInPage -= batchCount;
        next = 0;
        nextIndex = 0;
        repetitions.read(batchCount);
        int valueCount = definitions.read(batchCount);
        if (indexRuns != null) {
            indexRuns.read(indexes, valueCount);
            int last = Objects.requireNonNull(dictionary).count - 1;
            int outside = 0;
            for (int i = 0; i < valueCount; i++) {
                outside |= indexes[i] | (last - indexes[i]);
            }
            if (outside < 0) {
                throw Unreadable.damaged("a value is not in its dictionary");
            }
        } else if (values == null && valueCount > 0) {
            throw Unreadable.damaged("a page ends before its last value");
        }
    }

    private void open(PageReader.Page page) throws Unreadable {
        PageHeader header = page.header();
        switch (header.getType()) {
            case DICTIONARY_PAGE -> readDictionary(page);
            case DATA_PAGE -> {
                DataPageHeader first = header.getData_page_header();
                int count = take(first.getNum_values());
                int start = repetitions.openFirstVersion(first.getRepetition_level_encoding(), page, 0, count);
                start = definitions.openFirstVersion(first.getDefinition_level_encoding(), page, start, count);
                openValues(first.getEncoding(), page, start);
            }
            case DATA_PAGE_V2 -> {
                DataPageHeaderV2 second = header.getData_page_header_v2();
                take(second.getNum_values());
                int start = repetitions.openSecondVersion(page, 0, second.getRepetition_levels_byte_length());
                start = definitions.openSecondVersion(page, start, second.getDefinition_levels_byte_length());
                openValues(second.getEncoding(), page, start);
            }
            // No writer makes these, and its values would be lost if it were another page with a damaged header.
            case INDEX_PAGE -> throw Unreadable.damaged("a page is of an unknown kind");
        }
    }

    private int take(int count) throws Unreadable {
        if (count < 0 || count > leftInChunk) {
            throw Unreadable.damaged("a page has more values than its column");
        }
        leftInChunk -= count;
        leftInPage = count;
        return count;
    }

    private void openValues(Encoding encoding, PageReader.Page page, int start) throws Unreadable {

        values = null;
        indexRuns = null;
        if (start == page.length()) {
            return;
        }
        if (encoding == Encoding.PLAIN) {
            values = new PlainValues(leaf.type(), page.bytes(), start, page.length());
        } else if (encoding != Encoding.RLE_DICTIONARY && encoding != Encoding.PLAIN_DICTIONARY) {
            ByteBuffer encoded = ByteBuffer.wrap(page.bytes(), start, page.length() - start);
            values = new LibraryValues(leaf.type(), encoding, leftInPage, encoded);
        } else if (dictionary != null) {
            values = dictionary.stored;
            indexRuns = new RunDecoder(page.bytes(), start + 1, page.length(), page.bytes()[start]);
        }
    }

    private void readDictionary(PageReader.Page page) throws Unreadable {
        if (dictionary != null) {
            throw Unreadable.damaged("a column has two dictionaries");
        }
        dictionary = new PageDictionary(page, leaf.type(), encoder, memory);
    }
}
