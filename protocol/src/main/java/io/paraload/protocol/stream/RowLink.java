package io.paraload.protocol.stream;

import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.StreamOpen;
import java.io.IOException;

/** A coordinator's or a reader's way to one worker. For any thread. */
public interface RowLink {
    /** Closing it closes every link that it made. */
    interface Maker extends AutoCloseable {
        RowLink connect(String host, int port, boolean encrypted, WorkerLink.Listener listener) throws IOException;

        @Override
        void close();
    }

    void open(int stream, StreamOpen open);

    void start(int stream);

    /** A link within one process has no use for these. */
    default void send(int stream, ReadMessage message) {}

    /** Copies rows that {@link RowBatch#putRow} laid out. They leave by the next {@link #flush} at the latest. */
    void addRows(int stream, long firstLine, byte[] rows, int offset, int length);

    /** Sends the added rows, and waits until the worker has taken enough of them. False if the link is closed. */
    boolean flush() throws InterruptedException;

    /** Follows the last {@link #flush}. */
    void end(int stream, long rowCount);

    /** The worker rolls back those of the link's tasks that are not yet prepared. */
    void close();
}
