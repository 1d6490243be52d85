package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.Notice;
import io.paraload.protocol.Network;
import io.paraload.protocol.queue.TaskQueue;
import java.util.function.Consumer;

/** What one command's load is given, whatever its target. */
public record LoadContext(
        LoadRequest request, TaskQueue queue, Network network, Cancellation cancellation, Consumer<Notice> notices) {}
