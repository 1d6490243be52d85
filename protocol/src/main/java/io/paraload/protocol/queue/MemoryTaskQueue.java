package io.paraload.protocol.queue;

import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The queue within one process, for one worker of each server. Listeners are called on the publisher's thread. */
public final class MemoryTaskQueue implements TaskQueue {
    private final Map<String, Serving> workers = new ConcurrentHashMap<>();
    private final Map<String, Consumer<Result>> coordinators = new ConcurrentHashMap<>();

    @Override
    public CoordinatorEnd coordinate(String loadId, Consumer<Result> onResult, Consumer<QueueException> onFailure) {
        coordinators.put(loadId, onResult);
        return new CoordinatorEnd() {
            @Override
            public void publish(Task task) {
                Serving worker = workers.get(task.getServer());
                if (worker != null) {
                    worker.listener.onTask(task, worker);
                }
            }

            @Override
            public void publish(Decision decision) {
                workers.values().forEach(worker -> worker.listener.onDecision(decision));
            }

            @Override
            public void close() {
                coordinators.remove(loadId);
            }
        };
    }

    @Override
    public WorkerEnd serve(String server, String address, WorkerListener listener) {
        Serving worker = new Serving(listener);
        workers.put(server, worker);
        return worker;
    }

    private final class Serving implements WorkerEnd {
        private final WorkerListener listener;

        Serving(WorkerListener listener) {
            this.listener = listener;
        }

        @Override
        public void publish(Result result) {
            coordinators
                    .getOrDefault(result.getTask().getLoadId(), unheard -> {})
                    .accept(result);
        }

        @Override
        public void close() {
            workers.values().remove(this);
        }
    }
}
