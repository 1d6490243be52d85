package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.Reading;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of the text after the sample, and of later files. */
class SourceTest {
    private static final int FILLER_LINES = 70_000;
    private static final String FILLER = "0,only some text\n".repeat(FILLER_LINES);
    private static final int[] READ_SIZES = {7, 4093, 1 << 20};

    @TempDir
    Path directory;

    private static Charset named(String name) {
        return Encodings.named(name).orElseThrow();
    }

    private static byte[] joined(String text, String encoding, String more, String moreEncoding) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.writeBytes(text.getBytes(named(encoding)));
        bytes.writeBytes(more.getBytes(named(moreEncoding)));
        return bytes.toByteArray();
    }

    private static Source open(byte[] file, int readSize) throws IOException, InputException {
        InputStream stream = new FilterInputStream(new ByteArrayInputStream(file)) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return super.read(bytes, offset, Math.min(length, readSize));
            }
        };
        return Source.open(stream, CsvOptions.NONE, List.of());
    }

    private Source openFile(String text, String encoding) throws IOException, InputException {
        Path file = Files.write(directory.resolve("first"), text.getBytes(named(encoding)));
        return Source.open(file, CsvOptions.NONE, List.of(), null);
    }

    private Source openLater(Source first, String text, String encoding) throws IOException, InputException {
        return first.openLater(
                Files.write(directory.resolve("later"), text.getBytes(named(encoding))), CsvOptions.NONE);
    }

    private static String textOf(Source source, int readSize) throws IOException {
        try (source) {
            Reading.Opened opened = source.asText(0);
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            text.writeBytes(source.head());
            ByteBuffer room = ByteBuffer.allocate(readSize);
            while (opened.rest().read(room.clear()) >= 0) {
                text.write(room.array(), 0, room.position());
            }
            return text.toString(source.encoding().charset());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1250, Kovács, Dvořák Třebíč Plzeň Děčín",
        "windows-1254, Gül, Yılmaz Eskişehir Muğla Aydın",
        "windows-1252, café, Søren crème España",
        "windows-1252, Müller, it’s 5 €",
        "EUC-JP, ありがとう, 東京都 神奈川県",
    })
    void laterTextSettlesWhatTheSampleLeftOpen(String encoding, String early, String late) throws Exception {
        String lateRow = "2," + late + "\n";
        String text = "1," + early + "\n" + FILLER + lateRow;
        for (int readSize : READ_SIZES) {
            Source source = open(text.getBytes(named(encoding)), readSize);
            Form form = source.form();
            assertThat(textOf(source, readSize)).isEqualTo(text);
            assertThat(form.restore(lateRow.getBytes(form.read()))).isEqualTo(lateRow.getBytes(named(encoding)));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1250, Pél, windows-1250, Peć, --encoding windows-1250",
        "windows-1252, café, UTF-8, Müller, --encoding UTF-8",
        "windows-1252, it’s, UTF-8, 東京, --encoding UTF-8",
        "windows-1251, Саратов Иркутск Рязань, UTF-8, Тула, --encoding UTF-8",
        "Shift_JIS, 表, UTF-8, café, --encoding UTF-8",
        "Shift_JIS, 表, UTF-8, 東京, --encoding UTF-8",
        "EUC-JP, ありがとう東京, UTF-8, Müller, --encoding UTF-8",
    })
    void laterTextThatIsUnclearOrInUtf8FailsAtItsLine(
            String encoding, String early, String lateEncoding, String late, String option) {
        byte[] file = joined("1," + early + "\n" + FILLER, encoding, "2," + late + "\n", lateEncoding);
        for (int readSize : READ_SIZES) {
            assertThatThrownBy(() -> textOf(open(file, readSize), readSize))
                    .hasMessageContainingAll("line " + (FILLER_LINES + 2) + ":", "'" + late + "' with " + option);
        }
    }

    @Test
    void utf8AfterManyStraysWithinTheSampleIsRefused() {
        byte[] file = joined("1,café\n".repeat(3000), "windows-1252", "2,Müller\n", "UTF-8");
        assertThatThrownBy(() -> open(file, 4093))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("line 3001:", "--encoding UTF-8");
    }

    /** The rows' length is odd, so that the ends of blocks fall on each of their bytes in turn. */
    @ParameterizedTest
    @CsvSource({
        "GB18030, 北京市|有限公司乗亅|𠮷祥|上海",
        "CP950, 許先生|成功|四季|會議",
        "CP949, 안녕하세요|똠방|감사합니다",
        "Shift_JIS, 予定表|ポスト|ソース",
        "UTF-32LE, 予定表|𠮷",
        "UTF-32BE, café"
    })
    void aCharacterSurvivesAnyCut(String encoding, String words) throws Exception {
        String row = (words.getBytes(named(encoding)).length % 2 == 0 ? "" : "1") + words + "\n";
        String text = row.repeat(60_000);
        for (int readSize : READ_SIZES) {
            Source source = open(text.getBytes(named(encoding)), readSize);
            assertThat(textOf(source, readSize)).isEqualTo(text);
            assertThat(source.form().restore(row.getBytes(source.form().read())))
                    .isEqualTo(row.getBytes(named(encoding)));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"windows-1250", "UTF-8"})
    void aLaterFileThatBeginsInAsciiIsNotTakenForTheFirstOnesEncoding(String encoding) throws Exception {
        String row = "2,Dvořák Třebíč Plzeň Děčín\n";
        try (Source first = openFile("1,café\n", "windows-1252")) {
            Form form = first.form();
            assertThat(textOf(openLater(first, FILLER + row, encoding), 4093)).isEqualTo(FILLER + row);
            assertThat(form.restore(row.getBytes(UTF_8))).isEqualTo(row.getBytes(named(encoding)));
        }
    }

    @Test
    void aSecondPassReadsAndRestoresAsTheFirst() throws Exception {
        String row = "2,Dvořák Třebíč Plzeň Děčín\n";
        String text = "1,Kovács\n" + FILLER + row;
        try (Source first = openFile(text, "windows-1250")) {
            Form form = first.form();
            assertThat(textOf(first.openAgain(CsvOptions.NONE), 4093)).isEqualTo(text);
            assertThat(form.restore(row.getBytes(UTF_8))).isEqualTo(row.getBytes(named("windows-1250")));
        }
    }

    @Test
    void ampleJapaneseIsSplitAsItLies() throws Exception {
        String rows = "1,東京都千代田区の本社に届けてください\n2,大阪府の支店から発送しました、ありがとうございます\n";
        try (Source source = openFile(rows + FILLER, "Shift_JIS")) {
            assertThat(source.isPlain()).isTrue();
        }
    }
}
