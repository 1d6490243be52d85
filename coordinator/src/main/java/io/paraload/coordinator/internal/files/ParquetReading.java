package io.paraload.coordinator.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.StreamChannel;
import io.paraload.coordinator.internal.parquet.Footer;
import io.paraload.coordinator.internal.parquet.ParquetFiles;
import io.paraload.coordinator.internal.parquet.ParquetRecords;
import io.paraload.coordinator.internal.parquet.ParquetSource;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.Framing;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.cells.CellCsv;
import io.paraload.format.internal.cells.CellLayout;
import io.paraload.format.internal.cells.Cells;
import io.paraload.protocol.message.ReadPlan;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The files of a {@link ParquetGroup}. Their rejects are written as CSV, which a person can correct. */
final class ParquetReading implements Reading {
    private final InputSpec input;
    private final CellLayout layout;
    private final ServerInput server;
    private final CellCsv csv;
    private final Map<Integer, ParquetSource> pipes = new ConcurrentHashMap<>();

    /** {@code columns} are those that the layout's fields go to. */
    ParquetReading(InputSpec input, CellLayout layout, List<Column> columns, ServerInput server) {
        this.input = input;
        this.layout = layout;
        this.server = server;
        this.csv = new CellCsv(layout, columns);
    }

    void keep(int fileIndex, ParquetSource copyOfPipe) {
        pipes.put(fileIndex, copyOfPipe);
    }

    void closeUnread() {
        for (int fileIndex : List.copyOf(pipes.keySet())) {
            ParquetSource unread = pipes.remove(fileIndex);
            try {
                if (unread != null) {
                    unread.close();
                }
            } catch (IOException ignored) {
                // It was only read.
            }
        }
    }

    private ParquetSource sourceOf(int fileIndex) throws IOException {
        ParquetSource pipe = pipes.remove(fileIndex);
        return pipe != null
                ? pipe
                : ParquetFiles.open(input.files().get(fileIndex))
                        .orElseThrow(() -> new IOException("it changed while it was being read"));
    }

    @Override
    public Opened open(int fileIndex) throws IOException {
        ParquetSource source = sourceOf(fileIndex);
        try {
            ParquetRecords.Selection selection = new ParquetRecords.Selection(
                    source,
                    Footer.of(source),
                    layout.positions(),
                    CsvReading.maxRecordBytes(),
                    howToRaiseRecordLimit());
            // Splitting needs a core too. Without one to spare, reading ahead only pushes the records out of the cache.
            ParquetRecords records = new ParquetRecords(selection, 0, Long.MAX_VALUE, input.threadCount() - 1);
            return new Opened(ByteBuffer.allocate(0), new StreamChannel(records), false, 0);
        } catch (IOException | RuntimeException failure) {
            source.close();
            throw failure;
        }
    }

    @Override
    public Optional<String> describe(int fileIndex, ReadPlan.File.Builder file) throws IOException {
        try (ParquetSource source = sourceOf(fileIndex)) {
            file.setParquet(ReadPlan.Parquet.newBuilder()
                    .addAllRowGroupBytes(Footer.of(source).groupBytes(layout.positions())));
            return source.isFileItself()
                    ? Optional.empty()
                    : Optional.of(input.files().get(fileIndex) + " is Parquet that cannot be read in ranges");
        }
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return layout.newDecoder(columns, server, false);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return CsvReading.HOW_TO_RAISE_RECORD_LIMIT;
    }

    @Override
    public Framing newFraming() {
        return layout;
    }

    @Override
    public boolean hasLines() {
        return false;
    }

    @Override
    public boolean countsRows() {
        return true;
    }

    @Override
    public Charset recordCharset(DatDialect dialect) {
        return UTF_8;
    }

    @Override
    public String reloadOptions() {
        return "--header";
    }

    @Override
    public byte[] preface() {
        return csv.header();
    }

    /** What is too short to be a record is a line end, or a reject that was sent without its record. */
    @Override
    public byte[] restore(byte[] record) {
        return record.length <= Cells.RECORD_HEADER_BYTES ? record : csv.lineOf(record);
    }
}
