package io.paraload.tests.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Layout;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Splitter;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.Decimal;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.value.DiscardingWriter;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.stream.RowBatch;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Random tables, written in every mix of format, separator, quoting, header, country and encoding, load to their values
 * or are refused. {@code -Druns=N} runs more, and {@code -DfirstSeed=M} others.
 */
class RandomFilesIT {
    private static final int RUNS = Integer.getInteger("runs", 300);
    private static final int FIRST_SEED = Integer.getInteger("firstSeed", 0);
    private static final LocalDateTime SERVER_EPOCH = LocalDateTime.of(2000, 1, 1, 0, 0);

    @TempDir
    Path directory;

    private static RandomExport export(int seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        RandomExport export;
        do {
            export = new RandomExport(new RandomTable(random), random);
        } while (export.hasUsualTwin());
        return export;
    }

    /** The whole way of a row but the server, which lets it run by the thousand. */
    @Test
    void noFileIsMisread() throws Exception {
        List<String> wrong = new ArrayList<>();
        Map<String, int[]> shares = new TreeMap<>();
        for (int seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
            RandomExport export = export(seed);
            Comparison comparison = new Comparison(export);
            comparison.read(Files.write(directory.resolve("input"), export.bytes()));
            if (comparison.fault != null) {
                wrong.add("seed " + seed + " " + export + ": " + comparison.fault.replace("\n", "<LF>"));
            }
            int rowCount = export.table.rows.size();
            String size = rowCount < 100 ? "short" : "long";
            for (String group : List.of(
                    "all", size, size + ", " + (export.hidesDateOrder() ? "no date order" : export.table.evidence))) {
                int[] share = shares.computeIfAbsent(group, key -> new int[2]);
                share[0]++;
                share[1] += comparison.refusal == null ? 0 : 1;
            }
            if (comparison.refusal != null && rowCount >= 100 && Boolean.getBoolean("showRefusals")) {
                System.out.println("seed " + seed + " " + export + ": " + comparison.refusal);
            }
        }
        shares.forEach((group, share) -> System.out.printf("%s: %d of %d refused%n", group, share[1], share[0]));
        assertThat(String.join("\n", wrong)).isEmpty();
        assertThat(shares.get("long, EARLY")[1]).isLessThanOrEqualTo(1 + shares.get("long, EARLY")[0] / 50);
    }

    @Test
    void theServerGetsTheSameValues() throws Exception {
        OwnDatabase database = new OwnDatabase();
        int loadedCount = 0;
        int runCount = RUNS / 20;
        for (int seed = FIRST_SEED; seed < FIRST_SEED + runCount; seed++) {
            RandomExport export = export(seed);
            database.reset(export.table.fields.stream()
                    .map(field -> field.name() + " " + field.type().postgresType())
                    .collect(joining(", ", "create table t (", ")")));
            OwnLoad load = database.load("t", export.bytes()).run();
            int storedCount = 0;
            try (Connection connection = database.connect();
                    ResultSet row =
                            connection.prepareStatement("select * from t").executeQuery()) {
                for (; row.next(); storedCount++) {
                    Object[] original = export.table.rows.get(row.getInt(1) - 1);
                    for (int i = 0; i < original.length; i++) {
                        if (!(original[i] instanceof RandomTable.Bad)) {
                            assertThat(comparable(
                                            original[i] == null
                                                    ? row.getObject(i + 1)
                                                    : original[i] instanceof Long
                                                            ? row.getBigDecimal(i + 1)
                                                            : row.getObject(i + 1, original[i].getClass())))
                                    .as("seed %d %s", seed, export)
                                    .isEqualTo(comparable(original[i]));
                        }
                    }
                }
            }
            if (load.result.failure() == null) {
                assertThat(storedCount + load.said().split("KFPL310", -1).length - 1)
                        .as("seed %d %s", seed, export)
                        .isGreaterThanOrEqualTo(export.table.rows.size());
                loadedCount++;
            }
        }
        assertThat(loadedCount).isGreaterThan(runCount / 2);
    }

    /** Numbers without their scale, and moments in the server's units. */
    private static Object comparable(Object value) {
        if (value instanceof LocalDate day) {
            return comparable(ChronoUnit.DAYS.between(SERVER_EPOCH.toLocalDate(), day));
        }
        if (value instanceof LocalDateTime moment) {
            return comparable(ChronoUnit.MICROS.between(SERVER_EPOCH, moment));
        }
        return value instanceof Number ? new BigDecimal(value.toString()).stripTrailingZeros() : value;
    }

