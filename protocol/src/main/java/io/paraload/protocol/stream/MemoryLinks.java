package io.paraload.protocol.stream;

import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.StreamOpen;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;

/** The row stream within one process. A worker's port is its place among those that listen. */
public final class MemoryLinks implements RowLink.Maker {
    /** Unconverted bytes, past which the reader waits until half of them are gone. */
    private static final int MAX_HELD_BYTES = 16 << 20;

    private final List<InboundStream.Acceptor> workers = new ArrayList<>();
    private final List<Link> links = new CopyOnWriteArrayList<>();
    private final Deque<byte[]> spares = new ArrayDeque<>();
    private long heldBytes;

    public synchronized int listen(InboundStream.Acceptor acceptor) {
        workers.add(acceptor);
        return workers.size() - 1;
    }

    @Override
    public synchronized RowLink connect(String host, int port, boolean encrypted, WorkerLink.Listener listener) {
        Link link = new Link(workers.get(port), listener);
        links.add(link);
        return link;
    }

    /** The array that came back last is likeliest to be in a cache still. One that does not suit is dropped. */
    private synchronized byte[] borrow(int size) {
        byte[] last = spares.poll();
        byte[] batch =
                last != null && last.length >= size && last.length / 2 <= size ? last : new byte[size + size / 4];
        heldBytes += batch.length;
        return batch;
    }

    private synchronized void giveBack(byte[] batch) {
        spares.push(batch);
        heldBytes -= batch.length;
        if (heldBytes <= MAX_HELD_BYTES / 2) {
            notifyAll();
        }
    }

    private synchronized void awaitRoom() throws InterruptedException {
        while (heldBytes > MAX_HELD_BYTES) {
            wait();
        }
    }

    private final class Link implements RowLink {
        private final InboundStream.Acceptor worker;
        private final WorkerLink.Listener listener;
        private final Map<Integer, InboundStream> streams = new ConcurrentHashMap<>();
        private final AtomicBoolean closed = new AtomicBoolean();

        Link(InboundStream.Acceptor worker, WorkerLink.Listener listener) {
            this.worker = worker;
            this.listener = listener;
        }

        @Override
        public void open(int stream, StreamOpen open) {
            InboundStream.Replies replies = new InboundStream.Replies() {
                @Override
                public void send(Rejects rejects) {
                    listener.onRejects(stream, rejects);
                }

                @Override
                public void drained() {
                    listener.onDrained(stream);
                }
            };
            streams.put(stream, worker.accept(open, replies).orElseThrow());
        }

        private InboundStream stream(int number) {
            return Objects.requireNonNull(streams.get(number));
        }

        @Override
        public void start(int stream) {
            stream(stream).onStart();
        }

        @Override
        public void addRows(int stream, long firstLine, byte[] rows, int offset, int length) {
            int size = RowBatch.HEADER_BYTES + length;
            byte[] batch = ByteBuffer.wrap(borrow(size))
                    .putLong(firstLine)
                    .put(rows, offset, length)
                    .array();
            stream(stream).onRows(new RowBatch(batch, 0, size, () -> giveBack(batch)));
        }

        @Override
        public boolean flush() throws InterruptedException {
            awaitRoom();
            return !closed.get();
        }

        @Override
        public void end(int stream, long rowCount) {
            stream(stream).onEnd(rowCount);
        }

        @Override
        public void close() {
            if (!closed.getAndSet(true)) {
                streams.values().forEach(stream -> stream.onClosed(FramedConnection.CLOSED));
                listener.onClosed(FramedConnection.CLOSED);
            }
        }
    }

    @Override
    public void close() {
        links.forEach(Link::close);
    }
}
