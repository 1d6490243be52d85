package io.paraload.protocol.internal;

import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.Task;

/** How a task's transaction awaits the decision: prepared, or open in its session. */
public final class TaskTransactions {
    private TaskTransactions() {}

    public static boolean isPrepared(Task task) {
        return !task.hasOwnTable()
                || task.getOwnTable().getAdopted()
                || !task.getOwnTable().getPreparedSuffix().isEmpty();
    }

    /** Its {@code gid} in {@code pg_prepared_xacts}. */
    public static String preparedName(Task task) {
        String suffix = task.getOwnTable().getPreparedSuffix();
        return Protocol.transactionName(task) + (suffix.isEmpty() ? "" : ":" + suffix);
    }
}