    /** Splits and decodes a file, and compares each row with the one that was written at its line. */
    private static final class Comparison extends DiscardingWriter implements RowSink {
        private final RandomExport export;
        private final Set<Long> seenLines = new HashSet<>();
        private final List<Object> values = new ArrayList<>();
        private RowDecoder decoder;
        String description = "";
        String fault;
        /** Also of a good row that is rejected. */
        String refusal;

        Comparison(RandomExport export) {
            this.export = export;
        }

        void read(Path file) throws Exception {
            List<Column> columns = export.table.columns();
            try {
                CsvReading reading = CsvReading.detect(
                        new InputSpec(List.of(file), DatDialect.plain(TextEncoding.UTF_8, ','), 1, 1, 1, 0),
                        CsvOptions.NONE,
                        columns.stream()
                                .map(column -> new Target(column, false, false))
                                .toList(),
                        (type, text) -> new ServerInput.Answer(null, "not asked"));
                description = reading.detected().description();
                decoder = reading.newDecoder(columns);
                try (Splitter splitter = new Splitter(
                        new Layout(columns, new Partition.Leaf(0, "one"), List.of("one")), reading.input(), this)) {
                    splitter.start().get();
                }
                reading.checkBeforeCommit();
            } catch (InputException | ExecutionException failure) {
                Throwable cause = failure instanceof ExecutionException ? failure.getCause() : failure;
                assertThat(cause).isInstanceOf(InputException.class);
                refusal = cause.getMessage();
                fault = null; // Nothing is stored.
                return;
            }
            export.rowsByLine.keySet().stream()
                    .filter(line -> !seenLines.contains(line))
                    .findFirst()
                    .ifPresent(line -> note(line, "is lost"));
        }

        private void note(long line, String cause) {
            fault = fault != null ? fault : "line " + line + " " + cause + " (" + description + ")";
        }

        @Override
        public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {
            byte[] framed = ByteBuffer.allocate(Long.BYTES + length)
                    .putLong(firstLine)
                    .put(rows, offset, length)
                    .array();
            try (RowBatch batch = new RowBatch(framed, 0, framed.length, () -> {})) {
                while (batch.nextRow()) {
                    compare(batch.lineNumber(), framed, batch.recordStart(), batch.recordEnd());
                }
            }
        }

        private void compare(long line, byte[] bytes, int start, int end) {
            Object[] original = export.rowsByLine.get(line);
            values.clear();
            seenLines.add(line);
            if (decoder.decode(bytes, start, end, this)) {
                // A stray with the other decimal mark may be read as the number that it is.
                List<Object> expected = original == null
                        ? null
                        : Stream.of(original)
                                .map(value -> comparable(
                                        value instanceof RandomTable.Bad bad && bad.hasOtherMark() ? 1.8 : value))
                                .toList();
                if (!values.equals(expected)) {
                    note(line, "is " + values + ", not " + expected);
                }
                return;
            }
            // A stray quote takes the following lines into the reject.
            long lastLine = line
                    + IntStream.range(start, end - 1)
                            .filter(i -> bytes[i] == '\n')
                            .count();
            LongStream.rangeClosed(line, lastLine).forEach(seenLines::add);
            if (refusal == null && original != null && RandomTable.isGood(original)) {
                refusal = "line " + line + " is rejected: "
                        + decoder.explain(bytes, start, end).cause() + " (" + description + ")";
            }
        }

        @Override
        public void reject(Reject reject) {
            throw new AssertionError("a table without a key takes every row");
        }

        @Override
        public void flush() {}

        @Override
        public void writeNull() {
            values.add(null);
        }

        @Override
        public void writeBoolean(boolean value) {
            values.add(value);
        }

        @Override
        public void writeInt32(int value) {
            values.add(comparable(value));
        }

        @Override
        public void writeInt64(long value) {
            values.add(comparable(value));
        }

        @Override
        public void writeDecimal(Decimal value) {
            values.add(comparable(value.toBigDecimal()));
        }

        @Override
        public void writeBytes(byte[] bytes, int offset, int length) {
            values.add(new String(bytes, offset, length, UTF_8));
        }
    }
}
