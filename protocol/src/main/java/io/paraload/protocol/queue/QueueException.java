package io.paraload.protocol.queue;

import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidSessionTimeoutException;

/** The queue cannot be reached or refuses us. The message is for the operator. */
public final class QueueException extends Exception {
    private static final long serialVersionUID = 1;

    QueueException(KafkaSettings settings, Throwable cause) {
        this(
                "Kafka at " + settings.bootstrapServers() + " failed: "
                        + innermost(cause).getMessage() + adviceOn(settings, innermost(cause)),
                cause);
    }

    QueueException(String message, Throwable cause) {
        super(message, cause);
    }

    /** Whether an ACL is lacking. */
    boolean isDenial() {
        return innermost(this) instanceof AuthorizationException;
    }

    private static String adviceOn(KafkaSettings settings, Throwable cause) {
        if (cause instanceof AuthorizationException) {
            return "; grant its login Read, Write and Describe on the topics " + settings.topicPrefix()
                    + ".*, and Read and Describe on the groups " + settings.workerGroup("*");
        }
        return cause instanceof InvalidSessionTimeoutException
                ? " Set session.timeout.ms in kafka.clientProperties to a value within that range"
                : "";
    }

    private static Throwable innermost(Throwable failure) {
        Throwable cause = failure.getCause();
        return cause == null ? failure : innermost(cause);
    }
}
