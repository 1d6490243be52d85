package io.paraload.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

class DatRowDecoderTest {
    private static final ColumnType TEXT = ColumnType.of(TypeKind.TEXT);

    @ParameterizedTest
    @CsvFileSource(resources = "values.txt", delimiterString = " | ", quoteCharacter = '`')
    void aFieldGivesItsValueOrItsFault(String type, String field, String expected) {
        String[] words = (type + " 0 0").split(" ", -1);
        ColumnType parsed =
                new ColumnType(TypeKind.valueOf(words[0]), Integer.parseInt(words[1]), Integer.parseInt(words[2]));
        assertThat(decode(DatDialect.plain(TextEncoding.UTF_8, ';'), field.getBytes(UTF_8), parsed))
                .satisfies(found -> assertOutcome(found, expected));
    }

    @ParameterizedTest
    @CsvFileSource(resources = "records.txt", delimiterString = " | ", quoteCharacter = '`')
    void aRecordGivesItsFields(String record, String plain, String extended) {
        for (TextEncoding encoding : TextEncoding.values()) {
            byte[] bytes = record.translateEscapes().getBytes(encoding.charset());
            assertThat(decode(DatDialect.plain(encoding, ','), bytes, TEXT, TEXT))
                    .satisfies(found -> assertOutcome(found, plain.translateEscapes()));
            assertThat(decode(DatDialect.extended(encoding, ','), bytes, TEXT, TEXT))
                    .satisfies(found -> assertOutcome(found, extended.translateEscapes()));
        }
    }

    @Test
    void theSecondByteOfACharacterIsNoSeparator() {
        byte[] bytes = "ポ|ポポ".getBytes(TextEncoding.SHIFT_JIS.charset());
        assertThat(bytes[1]).isEqualTo((byte) '|');
        assertThat(decode(DatDialect.plain(TextEncoding.SHIFT_JIS, '|'), bytes, TEXT, TEXT))
                .isEqualTo("[ポ][ポポ]");
    }

    @Test
    void lengthsCountTheBytesOfTheInputsEncoding() {
        ColumnType type = new ColumnType(TypeKind.VARCHAR, 5, 0);
        assertThat(Stream.of(TextEncoding.UTF_8, TextEncoding.SHIFT_JIS, TextEncoding.EUC_JP)
                        .map(encoding ->
                                decode(DatDialect.plain(encoding, ','), "ｱ東京都".getBytes(encoding.charset()), type)))
                .containsExactly("[ｱ] cut", "[ｱ東京] cut", "[ｱ東] cut");
    }

    @ParameterizedTest
    @CsvSource({
        "UTF_8, c080",
        "UTF_8, eda080",
        "UTF_8, f4908080",
        "UTF_8, 61e381",
        "SHIFT_JIS, 6195",
        "SHIFT_JIS, 9520",
        "EUC_JP, a441",
        "EUC_JP, 8fa1"
    })
    void bytesThatAreNoTextAreRejected(TextEncoding encoding, String hex) {
        assertThat(decode(DatDialect.plain(encoding, ','), HexFormat.of().parseHex(hex), TEXT))
                .startsWith("fault 4")
                .contains("\\x");
    }

    /** The coordinator routes by the one and the worker stores by the other. */
    @Test
    void readingOneColumnAgreesWithReadingAll() {
        Random random = new Random(2);
        List<String> pieces = List.of("|", "|", "|", "\"", "a", "bcdefgh", "ポ", " ");
        List<Column> columns = Collections.nCopies(4, new Column("C", TEXT, false, null));
        int goodCount = 0;
        for (int round = 0; round < 60_000; round++) {
            DatDialect dialect = new DatDialect(
                    List.of(TextEncoding.values()).get(round % 3), (byte) '|', round % 2 == 0, (byte) '"', false);
            DatRowDecoder decoder = new DatRowDecoder(dialect, columns);
            byte[] bytes = random.ints(random.nextInt(14), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(joining())
                    .getBytes(dialect.encoding().charset());
            Spelled all = new Spelled();
            if (decoder.decode(bytes, 0, bytes.length, all)) {
                int column = random.nextInt(columns.size());
                Spelled one = new Spelled();
                assertThat(decoder.decodeColumns(bytes, 0, bytes.length, new int[] {column}, new RowWriter[] {one}))
                        .isTrue();
                assertThat(one.values).containsExactly(all.values.get(column));
                goodCount++;
            } else {
                assertThat(decoder.explain(bytes, 0, bytes.length).cause()).isNotEmpty();
            }
        }
        assertThat(goodCount).isGreaterThan(5000);
    }

    private static void assertOutcome(String found, String expected) {
        if (expected.startsWith("fault ")) {
            assertThat(found).startsWith("fault ").contains(expected.substring("fault ".length()));
        } else {
            assertThat(found).isEqualTo(expected);
        }
    }

    private static String decode(DatDialect dialect, byte[] record, ColumnType... types) {
        List<Column> columns =
                Stream.of(types).map(type -> new Column("C", type, false, null)).toList();
        DatRowDecoder decoder = new DatRowDecoder(dialect, columns);
        // With digits all around, a read past the record shows in the value.
        byte[] bytes = new byte[record.length + 20];
        Arrays.fill(bytes, (byte) '7');
        System.arraycopy(record, 0, bytes, 10, record.length);
        Spelled row = new Spelled();
        if (decoder.decode(bytes, 10, 10 + record.length, row)) {
            return String.join("", row.values) + (decoder.cutCount() > 0 ? " cut" : "");
        }
        RowFault fault = decoder.explain(bytes, 10, 10 + record.length);
        return "fault " + fault.errorNumber() + " " + fault.cause();
    }
}
