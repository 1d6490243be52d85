package io.paraload.reader.internal;

import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.parquet.Footer;
import io.paraload.coordinator.internal.parquet.ParquetRecords;
import io.paraload.coordinator.internal.parquet.ParquetSource;
import io.paraload.coordinator.internal.range.ReadPlanner;
import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.coordinator.split.BulkInputStream;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.Layout;
import io.paraload.coordinator.split.RangeSplitter;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.format.ServerInput;
import io.paraload.protocol.message.RangeOrder;
import io.paraload.protocol.message.RangeProgress;
import io.paraload.protocol.message.RangeReport;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.stream.InboundStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one range, sends its rows and rejects, and says how that went. Any thread may stop it. */
final class RangeRun implements RowSink {
    private static final Logger LOG = LoggerFactory.getLogger(RangeRun.class);
    private static final int REJECT_FRAME_BYTES = 64 << 10;

    /** What a session's ranges share. */
    record Context(
            ReadPlan plan,
            Layout layout,
            List<InputFile> files,
            PeerLinks peers,
            ServerValues values,
            IntSupplier progressMillis) {}

    /** The file could not be fetched, as opposed to bytes that cannot be decoded. */
    private static final class FetchFailure extends IOException {
        private static final long serialVersionUID = 1;

        FetchFailure(IOException cause) {
            super(InputFile.describe(cause), cause);
        }
    }

    private final Context context;
    private final RangeOrder order;
    private final InboundStream.Replies replies;
    private final InputFile file;
    private final Rejects.Builder rejects = Rejects.newBuilder();
    private final AtomicLong fetchedBytes = new AtomicLong();
    private volatile @Nullable FetchFailure fetchFailure;
    private volatile boolean cancelled;
    private volatile boolean abandoned;
    private @Nullable RangeSplitter splitter;
    private int rejectBytes;
    private long blockedNanos;
    private long bytesSaved;
    private volatile long notedNanos = System.nanoTime();
    private long progressNanos = System.nanoTime();

    RangeRun(Context context, RangeOrder order, InboundStream.Replies replies) {
        this.context = context;
        this.order = order;
        this.replies = replies;
        this.file = context.files().get(order.getFile());
    }

    /** It stops after a chunk, so that its report says where the range begins. */
    void cancel() {
        cancelled = true;
    }

    /** Nobody waits for its report. */
    void abandon() {
        abandoned = true;
        cancelled = true;
    }

    RangeReport read() {
        RangeReport.Builder stop = RangeReport.newBuilder();
        PlannedReading reading =
                new PlannedReading(context.plan(), context.layout().columns(), context.values(), file, order.getFile());
        try {
            split(reading).ifPresent(stop::setDamage);
            long startNanos = System.nanoTime();
            if (!order.getScanOnly()) {
                context.peers().awaitConfirmation();
            }
            blockedNanos += noteWaitSince(startNanos);
        } catch (InterruptedException stopped) {
            stop.setCancelled(true);
        } catch (InputException changed) {
            stop.setInputFailure(String.valueOf(changed.getMessage()));
        } catch (IOException failure) {
            explain(failure, stop);
        } catch (RuntimeException | OutOfMemoryError failure) {
            stop.setReaderFailure(describe(failure));
        }
        RangeReport.Builder report = splitter == null
                ? RangeReport.newBuilder().setRange(order.getRange()).setStart(-1)
                : splitter.report();
        context.peers().noteUnreachedIn(report);
        return report.mergeFrom(stop.build())
                .setFindings(reading.findings().toMessage())
                .setBlockedNanos(blockedNanos)
                .setBytesSaved(bytesSaved)
                .setScanOnly(order.getScanOnly())
                .build();
    }

    private Optional<String> split(PlannedReading reading) throws IOException, InputException, InterruptedException {
        if (abandoned) {
            throw new InterruptedException();
        }
        ReadPlan.File described = context.plan().getFiles(order.getFile());
        if (described.hasParquet()) {
            return splitRowGroups(reading, described);
        }
        RangeSplitter range = new RangeSplitter(context.layout(), reading.input(), order);
        splitter = range;
        boolean plain = ReadPlanner.isPlain(described);
        long expectedEnd = Math.min(order.getTo(), described.getSizeBytes()) + RangeSplitter.OVERRUN_BYTES;
        try (InputStream bytes = fetch(plain ? RangeSplitter.firstOffset(order) : 0, expectedEnd);
                InputStream text = plain
                        ? bytes
                        : CsvReading.textOf(bytes, described, reading.syntax().encoding())) {
            return range.split(text, reading.syntax(), this);
        }
    }

