package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.cells.CellSink;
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
    /** Bounds a batch of long values. */
    static final int BATCH_BYTES = 32 << 10;

    private final Field.Leaf leaf;
    private final PageReader pages;
    private final PageMemory memory;
    private final CellEncoder encoder;
    private final Levels definitions;
    private final Levels repetitions;
    private final int[] indexes;

    /** Its entries are made into cells once. */
    private CellSink dictionary = new CellSink(0);

    private long[] dictionarySpans = new long[0];
    private boolean hasDictionary;

    private long leftInChunk;
    private int leftInPage;
    // A page has one of these. It needs neither if all of it is null.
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

    /** Where a cell lies in its array. */
    static long span(int start, int end) {
        return (long) start << Integer.SIZE | (end - start);
    }

    Field.Leaf leaf() {
        return leaf;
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
        } else if (indexRuns != null) {
            long span = dictionarySpans[indexes[nextIndex++]];
            out.copy(dictionary.bytes(), (int) (span >>> Integer.SIZE), (int) span);
        } else {
            encoder.putNext(Objects.requireNonNull(values), out);
        }
    }

    /** For a leaf that is a column by itself: takes one entry or more. */
    void fill(ColumnBatch batch) throws IOException {
        readBatchIfDone();
        long[] spans = batch.spans;
        int count = 0;
        if (indexRuns != null) {
            int[] levels = definitions.batch;
            int level = leaf.level();
            long[] entries = dictionarySpans;
            long nullSpan = entries[entries.length - 1];
            for (int index = 0; count < batchCount; count++) {
                spans[count] = levels[count] < level ? nullSpan : entries[indexes[index++]];
            }
            next = batchCount;
            batch.set(dictionary.bytes(), count);
            return;
        }
        CellSink cells = batch.emptyCells();
        while (next < batchCount && cells.length() < BATCH_BYTES) {
            int start = cells.length();
            putNext(cells);
            spans[count++] = span(start, cells.length());
        }
        batch.set(cells.bytes(), count);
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
            int outside = 0;
            for (int i = 0; i < valueCount; i++) {
                outside |= indexes[i] | (dictionarySpans.length - 2 - indexes[i]);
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
        } else if (hasDictionary) {
            indexRuns = new RunDecoder(page.bytes(), start + 1, page.length(), page.bytes()[start]);
        }
    }

    /** A null comes after the entries. */
    private void readDictionary(PageReader.Page page) throws Unreadable {
        int count = page.header().getDictionary_page_header().getNum_values();
        Encoding encoding = page.header().getDictionary_page_header().getEncoding();
        if (hasDictionary
                || count < 0
                || count / Byte.SIZE > page.length()
                || (encoding != Encoding.PLAIN && encoding != Encoding.PLAIN_DICTIONARY)) {
            throw Unreadable.damaged("a dictionary cannot be read");
        }
        hasDictionary = true;
        memory.charge((count + 1L) * Long.BYTES);
        dictionarySpans = new long[count + 1];
        dictionary = new CellSink(memory.bytesLeft());
        Values entries = new PlainValues(leaf.type(), page.bytes(), 0, page.length());
        try {
            dictionary.reserve(page.length());
            for (int i = 0; i <= count; i++) {
                int start = dictionary.length();
                if (i < count) {
                    encoder.putNext(entries, dictionary);
                } else {
                    dictionary.putNull();
                }
                dictionarySpans[i] = span(start, dictionary.length());
            }
        } catch (CellSink.Full full) {
            throw Unreadable.tooLarge("its dictionaries need");
        }
        memory.charge(dictionary.length());
    }
}
