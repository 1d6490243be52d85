package io.paraload.protocol.queue;

/** The queue cannot be reached or refuses us. The message is for the operator. */
public final class QueueException extends Exception {
    private static final long serialVersionUID = 1;

    QueueException(KafkaSettings settings, Throwable cause) {
        super(
                "Kafka at " + settings.bootstrapServers() + " failed: "
                        + innermost(cause).getMessage(),
                cause);
    }

    private static Throwable innermost(Throwable failure) {
        Throwable cause = failure.getCause();
        return cause == null ? failure : innermost(cause);
    }
}
