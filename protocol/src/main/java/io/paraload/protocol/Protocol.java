package io.paraload.protocol;

import io.paraload.protocol.message.TaskId;
import java.util.Optional;

/** What both ends must agree on beyond the messages themselves. */
public final class Protocol {
    /** The newest task version that this release understands. */
    public static final int VERSION = 1;

    /** The longest record that a load can carry. A record is held whole, several times over, on its way. */
    public static final int MAX_RECORD_BYTES = 64 << 20;

    private static final String TRANSACTION_PREFIX = "paraload:";

    private Protocol() {}

    /** The name under which a task prepares its transaction, by which anyone can tell later whose it is. */
    public static String transactionName(TaskId task, int taskIndex) {
        return TRANSACTION_PREFIX + task.getLoadId() + ":" + taskIndex + ":" + task.getAttempt();
    }

    /** The load that prepared a transaction, if one did. */
    public static Optional<String> loadIdOf(String transactionName) {
        String[] parts = transactionName.split(":", -1);
        return transactionName.startsWith(TRANSACTION_PREFIX) && parts.length == 4
                ? Optional.of(parts[1])
                : Optional.empty();
    }
}
