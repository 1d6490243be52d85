package io.paraload.coordinator;

import io.paraload.coordinator.split.RowSink;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.stream.RowSender;
import io.paraload.protocol.stream.WorkerLink;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** A load's row streams, one for each task, over one link to each worker. All are open before the first row. */
final class TaskStreams implements RowSink {
    /** Called on the links' thread. */
    interface Listener {
        void onDrained(int taskIndex);

        void onWorkerLost(List<Integer> taskIndexes, String cause);

        void onFailure(LoadFailure failure);
    }

    private final RowSender sender;
    private final ErrorFiles errorFiles;
    private final Listener listener;
    private final Map<String, Link> byAddress = new LinkedHashMap<>();
    private final WorkerLink[] byTask;

    TaskStreams(RowSender sender, int taskCount, ErrorFiles errorFiles, Listener listener) {
        this.sender = sender;
        this.errorFiles = errorFiles;
        this.listener = listener;
        this.byTask = new WorkerLink[taskCount];
    }

    private final class Link implements WorkerLink.Listener {
        final List<Integer> taskIndexes = new CopyOnWriteArrayList<>();
        final String worker;
        final WorkerLink link;

        Link(String worker, Result.Accepted where) throws IOException {
            this.worker = worker;
            this.link = sender.connect(where.getHost(), where.getPort(), this);
        }

        @Override
        public void onRejects(int stream, Rejects rejects) {
            try {
                for (Reject reject : rejects.getRejectsList()) {
                    errorFiles.ofRdarea(stream).add(reject);
                }
            } catch (IOException failure) {
                listener.onFailure(ErrorFiles.unwritable(failure));
            }
        }

        @Override
        public void onDrained(int stream) {
            listener.onDrained(stream);
        }

        @Override
        public void onClosed(String cause) {
            listener.onWorkerLost(taskIndexes, "lost " + worker + ": " + cause + "; see pdls and the worker's log");
        }
    }

    void open(Task task, Result.Accepted where) throws IOException {
        String address = where.getHost() + ":" + where.getPort();
        Link link = byAddress.get(address);
        if (link == null) {
            String worker = "the worker of " + task.getServer() + " at " + address;
            try {
                link = new Link(worker, where);
            } catch (IOException failure) {
                throw new IOException("cannot reach " + worker + ": " + failure.getMessage(), failure);
            }
            byAddress.put(address, link);
        }
        link.taskIndexes.add(task.getIndex());
        byTask[task.getIndex()] = link.link;
        link.link.open(
                task.getIndex(),
                StreamOpen.newBuilder()
                        .setTask(task.getId())
                        .setToken(where.getToken())
                        .build());
    }

    void start(int taskIndex) {
        byTask[taskIndex].start(taskIndex);
    }

    void end(int taskIndex, long rowCount) {
        byTask[taskIndex].end(taskIndex, rowCount);
    }

    @Override
    public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {
        byTask[rdareaIndex].addRows(rdareaIndex, firstLine, rows, offset, length);
    }

    @Override
    public void reject(Reject reject) throws IOException {
        errorFiles.unrouted().add(reject);
    }

    @Override
    public void flush() throws InterruptedException {
        for (Link link : byAddress.values()) {
            if (!link.link.flush()) {
                throw new InterruptedException("a link is closed, and its listener says why");
            }
        }
    }
}
