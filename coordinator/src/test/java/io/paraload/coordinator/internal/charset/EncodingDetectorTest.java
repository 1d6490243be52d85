package io.paraload.coordinator.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class EncodingDetectorTest {
    private static final long SEED = Long.getLong("encodings.seed", 1);
    private static final int[] ROW_COUNTS = {1, 2, 4, 10, 100};
    /** For each of those. */
    private static final double[] MAX_SHARE_REFUSED = {0.5, 0.15, 0.05, 0.02, 0.005};

    private static final int FILES = 40;

    private static List<String[]> table(String name) throws IOException {
        try (InputStream file = EncodingDetectorTest.class.getResourceAsStream(name)) {
            return new String(file.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .map(line -> line.split(" \\| "))
                    .toList();
        }
    }

    private static Charset named(String name) {
        return CharsetNames.named(name).orElseThrow();
    }

    private static String read(byte[] file, List<String> columns) throws IOException {
        Choice choice = EncodingDetector.detect(file, true, columns, List.of());
        if (choice.needsChecking()) {
            assertThat(choice.check(new ByteArrayInputStream(file)).readAllBytes())
                    .isEqualTo(file);
        }
        return new String(file, choice.charset());
    }

    static Stream<Arguments> cases() throws IOException {
        return table("cases.txt").stream()
                .map(row -> arguments(row[0], row[1], row[2], row.length > 3 ? List.of(row[3].split(" ")) : List.of()));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void aFileIsReadRightOrRefused(String encoding, String outcome, String text, List<String> columns)
            throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        String[] parts = (text.replace('/', '\n').replace("\\u00A0", "\u00A0") + "\n").split("[{}]", -1);
        for (int i = 0; i < parts.length; i++) {
            bytes.write(
                    i % 2 == 0
                            ? parts[i].getBytes(named(encoding))
                            : new byte[] {(byte) Integer.parseInt(parts[i], 16)});
        }
        byte[] file = bytes.toByteArray();
        try {
            assertThat(read(file, columns))
                    .isEqualTo(new String(file, named(encoding)))
                    .doesNotContain("?");
            assertThat(outcome).isIn("read", "safe");
        } catch (EncodingDoubt doubt) {
            assertThat(outcome).as(doubt.getMessage()).isIn("refused", "safe");
            assertThat(doubt).hasMessageStartingWith("line ").hasMessageContaining("--encoding");
            if (outcome.equals("refused")) {
                assertThat(doubt).hasMessageContaining("'" + text.substring(2) + "' with --encoding ");
            }
        }
    }

    @Test
    void aRefusalShowsTheFirstWordThatDiffers() {
        byte[] file = "1,a\r\n2,Pél\r\n3,Peć\r\n".getBytes(named("windows-1250"));
        assertThatThrownBy(() -> read(file, List.of()))
                .hasMessageContainingAll(
                        "line 3", "'Peć' with --encoding windows-1250", "'Peæ' with --encoding windows-1252");
    }

    @Test
    void everyNameThatIsPrintedCanBeGiven() {
        assertThat(Candidates.ALL)
                .extracting(Candidate::charset)
                .allSatisfy(charset ->
                        assertThat(named(CharsetNames.label(charset))).isEqualTo(charset));
    }

    @Test
    void filesOfRealWordsAreNeverMisreadAndSeldomRefused() throws IOException {
        Random random = new Random(SEED);
        List<String> misread = new ArrayList<>();
        for (int size = 0; size < ROW_COUNTS.length; size++) {
            int fileCount = 0;
            int refusedCount = 0;
            for (String[] language : table("words.txt")) {
                List<String> words = List.of(language[2].split(" "));
                for (String encoding : language[1].split(" ", -1)) {
                    for (int i = 0; i < FILES; i++, fileCount++) {
                        StringBuilder text = new StringBuilder();
                        for (int row = 1; row <= ROW_COUNTS[size]; row++) {
                            text.append(row + "," + words.get(random.nextInt(words.size())) + "\n");
                        }
                        try {
                            String found = read(text.toString().getBytes(named(encoding)), List.of());
                            if (!found.contentEquals(text)) {
                                misread.add(encoding + ": " + text + " as " + found);
                            }
                        } catch (EncodingDoubt doubt) {
                            refusedCount++;
                        }
                    }
                }
            }
            double share = refusedCount / (double) fileCount;
            System.out.printf("%d rows: %.1f%% of %d files refused%n", ROW_COUNTS[size], 100 * share, fileCount);
            assertThat(share).as("%d rows, seed %d", ROW_COUNTS[size], SEED).isLessThan(MAX_SHARE_REFUSED[size]);
        }
        assertThat(misread).as("seed %d", SEED).isEmpty();
    }
}
