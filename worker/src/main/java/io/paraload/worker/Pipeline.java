package io.paraload.worker;

import com.google.protobuf.ByteString;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.CsvFormat;
import io.paraload.format.CsvRowDecoder;
import io.paraload.format.DatDialect;
import io.paraload.format.DatRowDecoder;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.format.ServerInput;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.CsvSpec;
import io.paraload.protocol.message.DatFormat;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.RowBatch;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.LoadTransaction;
import io.paraload.worker.store.Records;
import io.paraload.worker.store.Row;
import io.paraload.worker.store.StoreException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;

/** What pdload does with one RDAREA's records: each is converted and stored, or sent back as a reject. */
final class Pipeline implements Row, Records {
    private static final int REJECT_FRAME_BYTES = 64 << 10;

    private final Task task;
    private final InboundStream.Replies replies;
    private final RowDecoder decoder;
    private final long[] rejectedByPartition;
    private final Rejects.Builder rejects = Rejects.newBuilder();
    private final Result.Ready.Builder ready = Result.Ready.newBuilder();
    private int rejectBytes;
    private long loadedCount;
    private long rejectedCount;
    private long cutCount;

    private byte[] bytes = new byte[0];
    private int recordStart;
    private int recordEnd;
    private long line;

    Pipeline(Task task, InboundStream.Replies replies, ServerInput server) {
        this.rejectedByPartition = new long[task.getPartitionsCount()];
        this.task = task;
        this.replies = replies;
        DatFormat format = task.getDat();
        DatDialect dialect = new DatDialect(
                TextEncoding.valueOf(format.getEncoding()),
                (byte) format.getSeparator(),
                format.getExtended(),
                (byte) format.getEnclosure(),
                format.getDecimalsInIntegers());
        List<Column> columns = columns(task, ColumnSpec::getLabel);
        this.decoder = task.hasCsv()
                ? new CsvRowDecoder(
                        csvFormat(task.getCsv(), dialect),
                        columns,
                        server,
                        !task.getCsv().getTextReason().isEmpty())
                : new DatRowDecoder(dialect, columns);
    }

    private static CsvFormat csvFormat(CsvSpec csv, DatDialect dialect) {
        List<CsvFormat.Field> fields = csv.getFieldsList().stream()
                .map(field -> new CsvFormat.Field(
                        CsvFormat.Use.valueOf(field.getUse()),
                        DateOrder.valueOf(field.getDateOrder()),
                        NumberStyle.valueOf(field.getNumberStyle())))
                .toList();
        return new CsvFormat(dialect, fields, csv.getNullText(), csv.getSkipsEmptyRows());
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

    /** Leaves the rows in a transaction that awaits the decision. */
    Result.Ready run(BackEnd.Lease lease, Inbox inbox)
            throws SQLException, IOException, StoreException, InterruptedException {
        try (LoadTransaction transaction = lease.begin(task, columns(task, ColumnSpec::getName), this)) {
            for (RowBatch next = inbox.take(); next != null; next = inbox.take()) {
                try (RowBatch batch = next) {
                    store(batch, transaction);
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
        return ByteBuffer.wrap(bytes, recordStart, recordEnd - recordStart);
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
