package io.paraload.reader.internal;

import io.paraload.protocol.internal.Address;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.queue.KafkaTaskQueue;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.RowReceiver;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A worker that only reads. It holds nothing that a load needs, so it may stop at any moment. */
public final class StandaloneReader implements AutoCloseable {
    private final RowReceiver receiver;
    private final Address address;
    private volatile @Nullable Reader reader;
    private volatile TaskQueue.@Nullable WorkerEnd queue;

    private StandaloneReader(ReaderSettings settings, Address bound, String advertised) throws IOException {
        this.receiver = RowReceiver.listen(
                bound.host(),
                bound.port(),
                settings.network(),
                (open, replies) -> Optional.ofNullable(reader).flatMap(ready -> ready.open(open, replies)));
        this.address = Address.advertised(advertised, bound.host(), receiver.port());
    }

    /** Returns once it hears read tasks. */
    public static StandaloneReader start(
            ReaderSettings settings, Address bound, String advertised, KafkaTaskQueue queue)
            throws IOException, QueueException {
        StandaloneReader started = new StandaloneReader(settings, bound, advertised);
        Reader reader = new Reader(settings, started.address, (open, replies) -> Optional.empty());
        started.reader = reader;
        try {
            started.queue = queue.follow(new TaskQueue.WorkerListener() {
                @Override
                public void onTask(Task task, TaskQueue.WorkerEnd replies) {}

                @Override
                public void onDecision(Decision decision) {
                    TaskQueue.WorkerEnd replies = started.queue;
                    if (decision.hasRead() && replies != null) {
                        reader.answer(decision.getRead()).ifPresent(replies::publish);
                    }
                }
            });
        } catch (QueueException failure) {
            started.close();
            throw failure;
        }
        return started;
    }

    public Address address() {
        return address;
    }

    @Override
    public void close() {
        receiver.close();
        Optional.ofNullable(queue).ifPresent(TaskQueue.WorkerEnd::close);
    }
}
