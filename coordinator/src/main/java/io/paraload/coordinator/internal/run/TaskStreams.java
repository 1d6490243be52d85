package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.internal.reject.ErrorFiles;
import io.paraload.coordinator.internal.reject.RejectSpool;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Tally;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.stream.RowLink;
import io.paraload.protocol.stream.WorkerLink;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One pass's row streams, one for each of its tasks, over one link to each worker. All are open before the first row.
 * Rows for an RDAREA that has no stream, or whose link is closed, are dropped: that task cannot become ready.
 */
final class TaskStreams implements RowSink {
    private final RowLink.Maker sender;
    private final ErrorFiles errorFiles;
    private final @Nullable RejectSpool unrouted;
    private final Mailbox mailbox;
    private final RowCountNotices progress;
    private final LoadRecorder meter;
    private final Map<String, Link> byAddress = new LinkedHashMap<>();
    private final Map<String, String> unreachable = new HashMap<>();
    private final @Nullable RowLink[] byRdarea;

    /** Only the RDAREAs of this pass have one: the others' rejects are known from an earlier pass or load. */
    private final @Nullable RejectSpool[] withheld;

    private volatile @Nullable StoreListener stores;

    /** Without {@code unrouted}, an earlier pass has those rejects. */
    TaskStreams(
            RowLink.Maker sender,
            int rdareaCount,
            ErrorFiles errorFiles,
            @Nullable RejectSpool unrouted,
            Mailbox mailbox,
            RowCountNotices progress,
            LoadRecorder meter) {
        this.meter = meter;
        this.progress = progress;
        this.sender = sender;
        this.errorFiles = errorFiles;
        this.unrouted = unrouted;
        this.mailbox = mailbox;
        this.byRdarea = new RowLink[rdareaCount];
        this.withheld = new RejectSpool[rdareaCount];
    }

    /** Hears where readers can send each task's rows. For any thread. */
    interface StoreListener {
        void onOpened(Task task, Result.Accepted where);

        void onPeerToken(int taskIndex, ReadMessage offer);

        void onLost(int taskIndex);
    }

    /** Before the first row. Even a task that never starts must have them, or dataerr could miss a bad row. */
    void keepRejectsOf(List<Task> tasks) {
        tasks.forEach(task -> withheld[task.getIndex()] = errorFiles.withheldFrom(task.getIndex()));
    }

    /** Before any stream is opened. */
    void tell(StoreListener listener) {
        stores = listener;
    }

    /** The spool is the attempt's own, so that a late reject cannot count for the next. */
    private record Stream(TaskId task, RejectSpool rejects) {}

    private final class Link implements WorkerLink.Listener {
        final Map<Integer, Stream> streams = new ConcurrentHashMap<>();
        final String worker;
        final RowLink link;
        private volatile @Nullable String loss;

        Link(String worker, Result.Accepted where) throws IOException {
            this.worker = worker;
            this.link = sender.connect(where.getHost(), where.getPort(), where.getTls(), this);
        }

        @Override
        public void onRejects(int stream, Rejects rejects) {
            try {
                for (Reject reject : rejects.getRejectsList()) {
                    Objects.requireNonNull(streams.get(stream)).rejects().add(reject);
                }
                checkExcess();
            } catch (IOException failure) {
                mailbox.fail(ErrorFiles.unwritable(failure));
            }
        }

        @Override
        public void onDrained(int stream) {
            TaskId task = Objects.requireNonNull(streams.get(stream)).task();
            mailbox.post(state -> state.onDrained(task, mailbox.nowMillis()));
        }

        @Override
        public void onMessage(int stream, ReadMessage message) {
            Optional.ofNullable(stores).ifPresent(listener -> listener.onPeerToken(stream, message));
        }

        @Override
        public void onClosed(String cause) {
            loss = "lost " + worker + ": " + cause;
            streams.forEach(this::reportIfLost);
        }

        void reportIfLost(int index, Stream stream) {
            String cause = loss;
            if (cause != null) {
                mailbox.post(state -> state.onWorkerLost(stream.task(), cause));
                Optional.ofNullable(stores).ifPresent(listener -> listener.onLost(index));
            }
        }
    }

    void open(Task task, Result.Accepted where) {
        String address = where.getHost() + ":" + where.getPort();
        if (!byAddress.containsKey(address) && !unreachable.containsKey(address)) {
            String worker = "the worker of " + task.getServer() + " at " + address;
            try {
                byAddress.put(address, new Link(worker, where));
            } catch (IOException failure) {
                unreachable.put(address, "cannot reach " + worker + ": " + failure.getMessage());
            }
        }
        Link link = byAddress.get(address);
        if (link == null) {
            mailbox.post(state -> state.onWorkerLost(task.getId(), Objects.requireNonNull(unreachable.get(address))));
            return;
        }
        Stream stream = new Stream(task.getId(), errorFiles.ofRdarea(task.getIndex()));
        link.streams.put(task.getIndex(), stream);
        Optional.ofNullable(stores).ifPresent(listener -> listener.onOpened(task, where));
        link.reportIfLost(task.getIndex(), stream);
        byRdarea[task.getIndex()] = link.link;
        link.link.open(
                task.getIndex(),
                StreamOpen.newBuilder()
                        .setTask(task.getId())
                        .setToken(where.getToken())
                        .setWantsPeers(stores != null && where.getTakesPeers())
                        .build());
    }

    void start(int rdareaIndex) {
        RowLink link = byRdarea[rdareaIndex];
        if (link != null) {
            link.start(rdareaIndex);
        }
    }

    void end(Tally tally) {
        for (int index = 0; index < byRdarea.length; index++) {
            RowLink link = byRdarea[index];
            if (link != null) {
                link.end(index, tally.rowsSent(index));
            }
        }
    }

    void close() {
        byAddress.values().forEach(link -> link.link.close());
    }

    @Override
    public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {
        RowLink link = byRdarea[rdareaIndex];
        if (link != null) {
            link.addRows(rdareaIndex, firstLine, rows, offset, length);
        }
    }

    @Override
    public void reject(Reject reject) throws IOException {
        add(reject, unrouted);
    }

    @Override
    public void reject(int rdareaIndex, Reject reject) throws IOException {
        add(reject, withheld[rdareaIndex]);
    }

    private void add(Reject reject, @Nullable RejectSpool spool) throws IOException {
        if (spool != null) {
            spool.add(reject);
            checkExcess();
        }
    }

    /** It looks again on the load's thread, since by then the pass may have been retracted. */
    private void checkExcess() {
        if (errorFiles.takeExcess().isPresent()) {
            mailbox.post(state -> errorFiles.excess().ifPresent(state::fail));
        }
    }

    @Override
    public void noteRead(long rowCount) {
        progress.note(rowCount);
    }

    @Override
    public void flush() throws InterruptedException {
        long startNanos = System.nanoTime();
        try {
            for (Link link : byAddress.values()) {
                link.link.flush();
            }
        } finally {
            meter.onChunk(System.nanoTime() - startNanos);
        }
    }
}
