package io.paraload.protocol.stream;

import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.StreamOpen;
import java.io.IOException;
import java.util.Optional;

/** What a worker does with one task's stream. Called on the connection's thread, in the order of the frames. */
public interface InboundStream {
    void onStart();

    /** Takes the batch over. Until it is closed it counts against the connection, whose reading stops at a limit. */
    void onRows(RowBatch batch);

    void onEnd(long rowCount);

    default void onMessage(ReadMessage message) {}

    void onClosed(String cause);

    interface Acceptor {
        /** Empty if the task is unknown or the token wrong, which ends the connection. */
        Optional<InboundStream> accept(StreamOpen open, Replies replies);
    }

    /** The way back to the coordinator, for any thread but the connection's. */
    interface Replies {
        /** Waits while the coordinator is behind. */
        void send(Rejects rejects) throws IOException, InterruptedException;

        /** Does not wait, so the connection's thread may call it too. */
        default void send(ReadMessage message) {}

        void drained();

        /** How long the worker has left this stream's connection unread, for want of room or while it spooled. */
        default long heldBackNanos() {
            return 0;
        }
    }
}
