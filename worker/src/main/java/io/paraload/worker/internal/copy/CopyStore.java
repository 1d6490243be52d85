package io.paraload.worker.internal.copy;

import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.store.Row;
import java.io.IOException;
import java.sql.SQLException;

/** Stores rows through binary COPY, which works on any server and leaves every check to it. */
public final class CopyStore implements Store {
    private final CopyStreams streams;
    private final DroppedIndexes indexes;

    /** In partitions just truncated, rows are frozen as they go in and indexes are built after them. */
    public CopyStore(Destination destination, boolean truncated) throws SQLException, IOException {
        this.indexes = new DroppedIndexes(destination.session(), destination.indexBuilds());
        this.streams = new CopyStreams(destination, truncated, true);
        for (TargetRelation partition : destination.partitions()) {
            if (truncated && partition.hasIndexes()) {
                indexes.drop(partition);
            }
        }
    }

    @Override
    public boolean add(int partitionIndex, Row row) throws SQLException, IOException {
        return streams.add(partitionIndex, row);
    }

    @Override
    public long[] finish(long rowCount) throws SQLException, IOException {
        long[] counts = streams.finish();
        indexes.build(rowCount);
        return counts;
    }

    @Override
    public void close() throws IOException {
        streams.close();
    }
}
