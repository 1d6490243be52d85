package io.paraload.worker.internal.session;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.PGStream;
import org.postgresql.core.QueryExecutorBase;

/**
 * A connection's socket, with a thread that reads it all the time and drops the server's notices. The driver reads
 * nothing while it writes a COPY, so a function that raises a notice for each row would block both ends for good; and
 * it keeps every notice in memory. No setting silences {@code RAISE INFO}.
 */
public final class NoticeFilter extends Socket {
    private static final int CHUNK_BYTES = 32 << 10;
    private static final int MAX_CHUNKS = 16;
    private static final ByteBuffer END = ByteBuffer.allocate(0);

    /** Objects below this number come with the server. */
    private static final String USER_FUNCTIONS = """
            select from pg_proc p join pg_language l on l.oid = prolang
            where p.oid >= 16384 and lanname not in ('c', 'internal') and pronamespace::regnamespace::text <> '_paraload' limit 1""";

    private final Socket socket;
    private final BlockingQueue<ByteBuffer> chunks = new ArrayBlockingQueue<>(MAX_CHUNKS);
    private final Thread reader = new Thread(this::filter, "notice-filter");
    private volatile int timeoutMillis;

    private NoticeFilter(Socket socket) throws SocketException {
        this.socket = socket;
        this.timeoutMillis = socket.getSoTimeout();
        socket.setSoTimeout(0);
    }

    /** For the life of the connection, if the database has functions that could talk. No statement may be running. */
    public static void installIfNeeded(Session session) throws SQLException, IOException {
        if (!session.finds(USER_FUNCTIONS)) {
            return;
        }
        PGStream stream;
        try {
            // The driver's socket factories lie below TLS, where messages cannot be told apart.
            Field field = QueryExecutorBase.class.getDeclaredField("pgStream");
            field.setAccessible(true);
            stream = (PGStream)
                    field.get(session.connection().unwrap(BaseConnection.class).getQueryExecutor());
        } catch (ReflectiveOperationException changed) {
            throw new IllegalStateException("this version of the JDBC driver is not supported", changed);
        }
        if (!stream.isGssEncrypted() && !(stream.getSocket() instanceof NoticeFilter)) {
            NoticeFilter filter = new NoticeFilter(stream.getSocket());
            stream.changeSocket(filter);
            filter.reader.setDaemon(true);
            filter.reader.start();
        }
    }

    private void filter() {
        ByteArrayOutputStream pending = new ByteArrayOutputStream();
        try {
            try {
                copyAllButNotices(pending);
            } catch (IOException ended) {
                // The driver finds the end of the stream, after the server's last words.
                pass(pending);
                chunks.put(END);
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    private void copyAllButNotices(ByteArrayOutputStream pending) throws IOException, InterruptedException {
        DataInputStream in = new DataInputStream(new BufferedInputStream(socket.getInputStream(), CHUNK_BYTES));
        DataOutputStream out = new DataOutputStream(pending);
        byte[] piece = new byte[CHUNK_BYTES];
        while (true) {
            byte type = in.readByte();
            int length = in.readInt();
            boolean notice = type == 'N';
            if (!notice) {
                out.writeByte(type);
                out.writeInt(length);
            }
            for (int left = length - Integer.BYTES; left > 0; left -= CHUNK_BYTES) {
                int count = Math.min(left, CHUNK_BYTES);
                in.readFully(piece, 0, count);
                out.write(piece, 0, notice ? 0 : count);
                if (pending.size() >= CHUNK_BYTES) {
                    pass(pending);
                }
            }
            if (notice || in.available() == 0) {
                pass(pending);
            }
        }
    }

    private void pass(ByteArrayOutputStream pending) throws InterruptedException {
        if (pending.size() > 0) {
            chunks.put(ByteBuffer.wrap(pending.toByteArray()));
            pending.reset();
        }
    }

    private final class Input extends InputStream {
        private ByteBuffer chunk = ByteBuffer.allocate(0);
        private boolean ended;

        @Override
        public int read() throws IOException {
            return fill() ? Byte.toUnsignedInt(chunk.get()) : -1;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            if (!fill()) {
                return -1;
            }
            int count = Math.min(length, chunk.remaining());
            chunk.get(bytes, offset, count);
            return count;
        }

        private boolean fill() throws IOException {
            if (!ended && !chunk.hasRemaining()) {
                int patience = timeoutMillis;
                try {
                    ByteBuffer next = chunks.poll(patience == 0 ? Long.MAX_VALUE : patience, TimeUnit.MILLISECONDS);
                    if (next == null) {
                        throw new SocketTimeoutException("Read timed out");
                    }
                    chunk = next;
                    ended = !next.hasRemaining();
                } catch (InterruptedException stopped) {
                    Thread.currentThread().interrupt();
                    throw new InterruptedIOException();
                }
            }
            return !ended;
        }
    }

    /** The driver asks once. */
    @Override
    public InputStream getInputStream() {
        return new Input();
    }

    @Override
    public OutputStream getOutputStream() throws IOException {
        return socket.getOutputStream();
    }

    @Override
    public synchronized int getSoTimeout() {
        return timeoutMillis;
    }

    @Override
    public synchronized void setSoTimeout(int millis) {
        timeoutMillis = millis;
    }

    @Override
    public void setTcpNoDelay(boolean on) throws SocketException {
        socket.setTcpNoDelay(on);
    }

    @Override
    public synchronized int getSendBufferSize() throws SocketException {
        return socket.getSendBufferSize();
    }

    @Override
    public boolean isClosed() {
        return socket.isClosed();
    }

    @Override
    public synchronized void close() throws IOException {
        reader.interrupt();
        do {
            chunks.clear();
        } while (!chunks.offer(END));
        socket.close();
    }
}
