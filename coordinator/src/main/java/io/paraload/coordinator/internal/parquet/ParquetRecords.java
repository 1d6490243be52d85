package io.paraload.coordinator.internal.parquet;

import io.paraload.coordinator.split.BulkInputStream;
import io.paraload.format.internal.cells.CellSink;
import io.paraload.protocol.Protocol;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a file's row groups, in order, as records of cells. With several threads, each {@link Lane} takes every n-th
 * row group and reads ahead as far as memory allows. One thread reads it at a time, and any may close it.
 */
public final class ParquetRecords extends BulkInputStream {
    static final int BLOCK_BYTES = 64 << 10;

    /** Of the heap: for the pages that are being decoded, and for the records that lanes have read ahead. */
    private static final int PAGES_SHARE = 2;

    private static final int AHEAD_SHARE = 8;
    private static final int MAX_LANES = 8;

    /** What is read of a file. */
    public static final class Selection {
        private final ParquetSource source;
        private final Footer footer;
        private final List<Field> columns;
        private final List<Field.Leaf> leaves;
        private final int maxRecordBytes;
        private final String howToRaiseRecordLimit;

        /** {@code positions} are those of the wanted columns among the file's. */
        public Selection(
                ParquetSource source,
                Footer footer,
                List<Integer> positions,
                int maxRecordBytes,
                String howToRaiseRecordLimit)
                throws IOException {
            footer.check(positions);
            this.source = source;
            this.footer = footer;
            this.columns = positions.stream().map(footer.columns()::get).toList();
            this.leaves = footer.leavesAt(positions);
            this.maxRecordBytes = maxRecordBytes;
            this.howToRaiseRecordLimit = maxRecordBytes < Protocol.MAX_RECORD_BYTES
                    ? howToRaiseRecordLimit
                    : "that is the highest limit possible";
        }

        ParquetSource source() {
            return source;
        }

        Footer footer() {
            return footer;
        }

        List<Field> columns() {
            return columns;
        }

        List<Field.Leaf> leaves() {
            return leaves;
        }

        int maxRecordBytes() {
            return maxRecordBytes;
        }

        String howToRaiseRecordLimit() {
            return howToRaiseRecordLimit;
        }

        CellSink newBlock() {
            return new CellSink(BLOCK_BYTES + maxRecordBytes + columns.size() * Long.BYTES);
        }
    }

    private final Selection selection;
    private final int firstGroup;
    private final int endGroup;
    private final PageMemory memory;
    private final List<Lane> lanes = new ArrayList<>();

    private int group;
    private @Nullable RowGroupReader reader;
    private CellSink block;
    private int position;

    /** For the row groups from {@code from} up to {@code to}, or to the last. Closing it closes the file. */
    public ParquetRecords(Selection selection, long from, long to, int threadCount) {
        long heap = Runtime.getRuntime().maxMemory();
        this.selection = selection;
        this.endGroup = (int) Math.min(to, selection.footer().groups().size());
        this.firstGroup = (int) Math.min(from, endGroup);
        this.group = firstGroup;
        this.memory = new PageMemory(heap / PAGES_SHARE);
        this.block = selection.newBlock();
        // One page may be all of its column, and a dictionary is held twice.
        long groupBytes = IntStream.range(firstGroup, endGroup)
                .mapToLong(
                        index -> Footer.recordBytes(selection.footer().groups().get(index), selection.leaves()))
                .max()
                .orElse(0);
        long laneCount = Math.min(
                Math.min(Math.min(threadCount, MAX_LANES), endGroup - firstGroup),
                heap / PAGES_SHARE / (2 * groupBytes + 1));
        for (int lane = 0; laneCount > 1 && lane < laneCount; lane++) {
            lanes.add(new Lane(
                    selection,
                    IntStream.iterate(firstGroup + lane, index -> index < endGroup, index -> index + (int) laneCount),
                    new PageMemory(heap / PAGES_SHARE),
                    Math.min(2 * groupBytes, heap / AHEAD_SHARE / laneCount)));
        }
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        while (position == block.length()) {
            if (group == endGroup) {
                return -1;
            }
            position = 0;
            block.truncate(0);
            group += (lanes.isEmpty() ? readBlock() : takeBlock()) ? 1 : 0;
        }
        int count = Math.min(length, block.length() - position);
        System.arraycopy(block.bytes(), position, bytes, offset, count);
        position += count;
        return count;
    }

    /** Returns whether the block ends its row group. */
    private boolean readBlock() throws IOException {
        RowGroupReader current = reader != null ? reader : new RowGroupReader(selection, group, memory);
        current.read(block, BLOCK_BYTES);
        reader = current.isDone() ? null : current;
        return current.isDone();
    }

    private boolean takeBlock() throws IOException {
        Lane.Block next = lanes.get((group - firstGroup) % lanes.size()).exchange(block);
        block = next.records();
        return next.endsGroup();
    }

    @Override
    public void close() throws IOException {

        lanes.forEach(Lane::stop);
        selection.source().close();
    }
}
