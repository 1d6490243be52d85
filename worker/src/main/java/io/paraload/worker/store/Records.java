package io.paraload.worker.store;

import io.paraload.format.RowFault;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Where a store's rows come from, and where those go that the server refuses after {@code Store.add} took them. */
public interface Records {
    /** For rows that come from no file. */
    Records NONE = new Records() {
        @Override
        public long line() {
            return 0;
        }

        @Override
        public ByteBuffer record() {
            return ByteBuffer.allocate(0);
        }

        @Override
        public void refuse(int partitionIndex, long line, ByteBuffer record, RowFault fault) throws IOException {
            throw new IOException(fault.cause());
        }
    };

    /** Of the row that is being added. */
    long line();

    /** That row as it was read, valid until the next. */
    ByteBuffer record();

    void refuse(int partitionIndex, long line, ByteBuffer record, RowFault fault) throws IOException;
}
