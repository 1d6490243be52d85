package io.paraload.worker;

import io.paraload.codec.internal.ColumnCodec;
import io.paraload.codec.internal.RecordCodec;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.stream.RowBatch;
import io.paraload.worker.store.Activity;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.LoadTransaction;
import io.paraload.worker.store.StoreException;
import io.paraload.worker.store.TaskClock;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What pdload does with one RDAREA's records: each is converted and stored, or sent back as a reject. While cores are
 * free, other threads convert the batches that are waiting. The task's thread stores them all, in the order of their arrival.
 */
final class Pipeline {
    /** What the task's thread converts before it stores, which is then still in the core's cache. */
    private static final int OWN_SLICE_BYTES = 128 << 10;

    /** Enough for all of a usual batch. */
    private static final int AHEAD_SLICE_BYTES = 3 << 19;

    /** After this long without use, the buffers for converting ahead are dropped. */
    private static final long SPARE_MILLIS = 200;

    private record Ahead(Conversion conversion, FutureTask<Boolean> work) {}

    private final Task task;
    private final ServerInput server;
    private final TaskClock clock;
    private final ConversionThreads threads;
    private final RowOutcomes outcomes;
    private final Conversion own;
    private final Deque<Ahead> ahead = new ArrayDeque<>();
    private final Deque<Conversion> spares = new ArrayDeque<>();
    private long lastAheadNanos;

    Pipeline(Task task, RowOutcomes outcomes, ServerInput server, TaskClock clock, ConversionThreads threads) {
        this.task = task;
        this.outcomes = outcomes;
        this.server = server;
        this.clock = clock;
        this.threads = threads;
        this.own = newConversion();
    }

    private Conversion newConversion() {
        RowDecoder decoder = RecordCodec.of(task).newDecoder(ColumnCodec.read(task, ColumnSpec::getLabel), server);
        return new Conversion(decoder, outcomes, task.getWarnsOfCuts());
    }

    /** Leaves the rows in a transaction that awaits the decision. */
    Result.Ready run(BackEnd.Lease lease, Inbox inbox)
            throws SQLException, IOException, StoreException, InterruptedException {
        threads.noteBusy(true);
        try (LoadTransaction transaction = lease.begin(task, ColumnCodec.read(task, ColumnSpec::getName), own, clock)) {
            storeAll(inbox, transaction);
            spares.clear();
            transaction.flush();
            outcomes.end(inbox.sentRowCount());
            transaction.prepare(outcomes.loadedCount());
            return outcomes.joinedWith(transaction.findings())
                    .setPath(transaction.path())
                    .setPathReason(transaction.pathReason())
                    .build();
        } finally {
            threads.noteBusy(false);
            own.close();
            ahead.forEach(abandoned -> abandoned.conversion().close());
        }
    }

    private void storeAll(Inbox inbox, LoadTransaction transaction)
            throws SQLException, IOException, InterruptedException {
        for (RowBatch batch = take(inbox); batch != null; batch = take(inbox)) {
            own.begin(batch, transaction);
            convertAhead(inbox, transaction);
            threads.convert(own, OWN_SLICE_BYTES);
            storeRest(own);
            for (Ahead next = ahead.peek(); next != null; next = ahead.peek()) {
                convertAhead(inbox, transaction);
                await(next.work());
                storeRest(next.conversion());
                spares.push(ahead.remove().conversion());
                convertAhead(inbox, transaction);
            }
        }
    }

    private void storeRest(Conversion conversion) throws SQLException, IOException, InterruptedException {
        while (!conversion.store()) {
            threads.convert(conversion, OWN_SLICE_BYTES);
        }
    }

    /** The checksum of {@code --verify} is summed on one thread. */
    private void convertAhead(Inbox inbox, LoadTransaction transaction) throws IOException, InterruptedException {
        int wanted = task.getVerify() ? 0 : threads.batchesAhead();
        while (ahead.size() < wanted && inbox.hasBatch()) {
            Conversion conversion = spares.isEmpty() ? newConversion() : spares.pop();
            conversion.begin(Objects.requireNonNull(inbox.take()), transaction);
            FutureTask<Boolean> work = new FutureTask<>(() -> conversion.convert(AHEAD_SLICE_BYTES), true);
            ahead.add(new Ahead(conversion, work));
            threads.offer(work);
            lastAheadNanos = System.nanoTime();
        }
    }

    private static void await(FutureTask<Boolean> work) throws InterruptedException {
        work.run();
        try {
            work.get();
        } catch (ExecutionException failure) {
            if (failure.getCause() instanceof Error error) {
                throw error;
            }
            throw failure.getCause() instanceof RuntimeException known ? known : new IllegalStateException(failure);
        }
    }

    private @Nullable RowBatch take(Inbox inbox) throws IOException, InterruptedException {
        clock.turnTo(Activity.WAITING);
        boolean waits = !inbox.hasBatch();
        if (waits) {
            threads.noteBusy(false);
        }
        try {
            if (!spares.isEmpty()) {
                inbox.awaitBatch(SPARE_MILLIS);
                if (System.nanoTime() - lastAheadNanos >= TimeUnit.MILLISECONDS.toNanos(SPARE_MILLIS)) {
                    spares.clear();
                }
            }
            RowBatch batch = inbox.take();
            clock.turnTo(batch == null ? Activity.FINISHING : Activity.CONVERTING);
            return batch;
        } finally {
            if (waits) {
                threads.noteBusy(true);
            }
        }
    }
}
