package io.paraload.worker.internal.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.worker.internal.copy.CopyEncoder;
import io.paraload.worker.internal.copy.CopyRowView;
import io.paraload.worker.internal.session.Session;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.List;
import org.postgresql.copy.CopyIn;

/** One COPY of chosen rows of batches, in the binary or the text format. Closing it before its end cancels it. */
final class BatchCopy implements AutoCloseable {
    /** The column of a staging table that has a row's place in the COPY, from 0. */
    static final String ORDINAL = "\"paraload ordinal\"";

    private static final int BUFFER_BYTES = 64 << 10;

    /**
     * Where rows go.
     *
     * @param fields the places in a batch's row of those that are sent
     * @param numbered whether {@link #ORDINAL} follows them
     */
    record Target(String table, List<String> names, List<Integer> fields, boolean numbered, boolean asText) {}

    private final Target target;
    private final int[] fields;
    private final CopyRowView framed;
    private final CopyIn copy;
    private int sentCount;
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);

    BatchCopy(Session session, Target target) throws SQLException {
        this.target = target;
        this.fields = target.fields().stream().mapToInt(Integer::intValue).toArray();
        this.framed = new CopyRowView(target.names().size());
        String columns = Session.quoteAll(
                        target.fields().stream().map(target.names()::get).toList())
                + (target.numbered() ? ", " + ORDINAL : "");
        this.copy = session.copyIn("copy " + target.table() + " (" + columns + ") from stdin"
                + (target.asText() ? "" : " (format binary)"));
        if (!target.asText()) {
            buffer.put(CopyEncoder.header());
        }
    }

    /** Returns the server's count. */
    static long send(Session session, Target target, Batch batch, int[] rows) throws SQLException {
        try (BatchCopy copy = new BatchCopy(session, target)) {
            copy.add(batch, rows);
            return copy.end();
        }
    }

    void add(Batch batch, int[] rows) throws SQLException {
        for (int row : rows) {
            if (target.asText()) {
                putText(batch, row);
            } else if (target.numbered()) {
                putNumbered(batch, row);
            } else {
                put(batch.bytes(), batch.start(row), batch.start(row + 1) - batch.start(row));
            }
        }
    }

    private void putNumbered(Batch batch, int row) throws SQLException {
        framed.read(batch.bytes(), batch.start(row));
        room(Short.BYTES).putShort((short) (fields.length + 1));
        for (int field : fields) {
            put(batch.bytes(), framed.start(field) - Integer.BYTES, Integer.BYTES + Math.max(0, framed.length(field)));
        }
        room(2 * Integer.BYTES).putInt(Integer.BYTES).putInt(sentCount++);
    }

    private void putText(Batch batch, int row) throws SQLException {
        framed.read(batch.bytes(), batch.start(row));
        for (int i = 0; i < fields.length; i++) {
            if (framed.isNull(fields[i])) {
                room(2).put((byte) '\\').put((byte) 'N');
            } else {
                putEscaped(batch.bytes(), framed.start(fields[i]), framed.length(fields[i]));
            }
            room(1).put((byte) (i + 1 < fields.length || target.numbered() ? '\t' : '\n'));
        }
        if (target.numbered()) {
            byte[] ordinal = (sentCount++ + "\n").getBytes(UTF_8);
            put(ordinal, 0, ordinal.length);
        }
    }

    private void putEscaped(byte[] bytes, int start, int length) throws SQLException {
        int plain = start;
        for (int i = start; i < start + length; i++) {
            byte value = bytes[i];
            if (value == '\\' || value == '\t' || value == '\n' || value == '\r') {
                put(bytes, plain, i - plain);
                room(2).put((byte) '\\')
                        .put((byte) (value == '\t' ? 't' : value == '\n' ? 'n' : value == '\r' ? 'r' : value));
                plain = i + 1;
            }
        }
        put(bytes, plain, start + length - plain);
    }

    private void put(byte[] bytes, int start, int length) throws SQLException {
        for (int done = 0; done < length; done += BUFFER_BYTES) {
            int count = Math.min(length - done, BUFFER_BYTES);
            room(count).put(bytes, start + done, count);
        }
    }

    private ByteBuffer room(int byteCount) throws SQLException {
        if (buffer.remaining() < byteCount) {
            copy.writeToCopy(buffer.array(), 0, buffer.position());
            buffer.clear();
        }
        return buffer;
    }

    /** Returns the server's count. */
    long end() throws SQLException {
        if (!target.asText()) {
            put(CopyEncoder.trailer(), 0, CopyEncoder.TRAILER_BYTES);
        }
        room(BUFFER_BYTES);
        return copy.endCopy();
    }

    @Override
    public void close() throws SQLException {
        if (copy.isActive()) {
            copy.cancelCopy();
        }
    }
}
