package io.paraload.tests.scale;

import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A coordinator's queue that delivers every message twice, and lets a test edit the results. */
record RepeatingQueue(TaskQueue queue, UnaryOperator<Result> edit) implements TaskQueue {
    @Override
    public CoordinatorEnd coordinate(String loadId, Consumer<Result> onResult, Consumer<QueueException> onFailure)
            throws QueueException {
        CoordinatorEnd end =
                queue.coordinate(loadId, result -> onResult.andThen(onResult).accept(edit.apply(result)), onFailure);
        return new CoordinatorEnd() {
            @Override
            public void publish(Task task) {
                end.publish(task);
                end.publish(task);
            }

            @Override
            public void publish(Decision decision) {
                end.publish(decision);
                end.publish(decision);
            }

            @Override
            public void close() {
                end.close();
            }
        };
    }

    @Override
    public WorkerEnd serve(String server, String address, WorkerListener listener) throws QueueException {
        return queue.serve(server, address, listener);
    }
}
