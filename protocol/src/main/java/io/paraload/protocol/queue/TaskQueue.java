package io.paraload.protocol.queue;

import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import java.util.function.Consumer;

/** Carries tasks, results and decisions, each at least once. Listeners are called on the queue's own threads. */
public interface TaskQueue {
    /**
     * Joins as the coordinator of one load. Every result published after this returns is delivered.
     *
     * @param onFailure told when something published could not be delivered
     */
    CoordinatorEnd coordinate(String loadId, Consumer<Result> onResult, Consumer<QueueException> onFailure)
            throws QueueException;

    /**
     * Joins as one of the workers that share a server's tasks, and returns once it has its share.
     *
     * @param address the worker's {@code host:port}
     */
    WorkerEnd serve(String server, String address, WorkerListener listener) throws QueueException;

    interface CoordinatorEnd extends AutoCloseable {
        void publish(Task task);

        void publish(Decision decision);

        /** Whether something published has yet to be taken in by the queue, which is then to blame for a silence. */
        default boolean isBehind() {
            return false;
        }

        @Override
        void close();
    }

    interface WorkerEnd extends AutoCloseable {
        void publish(Result result);

        /** Leaves the server's tasks to its other workers. Results and decisions still flow. */
        default void takeNoMoreTasks() {}

        @Override
        void close();
    }

    interface WorkerListener {
        void onTask(Task task, WorkerEnd replies);

        void onDecision(Decision decision);
    }
}
