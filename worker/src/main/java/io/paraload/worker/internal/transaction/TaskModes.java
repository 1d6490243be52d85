package io.paraload.worker.internal.transaction;

import io.paraload.protocol.internal.TaskTransactions;
import io.paraload.protocol.message.OwnTable;
import io.paraload.protocol.message.Task;

/**
 * How a task is run. Only {@link #of} asks whether its table is a cluster's or a user's own.
 *
 * @param inProcess whether only a worker in the coordinator's process may run it, so that there is no other to turn to
 * @param tasksSharingHeap how many tasks to allow for in the worker's memory
 */
public record TaskModes(
        TableAccessMode access, CommitMode commit, boolean writesReceipt, boolean inProcess, int tasksSharingHeap) {
    private static final int CLUSTER_TASK_COUNT = 32;

    public static TaskModes of(Task task) {
        CommitMode commit = TaskTransactions.isPrepared(task)
                ? new PreparedCommit(TaskTransactions.preparedName(task))
                : new HeldCommit(task.getId());
        if (task.getOwnTable().getAdopted()) {
            return new TaskModes(new UserTableAccess(task), commit, true, false, CLUSTER_TASK_COUNT);
        }
        if (task.hasOwnTable()) {
            OwnTable table = task.getOwnTable();
            return new TaskModes(
                    new UserTableAccess(task), commit, table.getWritesReceipt(), true, table.getTaskCount());
        }
        return new TaskModes(new ClusterTableAccess(task), commit, true, false, CLUSTER_TASK_COUNT);
    }
}
