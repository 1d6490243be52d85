package io.paraload.worker;

import com.google.protobuf.ByteString;
import io.paraload.codec.internal.ColumnCodec;
import io.paraload.codec.internal.RecordCodec;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.format.ServerInput;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.RowBatch;
import io.paraload.worker.store.Activity;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.LoadTransaction;
import io.paraload.worker.store.Records;
import io.paraload.worker.store.Row;
import io.paraload.worker.store.StoreException;
import io.paraload.worker.store.TaskClock;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** What pdload does with one RDAREA's records: each is converted and stored, or sent back as a reject. */
final class Pipeline implements Row, Records {
    private static final int REJECT_FRAME_BYTES = 64 << 10;

    /** A frame that is not full goes after this long, so that the command can show the rejects as they come. */
    private static final long REJECT_DELAY_NANOS = 500_000_000;

    private final Task task;
    private final InboundStream.Replies replies;
    private final RowDecoder decoder;
    private final long[] rejectedByPartition;
    private final Rejects.Builder rejects = Rejects.newBuilder();
    private final Result.Ready.Builder ready = Result.Ready.newBuilder();
    private final TaskClock clock;
    private final WorkerCounters counters;
    private long rejectsSentNanos = System.nanoTime();
    private long countedRejects;
    private int rejectBytes;
    private long loadedCount;
    private long rejectedCount;
    private long cutCount;

    private byte[] bytes = new byte[0];
    private int recordStart;
    private int recordEnd;
    private long line;

    Pipeline(Task task, InboundStream.Replies replies, ServerInput server, TaskClock clock, WorkerCounters counters) {
        this.clock = clock;
        this.counters = counters;
        this.rejectedByPartition = new long[task.getPartitionsCount()];
        this.task = task;
        this.replies = replies;
        this.decoder = RecordCodec.of(task).newDecoder(ColumnCodec.read(task, ColumnSpec::getLabel), server);
    }

    /** Leaves the rows in a transaction that awaits the decision. */
    Result.Ready run(BackEnd.Lease lease, Inbox inbox)
            throws SQLException, IOException, StoreException, InterruptedException {
        try (LoadTransaction transaction =
                lease.begin(task, ColumnCodec.read(task, ColumnSpec::getName), this, clock)) {
            for (RowBatch next = take(inbox); next != null; next = take(inbox)) {
                try (RowBatch batch = next) {
                    long rowsBefore = loadedCount + rejectedCount;
                    store(batch, transaction);
                    counters.addBatch(loadedCount + rejectedCount - rowsBefore, batch.length());
                }
                if (rejectBytes > 0 && System.nanoTime() - rejectsSentNanos >= REJECT_DELAY_NANOS) {
                    sendRejects();
                }
            }
            transaction.flush();
            sendRejects();
            if (loadedCount + rejectedCount != inbox.sentRowCount()) {
                throw new IllegalStateException("%d rows were sent, but %d were loaded and %d rejected"
                        .formatted(inbox.sentRowCount(), loadedCount, rejectedCount));
            }
            transaction.prepare(loadedCount);
            ready.mergeFrom(transaction.findings());
            for (int i = 0; i < Math.min(rejectedByPartition.length, ready.getSharesCount()); i++) {
                ready.setShares(i, ready.getShares(i).toBuilder().setRowsRejected(rejectedByPartition[i]));
            }
            return ready.setRowsRejected(rejectedCount)
                    .setValuesCut(cutCount)
                    .setPath(transaction.path())
                    .setPathReason(transaction.pathReason())
                    .build();
        }
    }

    private @Nullable RowBatch take(Inbox inbox) throws IOException, InterruptedException {
        clock.turnTo(Activity.WAITING);
        RowBatch batch = inbox.take();
        clock.turnTo(batch == null ? Activity.FINISHING : Activity.CONVERTING);
        return batch;
    }

    private void store(RowBatch batch, LoadTransaction transaction)
            throws SQLException, IOException, InterruptedException {
        bytes = batch.bytes();
        while (batch.nextRow()) {
            recordStart = batch.recordStart();
            recordEnd = batch.recordEnd();
            line = batch.lineNumber();
            if (transaction.add(batch.partitionIndex(), this)) {
                loadedCount++;
                if (cutCount == 0 && decoder.cutCount() > 0) {
                    ready.setFirstCutLine(line).setFirstCutColumn(decoder.cutColumn());
                }
                cutCount += decoder.cutCount();
                if (decoder.cutCount() > 0 && task.getWarnsOfCuts()) {
                    warnOfCuts();
                }
            } else {
                reject(batch.partitionIndex(), line, record(), decoder.explain(bytes, recordStart, recordEnd));
            }
        }
    }

    @Override
    public boolean writeTo(RowWriter out) {
        return decoder.decode(bytes, recordStart, recordEnd, out);
    }

    @Override
    public long line() {
        return line;
    }

    @Override
    public ByteBuffer record() {
        return decoder.original(bytes, recordStart, recordEnd);
    }

    @Override
    public void refuse(int partitionIndex, long rowLine, ByteBuffer record, RowFault fault) throws IOException {
        loadedCount--;
        try {
            reject(partitionIndex, rowLine, record, fault);
        } catch (InterruptedException stopped) {
            throw new InterruptedIOException();
        }
    }

    private void reject(int partitionIndex, long rowLine, ByteBuffer record, RowFault fault)
            throws IOException, InterruptedException {
        rejectedByPartition[partitionIndex]++;
        Reject.Builder builder = Reject.newBuilder()
                .setLine(rowLine)
                .setErrorNumber(fault.errorNumber())
                .setColumn(fault.column())
                .setCause(fault.cause());
        if (rejectedCount++ < task.getSavedRejectLimit()) {
            builder.setRecord(ByteString.copyFrom(record));
        }
        add(builder.build());
    }

    private void warnOfCuts() throws IOException, InterruptedException {
        for (String column : decoder.cutStrings()) {
            add(Reject.newBuilder()
                    .setLine(line)
                    .setErrorNumber(RowFault.OVERLONG)
                    .setColumn(column)
                    .setCause("the value was cut to fit the column")
                    .setWarning(true)
                    .build());
        }
    }

    private void add(Reject reject) throws IOException, InterruptedException {
        rejects.addRejects(reject);
        rejectBytes += reject.getSerializedSize();
        if (rejectBytes >= REJECT_FRAME_BYTES) {
            sendRejects();
        }
    }

    private void sendRejects() throws IOException, InterruptedException {
        if (rejectBytes > 0) {
            replies.send(rejects.build());
            rejects.clear();
            rejectBytes = 0;
            rejectsSentNanos = System.nanoTime();
            counters.addRejects(rejectedCount - countedRejects);
            countedRejects = rejectedCount;
        }
    }
}
