package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.split.BulkInputStream;
import io.paraload.protocol.Network;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.RowSender;
import io.paraload.protocol.stream.WorkerLink;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An input file on a back end's host, which a worker there reads for us. For one thread at a time. */
public final class RemoteFile extends BulkInputStream implements WorkerLink.Listener {
    private static final int PIECES_AHEAD = 8;
    private static final int REPUBLISH_SECONDS = 3;

    private final BlockingQueue<Reject> pieces = new LinkedBlockingQueue<>();
    private final RowSender sender;
    private final String server;
    private final WorkerLink link;
    private ByteBuffer piece = ByteBuffer.allocate(0);
    private @Nullable Reject last;

    public RemoteFile(TaskQueue queue, Network network, String server, Path file) throws IOException {
        Task task = Task.newBuilder()
                .setId(TaskId.newBuilder()
                        .setLoadId(UUID.randomUUID().toString())
                        .setAttempt(1))
                .setVersion(Protocol.FORMATS_VERSION)
                .setServer(server)
                .setInputFile(file.toString())
                .build();
        Result.Accepted where = awaitAcceptance(queue, task, network.timeouts().answer());
        this.server = server;
        this.sender = new RowSender(network);
        try {
            this.link = sender.connect(where.getHost(), where.getPort(), where.getTls(), this);
        } catch (IOException failure) {
            sender.close();
            throw failure;
        }
        link.open(
                0,
                StreamOpen.newBuilder()
                        .setTask(task.getId())
                        .setToken(where.getToken())
                        .build());
        for (int i = 0; i < PIECES_AHEAD; i++) {
            askForOne();
        }
    }

    private static Result.Accepted awaitAcceptance(TaskQueue queue, Task task, Duration patience) throws IOException {
        BlockingQueue<Result> results = new LinkedBlockingQueue<>();
        try (TaskQueue.CoordinatorEnd end = queue.coordinate(task.getId().getLoadId(), results::add, failure -> {})) {
            for (long waited = 0; waited < patience.toSeconds(); waited += REPUBLISH_SECONDS) {
                end.publish(task);
                Result result = results.poll(REPUBLISH_SECONDS, TimeUnit.SECONDS);
                if (result != null && result.hasFailed()) {
                    throw new IOException(result.getFailed().getCause());
                }
                if (result != null) {
                    return result.getAccepted();
                }
            }
            throw new IOException(
                    "no worker of " + task.getServer() + " answered within " + patience.toSeconds() + " s; see pdls");
        } catch (QueueException failure) {
            throw new IOException(failure.getMessage(), failure);
        } catch (InterruptedException stopped) {
            throw new InterruptedIOException();
        }
    }

    private void askForOne() throws IOException {
        try {
            link.addRows(0, 0, new byte[0], 0, 0);
            link.flush();
        } catch (InterruptedException stopped) {
            throw new InterruptedIOException();
        }
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        if (!piece.hasRemaining() && last == null) {
            takePiece();
        }
        if (last != null && !last.getCause().isEmpty()) {
            throw new IOException("on " + server + ", " + last.getCause());
        }
        int count = Math.min(length, piece.remaining());
        piece.get(bytes, offset, count);
        return last != null ? -1 : count;
    }

    /** The link gives up on a silent worker, so this wait ends. */
    private void takePiece() throws IOException {
        try {
            Reject next = pieces.take();
            piece = next.getRecord().asReadOnlyByteBuffer();
            last = piece.hasRemaining() ? null : next;
            askForOne();
        } catch (InterruptedException stopped) {
            throw new InterruptedIOException();
        }
    }

    @Override
    public void onRejects(int stream, Rejects rejects) {
        pieces.addAll(rejects.getRejectsList());
    }

    @Override
    public void onDrained(int stream) {}

    @Override
    public void onClosed(String cause) {
        pieces.add(Reject.newBuilder().setCause("the worker was lost: " + cause).build());
    }

    @Override
    public void close() {
        sender.close();
    }
}
