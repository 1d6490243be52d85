package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.Notice;
import io.paraload.protocol.Network;
import io.paraload.protocol.queue.TaskQueue;
import java.util.function.Consumer;

/** What one command's load is given, whatever its target. */
public final class LoadContext {
    private final TaskQueue queue;
    private final Network network;
    private final Cancellation cancellation;
    private final Consumer<Notice> notices;
    private volatile LoadRequest request;

    public LoadContext(
            LoadRequest request,
            TaskQueue queue,
            Network network,
            Cancellation cancellation,
            Consumer<Notice> notices) {
        this.request = request;
        this.queue = queue;
        this.network = network;
        this.cancellation = cancellation;
        this.notices = notices;
    }

    /** Its files are those that the user has named, until {@link LoadInputs} has listed them. */
    public LoadRequest request() {
        return request;
    }

    void replaceRequest(LoadRequest listed) {
        request = listed;
    }

    public TaskQueue queue() {
        return queue;
    }

    public Network network() {
        return network;
    }

    public Cancellation cancellation() {
        return cancellation;
    }

    public Consumer<Notice> notices() {
        return notices;
    }
}
