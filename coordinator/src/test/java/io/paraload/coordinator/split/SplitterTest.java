package io.paraload.coordinator.split;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.stream.RowBatch;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SplitterTest {
    private static final List<String> RDAREAS = List.of("LOW", "HIGH");

    @TempDir
    Path directory;

    static Stream<Arguments> inputs() {
        return Stream.of(
                Arguments.of("1,\"a\n2,b\"\n13,c\n", List.of("HIGH 3 13,c\n", "LOW 1 1,\"a\n2,b\"\n")),
                Arguments.of(
                        "1,a\r\n12,\"b\r\nc\"\r\n3,d",
                        List.of("HIGH 2 12,\"b\r\nc\"\r\n", "LOW 1 1,a\r\n", "LOW 4 3,d")),
                Arguments.of(
                        "1,\"\"\"\n\"\"\"\n2,a\"\n3,\"\"\n",
                        List.of("LOW 1 1,\"\"\"\n\"\"\"\n", "LOW 3 2,a\"\n", "LOW 4 3,\"\"\n")),
                Arguments.of("1,\"表\"\n12,ソ\n", List.of("HIGH 2 12,ソ\n", "LOW 1 1,\"表\"\n")),
                Arguments.of(
                        "x,\"a\nb\"\n\n99,c\n10,d\n",
                        List.of("LOW 5 10,d\n", "reject 1 x,\"a\nb\"\n", "reject 3 \n", "reject 4 99,c\n")),
                Arguments.of("", List.of()));
    }

    @ParameterizedTest
    @MethodSource("inputs")
    void aCutAtAnyByteGivesTheSameRowsAndRejects(String text, List<String> expected) throws Exception {
        for (TextEncoding encoding : TextEncoding.values()) {
            Path file = Files.writeString(directory.resolve("rows"), text, encoding.charset());
            for (int chunkBytes = 1; chunkBytes <= Files.size(file) + 1; chunkBytes++) {
                InputSpec input = new InputSpec(
                        List.of(file), DatDialect.extended(encoding, ','), 1, 1024, 1 + chunkBytes % 3, chunkBytes);
                assertThat(split(input)).as("chunks of %d", chunkBytes).isEqualTo(expected);
            }
        }
    }

    @Test
    void randomInputGivesTheSameAtEveryCutAndLosesNoByte() throws Exception {
        Random random = new Random(3);
        List<String> pieces = List.of("\n1|", "\n12|", "\r\n2|", "\"", "\"\"", "|\"", "\"\n", "ポ", "a", "\n");
        for (int round = 0; round < 60; round++) {
            String text = "3|"
                    + random.ints(20, 0, pieces.size()).mapToObj(pieces::get).collect(joining()) + "a\"\n";
            Path file = Files.writeString(directory.resolve("rows"), text, TextEncoding.SHIFT_JIS.charset());
            DatDialect dialect = new DatDialect(TextEncoding.SHIFT_JIS, (byte) '|', round % 4 > 0, (byte) '"', false);
            List<String> whole = split(new InputSpec(List.of(file), dialect, 1, 1024, 1, 1024));
            assertThat(whole.stream()
                            .map(row -> row.split(" ", 3))
                            .sorted(Comparator.comparingInt(row -> Integer.parseInt(row[1])))
                            .map(row -> row[2])
                            .collect(joining()))
                    .isEqualTo(text);
            for (int chunkBytes = 1; chunkBytes < Files.size(file); chunkBytes++) {
                assertThat(split(new InputSpec(List.of(file), dialect, 1, 1024, 2, chunkBytes)))
                        .isEqualTo(whole);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5, 1024})
    void aByteOrderMarkAndAHeaderAreSkippedOnce(int chunkBytes) throws Exception {
        Path first = Files.writeString(directory.resolve("first"), "\uFEFFk,v\n1,a");
        Path second = Files.writeString(directory.resolve("second"), "\uFEFF2,b\n");
        assertThat(split(new InputSpec(
                        List.of(first, second), DatDialect.plain(TextEncoding.UTF_8, ','), 2, 1024, 2, chunkBytes)))
                .containsExactly("LOW 2 1,a", "LOW 3 2,b\n");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 4096})
    void theLimitOnARecordIsExact(int chunkBytes) throws Exception {
        Path file = directory.resolve("rows");
        InputSpec input =
                new InputSpec(List.of(file), DatDialect.extended(TextEncoding.UTF_8, ','), 1, 1024, 2, chunkBytes);
        Files.writeString(file, "1,a\n2," + "b".repeat(1022) + "\r\n");
        assertThat(split(input)).hasSize(2);
        Files.writeString(file, "1,a\n2," + "b".repeat(1023) + "\r\n");
        assertThatThrownBy(() -> split(input)).hasMessageContaining("line 2: the record is longer than 1 KB");
        Files.writeString(file, "1,a\n2,\"b\n3,c\n");
        assertThatThrownBy(() -> split(input)).hasMessageContaining("line 2: a quote");
    }

    @Test
    void linesThatEndInCarriageReturnsAloneAreRefused() throws Exception {
        Path file = Files.writeString(directory.resolve("rows"), "1,a\r2,b\r");
        InputSpec input = new InputSpec(List.of(file), DatDialect.extended(TextEncoding.UTF_8, ','), 1, 1024, 1, 0);
        assertThatThrownBy(() -> split(input)).hasMessageContaining("CR alone");
        Files.writeString(file, "1,\"a\rb\"\r");
        assertThat(split(input)).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 20_000, 40_000, 60_000})
    void noRowOfAFileThatIsWrittenOverIsHandedOn(int otherRowCount) throws Exception {
        for (int threadCount : List.of(1, 3)) {
            Path file = Files.writeString(directory.resolve("rows"), "1,old\n".repeat(40_000));
            InputSpec input = WatchedReading.watch(new InputSpec(
                    List.of(file), DatDialect.plain(TextEncoding.UTF_8, ','), 1, 1024, threadCount, 6000));
            // A thread may still be handing on a sound chunk when another finds the change.
            List<String> seen = Collections.synchronizedList(new ArrayList<>());
            Recorder sink = new Recorder(TextEncoding.UTF_8.charset(), seen, () -> {
                if (seen.size() == 15_000) {
                    Files.writeString(file, "1,new\n".repeat(otherRowCount));
                }
            });

            assertThatThrownBy(() -> split(input, sink)).hasMessageContaining(file + " changed during the load");
            assertThat(List.copyOf(seen)).hasSizeGreaterThanOrEqualTo(15_000).allMatch(row -> row.endsWith("1,old\n"));
        }
    }

    /** Each row as "where line record", sorted by where and then in the order of its arrival. */
    private static List<String> split(InputSpec input) throws SqlError {
        return split(input, new Recorder(input.dialect().encoding().charset(), new ArrayList<>(), () -> {}));
    }

    private static List<String> split(InputSpec input, Recorder sink) throws SqlError {
        Statement statement = new Script("CREATE TABLE T (K INT, V TEXT) IN ((LOW) K <= 10, (HIGH) K <= 20);")
                .next()
                .orElseThrow()
                .parse(new ScriptContext("U", TextEncoding.UTF_8, RDAREAS));
        TableDefinition table = ((Statement.CreateTable) statement).table();
        List<Column> columns = table.columns().stream()
                .map(column -> column.resolve(ZonedDateTime.now(ZoneOffset.UTC), "U"))
                .toList();
        try (Splitter splitter = new Splitter(new Layout(columns, table.root(), RDAREAS), input, sink)) {
            Tally tally = splitter.start().join();
            assertThat(tally.rowsRead() - tally.rowsSkipped())
                    .isEqualTo(sink.seen().size());
        }
        sink.seen().sort(Comparator.comparing(row -> row.charAt(0)));
        return sink.seen();
    }

    private record Recorder(Charset charset, List<String> seen, Executable afterChunk) implements RowSink {
        @Override
        public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {
            byte[] bytes = ByteBuffer.allocate(Long.BYTES + length)
                    .putLong(firstLine)
                    .put(rows, offset, length)
                    .array();
            RowBatch batch = new RowBatch(bytes, 0, bytes.length, () -> {});
            while (batch.nextRow()) {
                String record =
                        new String(bytes, batch.recordStart(), batch.recordEnd() - batch.recordStart(), charset);
                seen.add(RDAREAS.get(rdareaIndex) + " " + batch.lineNumber() + " " + record);
            }
        }

        @Override
        public void reject(Reject reject) {
            seen.add("reject " + reject.getLine() + " " + reject.getRecord().toString(charset));
        }

        @Override
        public void flush() {
            assertDoesNotThrow(afterChunk);
        }
    }
}
