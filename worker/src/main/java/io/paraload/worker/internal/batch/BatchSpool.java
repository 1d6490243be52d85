package io.paraload.worker.internal.batch;

import io.paraload.worker.internal.table.Destination;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.sql.SQLException;

/** Rows that wait on disk, and come back as batches. */
final class BatchSpool implements AutoCloseable {
    private final FileChannel file;
    private final DataOutputStream out;
    private final int columnCount;
    private final int batchBytes;
    private long count;

    interface Visitor {
        void accept(Batch batch) throws SQLException, IOException;
    }

    BatchSpool(Destination destination, int batchBytes) throws IOException {
        this.file = destination.spoolFiles().create();
        this.out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file)));
        this.columnCount = destination.columns().size();
        this.batchBytes = batchBytes;
    }

    void add(Batch batch, int row) throws IOException {
        batch.save(row, out);
        count++;
    }

    long count() {
        return count;
    }

    /** No row may be added afterwards. */
    void forEach(Visitor visitor) throws SQLException, IOException {
        out.flush();
        DataInputStream in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(file.position(0))));
        Batch batch = new Batch(columnCount);
        for (long left = count - 1; left >= 0; left--) {
            batch.restore(in);
            if (left == 0 || batch.heldBytes() >= batchBytes) {
                visitor.accept(batch);
                batch.clear();
            }
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
