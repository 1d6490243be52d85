package io.paraload.coordinator.input;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.paraload.coordinator.internal.detect.Decision;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Layout;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Splitter;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.DatDialect;
import io.paraload.format.DateOrder;
import io.paraload.format.ServerInput;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.stream.RowBatch;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Any file is either refused with a reason, or read to the same rows in chunks of any size. JAZZER_FUZZ=1 looks for one that is not. */
class DetectionFuzzTest {
    private static final ServerInput SERVER = (type, text) -> new ServerInput.Answer(null, "no");
    private static final List<Target> TARGETS = Stream.of(
                    TypeKind.INTEGER, TypeKind.TEXT, TypeKind.DATE, TypeKind.DECIMAL)
            .map(kind ->
                    new Target(new Column(kind.name().substring(0, 2), ColumnType.of(kind), false, null), false, false))
            .toList();

    @TempDir
    static Path directory;

    @FuzzTest(maxDuration = "2m")
    void file(byte[] input) throws Exception {
        if (input.length > 0) {
            Path file = Files.write(directory.resolve("input"), Arrays.copyOfRange(input, 1, input.length));
            List<Target> targets = TARGETS.subList(0, 1 + (input[0] & 3));
            assertThat(read(file, targets, 1 + ((input[0] & 0xFF) >> 2))).isEqualTo(read(file, targets, 1 << 16));
        }
    }

    /** Detection alone, which is many times as quick. */
    @FuzzTest(maxDuration = "2m")
    void sample(byte[] input) {
        if (input.length < 2) {
            return;
        }
        List<Target> targets = IntStream.range(0, 1 + (input[0] & 3))
                .mapToObj(i -> TARGETS.get((i + (input[0] >> 2)) & 3))
                .toList();
        byte[] bytes = Arrays.copyOfRange(input, 2, input.length);
        FileFormat format =
                (input[1] & 4) == 0 ? null : List.of(FileFormat.values()).get(input[1] & 3);
        CsvOptions options = new CsvOptions(
                null,
                null,
                null,
                "",
                DateOrder.UNKNOWN,
                null,
                "",
                List.of(),
                new TextOptions(format, null, null, (input[1] & 8) == 0 ? null : '#', null, List.of(), DateUnit.NONE));
        Sample sample = new Sample(
                "input",
                bytes,
                (input[1] & 16) == 0,
                List.of(TextEncoding.values()).get(((input[1] >> 5) & 3) % 3),
                false);
        try {
            Decision decision =
                    new FormatDetector(targets.stream().map(TableColumn::of).toList(), options, 1).decide(sample);
            assertThat(decision.description() + decision.settlingOptions())
                    .isNotEmpty()
                    .doesNotContain("\n");
            assertThat(decision.loaded()).isNotEmpty().doesNotHaveDuplicates();
            assertThat(decision.preambleLinesOf(sample)).isNotNegative();
        } catch (InputException refusal) {
            assertThat(refusal).hasMessageStartingWith("input");
        }
    }

    private static String read(Path file, List<Target> targets, int chunkBytes) throws Exception {
        InputSpec given = new InputSpec(List.of(file), DatDialect.plain(TextEncoding.UTF_8, ','), 1, 1, 1, chunkBytes);
        List<String> records = new ArrayList<>();
        RowSink sink = new RowSink() {
            @Override
            public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {
                byte[] framed = ByteBuffer.allocate(Long.BYTES + length)
                        .putLong(firstLine)
                        .put(rows, offset, length)
                        .array();
                try (RowBatch batch = new RowBatch(framed, 0, framed.length, () -> {})) {
                    while (batch.nextRow()) {
                        records.add(batch.lineNumber() + ":"
                                + HexFormat.of().formatHex(framed, batch.recordStart(), batch.recordEnd()));
                    }
                }
            }

            @Override
            public void reject(Reject reject) {
                throw new AssertionError("a table without a key takes every row");
            }

            @Override
            public void flush() {}
        };
        try {
            CsvReading csv = CsvReading.detect(given, CsvOptions.NONE, targets, SERVER);
            List<Column> columns = csv.detected().loaded().stream()
                    .map(place -> targets.get(place).column())
                    .toList();
            try (Splitter splitter = new Splitter(
                    new Layout(columns, new Partition.Leaf(0, "one"), List.of("one")), csv.input(), sink)) {
                splitter.start().get();
            }
            return records.toString();
        } catch (InputException refusal) {
            return refusal.getMessage();
        } catch (ExecutionException failure) {
            assertThat(failure).hasCauseInstanceOf(InputException.class);
            return failure.getCause().getMessage();
        }
    }
}
