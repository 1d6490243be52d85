package io.paraload.coordinator.internal.parquet;

import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.format.internal.cells.CellBatch;
import io.paraload.format.internal.cells.CellSink;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns the wanted columns of one row group into records. For one thread. */
final class RowGroupReader {
    /** The cells of all columns' batches should stay in a core's cache. */
    private static final int CELLS_IN_BATCHES = 16 << 10;

    private static final int MIN_BATCH_SIZE = 16;
    private static final int MAX_BATCH_SIZE = 1024;

    /** An old writer left the header of the dictionary out of a chunk's size. */
    private static final int CHUNK_SLACK_BYTES = 100;

    /** What is read at a time: from a disk for each column, and from a server for all of them together. */
    private static final int NEAR_BYTES = 8 << 10;

    private static final int DISTANT_BYTES = 16 << 20;

    /** Another request costs more than fetching this much that is not needed. */
    private static final int REQUEST_BYTES = 256 << 10;

    private final ParquetRecords.Selection selection;
    private final Footer.Group group;
    private final int number;
    private final Assembler[] columns;
    private final CellBatch[] batches;
    private long rowsDone;

    RowGroupReader(ParquetRecords.Selection selection, int index, PageMemory memory) throws IOException {
        this.selection = selection;
        this.group = selection.footer().groups().get(index);
        this.number = index + 1;
        List<Field.Leaf> leaves = selection.leaves();
        int batchSize = (int) Math.max(
                MIN_BATCH_SIZE, Math.min(Math.min(MAX_BATCH_SIZE, group.rowCount()), CELLS_IN_BATCHES / leaves.size()));
        memory.beginRowGroup();
        ParquetSource source = sourceFor(leaves);
        int windowBytes = Math.max(NEAR_BYTES, source.isDistant() ? DISTANT_BYTES / leaves.size() : 0);
        Map<Integer, LeafReader> readers = new HashMap<>();
        for (Field.Leaf leaf : leaves) {
            Footer.Chunk chunk = group.chunks().get(leaf.index());
            memory.charge(Math.min(windowBytes, chunk.sizeBytes()));
            SourceStream bytes = new SourceStream(source, chunk.start(), endOf(chunk), windowBytes);
            PageReader pages = new PageReader(bytes, chunk.codec(), memory, readers.size());
            readers.put(leaf.index(), new LeafReader(leaf, chunk.valueCount(), pages, memory, batchSize));
        }
        this.columns = selection.columns().stream()
                .map(field -> new Assembler(field, leaf -> readers.get(leaf.index())))
                .toArray(Assembler[]::new);
        this.batches = selection.columns().stream()
                .map(field -> new CellBatch(batchSize, selection.maxRecordBytes()))
                .toArray(CellBatch[]::new);
    }

    private long endOf(Footer.Chunk chunk) {
        return Math.min(
                chunk.start() + chunk.sizeBytes() + CHUNK_SLACK_BYTES,
                selection.footer().dataEnd());
    }

    /** One request fetches all the columns, if they are not long and little lies between them. */
    private ParquetSource sourceFor(List<Field.Leaf> leaves) throws IOException {
        ParquetSource source = selection.source();
        long from = Long.MAX_VALUE;
        long to = 0;
        long worth = 0;
        for (Field.Leaf leaf : leaves) {
            Footer.Chunk chunk = group.chunks().get(leaf.index());
            from = Math.min(from, chunk.start());
            to = Math.max(to, endOf(chunk));
            worth += chunk.sizeBytes() + REQUEST_BYTES;
        }
        return source.isDistant() && to - from <= Math.min(worth, DISTANT_BYTES) ? source.fetch(from, to) : source;
    }

    boolean isDone() {
        return rowsDone == group.rowCount();
    }

    /** Adds whole records, until there are that many bytes or the row group ends. */
    void read(CellSink out, int wantedBytes) throws IOException {
        while (!isDone() && out.length() < wantedBytes) {
            int rowCount = (int) Math.min(MAX_BATCH_SIZE, group.rowCount() - rowsDone);
            for (int column = 0; column < batches.length; column++) {
                if (batches[column].left() == 0) {
                    fill(column);
                }
                rowCount = Math.min(rowCount, batches[column].left());
            }
            int taken = putRows(out, rowCount, wantedBytes);
            for (CellBatch batch : batches) {
                batch.drop(taken);
            }
        }
        for (int column = 0; isDone() && column < columns.length; column++) {
            if (batches[column].left() > 0 || columns[column].hasNext()) {
                throw Unreadable.damaged("a column has more values than its row group has rows")
                        .at(placeOf(column));
            }
        }
    }

    private int putRows(CellSink out, int rowCount, int wantedBytes) throws Unreadable {
        int row = 0;
        try {
            for (int start = out.length(); row < rowCount && start < wantedBytes; start = out.length()) {
                out.putRecord(batches, row);
                if (out.length() - start > selection.maxRecordBytes()) {
                    throw tooLongAt(row);
                }
                row++;
            }
        } catch (CellSink.Full full) {
            throw tooLongAt(row);
        }
        rowsDone += row;
        return row;
    }

    private Unreadable tooLongAt(int row) {
        return tooLong().at("row " + (group.rowsBefore() + rowsDone + row + 1));
    }

    private void fill(int column) throws IOException {
        try {
            columns[column].fill(batches[column]);
        } catch (Unreadable unreadable) {
            throw unreadable.at(placeOf(column));
        } catch (CellSink.Full full) {
            throw tooLong().at(placeOf(column));
        } catch (RuntimeException failure) {
            throw Unreadable.damaged("a page cannot be decoded").at(placeOf(column));
        } catch (OutOfMemoryError failure) {
            // The library takes a page's word for how many values it has.
            throw Unreadable.tooLarge("its pages need").at(placeOf(column));
        }
    }

    private Unreadable tooLong() {
        return new Unreadable(
                "a row is longer than the limit of " + selection.maxRecordBytes() / 1024 + " KB",
                selection.howToRaiseRecordLimit());
    }

    private String placeOf(int column) {
        return "row group " + number + ", column "
                + Sample.quoted(selection.columns().get(column).name());
    }
}