    /** The range takes all the records of its row groups, however many bytes those come to. */
    private Optional<String> splitRowGroups(PlannedReading reading, ReadPlan.File described)
            throws IOException, InputException, InterruptedException {
        RangeSplitter range = new RangeSplitter(
                context.layout(),
                reading.input(),
                order.toBuilder().setTo(Long.MAX_VALUE).build());
        splitter = range;
        ParquetSource source =
                ParquetSource.ofRanges(described.getSizeBytes(), InputUrl.isOne(described.getLocation()), this::fetch);
        Footer footer = Footer.of(source);
        fetchedBytes.set(0); // A range's size is that of its columns.
        ParquetRecords.Selection selection = new ParquetRecords.Selection(
                source,
                footer,
                reading.positions(),
                context.plan().getMaxRecordBytes(),
                reading.howToRaiseRecordLimit());
        try (InputStream records = new ParquetRecords(selection, order.getFrom(), order.getTo(), 1)) {
            return range.split(records, reading.syntax(), this);
        }
    }

    /** It keeps its own failures, since a decompressor would pass them off as damage. */
    private InputStream fetch(long from, long expectedEnd) throws FetchFailure {
        InputStream source;
        try {
            source = file.open(from, expectedEnd);
        } catch (IOException failure) {
            throw noted(failure);
        }
        return new BulkInputStream() {
            @Override
            public int read(byte[] bytes, int offset, int length) throws FetchFailure {
                try {
                    long startNanos = System.nanoTime();
                    int count = source.read(bytes, offset, length);
                    noteWaitSince(startNanos);
                    fetchedBytes.addAndGet(Math.max(0, count));
                    return count;
                } catch (IOException failure) {
                    throw noted(failure);
                }
            }

            @Override
            public void close() throws IOException {
                source.close();
            }
        };
    }

    /** Returns how long it was. */
    private long noteWaitSince(long startNanos) {
        long now = System.nanoTime();
        context.peers().compression().note(now - notedNanos, now - startNanos, now);
        notedNanos = now;
        return now - startNanos;
    }

    private FetchFailure noted(IOException failure) {
        FetchFailure noted = new FetchFailure(failure);
        fetchFailure = failure instanceof java.nio.channels.ClosedChannelException ? fetchFailure : noted;
        return noted;
    }

    private void explain(IOException failure, RangeReport.Builder stop) {
        try {
            file.checkUnchanged(); // If it has changed, the failure is only a symptom.
            FetchFailure ofFetch = fetchFailure;
            if (ofFetch != null) {
                stop.setReaderFailure("cannot read " + file + ": " + ofFetch.getMessage());
            } else {
                stop.setInputFailure("cannot read " + file + ": " + failure.getMessage());
            }
        } catch (InputException changed) {
            stop.setInputFailure(String.valueOf(changed.getMessage()));
        } catch (UncheckedIOException unknown) {
            stop.setReaderFailure(describe(unknown));
        }
    }

    static String describe(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            return "it ran out of memory; start it with a larger -Xmx in PARALOAD_JAVA_OPTS";
        }
        if (failure instanceof ServerInput.Unreachable || failure instanceof UncheckedIOException) {
            return String.valueOf(failure.getMessage());
        }
        LOG.warn("Reading failed", failure);
        return "it failed: " + failure + "; see its log";
    }

    @Override
    public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {
        if (!order.getScanOnly()) {
            bytesSaved += context.peers().addRows(rdareaIndex, firstLine, rows, offset, length);
        }
    }

    @Override
    public void reject(Reject reject) {
        if (!order.getScanOnly() && !context.peers().isClosed()) {
            Reject sent = context.plan().getFormat().getSavedRejectLimit() > 0
                    ? reject
                    : reject.toBuilder().clearRecord().build();
            rejects.addRejects(sent);
            rejectBytes += sent.getSerializedSize();
            if (rejectBytes >= REJECT_FRAME_BYTES) {
                sendRejects();
            }
        }
    }

    private void sendRejects() {
        try {
            if (rejectBytes > 0) {
                replies.send(rejects.build());
            }
        } catch (IOException | InterruptedException coordinatorIsGone) {
            abandon();
        }
        rejects.clear();
        rejectBytes = 0;
    }

    @Override
    public void flush() throws InterruptedException {
        long startNanos = System.nanoTime();
        sendRejects();
        context.peers().flush();
        blockedNanos += noteWaitSince(startNanos);
        long now = System.nanoTime();
        if (cancelled) {
            throw new InterruptedException();
        }
        if (now - progressNanos
                >= TimeUnit.MILLISECONDS.toNanos(context.progressMillis().getAsInt())) {
            progressNanos = now;
            Tally tally = Objects.requireNonNull(splitter).tally();
            replies.send(ReadMessage.newBuilder()
                    .setProgress(RangeProgress.newBuilder()
                            .setRange(order.getRange())
                            .setBytesFetched(fetchedBytes.get())
                            .setBytes(tally.bytesRead())
                            .setRows(tally.rowsRead()))
                    .build());
        }
    }
}
