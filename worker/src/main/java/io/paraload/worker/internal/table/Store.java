package io.paraload.worker.internal.table;

import io.paraload.worker.store.Records;
import java.io.IOException;
import java.sql.SQLException;

/** One way to put a task's rows into its partitions, within a transaction that the caller ends. */
public interface Store extends AutoCloseable {
    /** {@code source} tells the line and the record of each row that is added to the buffer. */
    RowBuffer newBuffer(Records source);

    /** Returns once no row can still be refused. */
    default void flush() throws SQLException, IOException, StoreFailure {}

    /** Whether it adds its rows to the checksum of {@code --verify} itself, as it must if the server can refuse some. */
    default boolean sumsItsRows() {
        return false;
    }

    /** How many of the rows were rightly not stored. */
    default long skippedCount() {
        return 0;
    }

    /** How many of the rows that an upsert stored had a key that was there already. */
    default long updatedCount() {
        return 0;
    }

    /** Leaves the rows stored, indexed and checked, and returns the server's count for each partition. */
    long[] finish(long rowCount) throws SQLException, IOException, StoreFailure;

    @Override
    void close() throws IOException;
}
