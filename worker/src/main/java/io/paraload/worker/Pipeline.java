package io.paraload.worker;

import com.google.protobuf.ByteString;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.DatDialect;
import io.paraload.format.DatRowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.DatFormat;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.RowBatch;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.LoadTransaction;
import io.paraload.worker.store.Row;
import io.paraload.worker.store.StoreException;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;

/** What pdload does with one RDAREA's records: each is converted and stored, or sent back as a reject. */
final class Pipeline implements Row {
    private static final int REJECT_FRAME_BYTES = 64 << 10;

    private final Task task;
    private final InboundStream.Replies replies;
    private final DatRowDecoder decoder;
    private final Rejects.Builder rejects = Rejects.newBuilder();
    private final Result.Ready.Builder ready = Result.Ready.newBuilder();
    private int rejectBytes;
    private long loadedCount;
    private long rejectedCount;
    private long cutCount;

    private byte[] bytes = new byte[0];
    private int recordStart;
    private int recordEnd;

    Pipeline(Task task, InboundStream.Replies replies) {
        this.task = task;
        this.replies = replies;
        DatFormat format = task.getDat();
        DatDialect dialect = new DatDialect(
                TextEncoding.valueOf(format.getEncoding()),
                (byte) format.getSeparator(),
                format.getExtended(),
                (byte) format.getEnclosure(),
                format.getDecimalsInIntegers());
        this.decoder = new DatRowDecoder(dialect, columns(task, ColumnSpec::getLabel));
    }

    private static List<Column> columns(Task task, Function<ColumnSpec, String> naming) {
        return task.getColumnsList().stream()
                .map(spec -> {
                    ColumnType type =
                            new ColumnType(TypeKind.valueOf(spec.getKind()), spec.getLength(), spec.getScale());
                    Constant defaultValue = spec.hasDefaultText() ? Constant.parse(type, spec.getDefaultText()) : null;
                    return new Column(naming.apply(spec), type, spec.getNotNull(), defaultValue);
                })
                .toList();
    }

    /** Leaves the rows in a prepared transaction. */
    Result.Ready run(BackEnd.Lease lease, Inbox inbox)
            throws SQLException, IOException, StoreException, InterruptedException {
        try (LoadTransaction transaction = lease.begin(task, columns(task, ColumnSpec::getName))) {
            for (RowBatch next = inbox.take(); next != null; next = inbox.take()) {
                try (RowBatch batch = next) {
                    store(batch, transaction);
                }
            }
            sendRejects();
            if (loadedCount + rejectedCount != inbox.sentRowCount()) {
                throw new IllegalStateException("%d rows were sent, but %d were loaded and %d rejected"
                        .formatted(inbox.sentRowCount(), loadedCount, rejectedCount));
            }
            transaction.prepare(loadedCount);
            return ready.setRowsLoaded(loadedCount)
                    .setRowsRejected(rejectedCount)
                    .setValuesCut(cutCount)
                    .setPath(transaction.path())
                    .setPathReason(transaction.pathReason())
                    .build();
        }
    }

    private void store(RowBatch batch, LoadTransaction transaction)
            throws SQLException, IOException, InterruptedException {
        bytes = batch.bytes();
        while (batch.nextRow()) {
            recordStart = batch.recordStart();
            recordEnd = batch.recordEnd();
            if (transaction.add(batch.partitionIndex(), this)) {
                loadedCount++;
                if (cutCount == 0 && decoder.cutCount() > 0) {
                    ready.setFirstCutLine(batch.lineNumber()).setFirstCutColumn(decoder.cutColumn());
                }
                cutCount += decoder.cutCount();
            } else {
                reject(batch.lineNumber());
            }
        }
    }

    @Override
    public boolean writeTo(RowWriter out) {
        return decoder.decode(bytes, recordStart, recordEnd, out);
    }

    private void reject(long line) throws IOException, InterruptedException {
        RowFault fault = decoder.explain(bytes, recordStart, recordEnd);
        Reject.Builder builder = Reject.newBuilder()
                .setLine(line)
                .setErrorNumber(fault.errorNumber())
                .setColumn(fault.column())
                .setCause(fault.cause());
        if (rejectedCount++ < task.getSavedRejectLimit()) {
            builder.setRecord(ByteString.copyFrom(bytes, recordStart, recordEnd - recordStart));
        }
        Reject reject = builder.build();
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
        }
    }
}
