package io.paraload.worker.store;

import java.io.IOException;
import java.sql.SQLException;

/** One way to put a task's rows into its partitions, within a transaction that the caller ends. */
interface Store extends AutoCloseable {
    /** Returns false, having kept nothing of it, if the row is bad. */
    boolean add(int partitionIndex, Row row) throws SQLException, IOException;

    /** Returns once no row can still be refused. */
    default void flush() throws SQLException, IOException, StoreException {}

    /** How many of the rows were rightly not stored. */
    default long skippedCount() {
        return 0;
    }

    /** Leaves the rows stored, indexed and checked, and returns the server's count for each partition. */
    long[] finish(long rowCount) throws SQLException, IOException, StoreException;

    @Override
    void close() throws IOException;
}
