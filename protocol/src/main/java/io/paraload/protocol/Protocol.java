package io.paraload.protocol;

import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.util.Optional;

/** What both ends must agree on beyond the messages themselves. */
public final class Protocol {
    /** The newest task version that this release understands. */
    public static final int VERSION = 12;

    /** The first task version with record formats, files on a worker's host, and pdload's storage options. */
    public static final int FORMATS_VERSION = 4;

    /** The first task version with foreign keys. */
    public static final int REFERENCES_VERSION = 5;

    /** The longest record that a load can carry. A record is held whole, several times over, on its way. */
    public static final int MAX_RECORD_BYTES = 64 << 20;

    /** The only schema whose tables a cluster's worker loads, whatever a task names. */
    public static final String DATA_SCHEMA = "_paraload_data";

    private static final String TRANSACTION_PREFIX = "paraload:";

    private Protocol() {}

    /** The name under which a task prepares its transaction, by which anyone can tell later whose it is. */
    public static String transactionName(TaskId task, int taskIndex) {
        return transactionPrefix(task.getLoadId()) + taskIndex + ":" + task.getAttempt();
    }

    public static String transactionName(Task task) {
        return transactionName(task.getId(), task.getIndex());
    }

    /** How the names of all of a load's transactions begin. */
    public static String transactionPrefix(String loadId) {
        return TRANSACTION_PREFIX + loadId + ":";
    }

    /** The load that prepared a transaction, if one did. */
    public static Optional<String> loadIdOf(String transactionName) {
        String[] parts = transactionName.split(":", -1);
        return transactionName.startsWith(TRANSACTION_PREFIX) && parts.length == 4
                ? Optional.of(parts[1])
                : Optional.empty();
    }
}
