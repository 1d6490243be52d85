package io.paraload.format.internal.value;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.DatDialect;
import io.paraload.format.DatRowDecoder;
import io.paraload.format.RowWriter;
import io.paraload.format.Spelled;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.text.FieldCursor;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FastFieldParserTest {
    private static final List<ColumnType> TYPES = List.of(
            ColumnType.of(TypeKind.SMALLINT),
            ColumnType.of(TypeKind.INTEGER),
            ColumnType.of(TypeKind.BIGINT),
            new ColumnType(TypeKind.DECIMAL, 5, 2),
            new ColumnType(TypeKind.DECIMAL, 3, 3),
            new ColumnType(TypeKind.DECIMAL, 9, 0),
            new ColumnType(TypeKind.DECIMAL, 20, 10),
            ColumnType.of(TypeKind.DATE),
            new ColumnType(TypeKind.CHAR, 9, 0),
            new ColumnType(TypeKind.VARCHAR, 3, 0),
            ColumnType.of(TypeKind.TEXT));

    private static final List<String> PIECES = List.of(
            "0",
            "0",
            "0000",
            "7",
            "42",
            "32767",
            "99999999",
            ".",
            ".",
            "-",
            "-",
            "+",
            "|",
            "|",
            "\"",
            "\"",
            " ",
            "*",
            ":",
            "/",
            "2024-02-2",
            "\0",
            "ポ");

    /** A key is read without shortcuts, so that is the way to compare with. */
    @Test
    void whatAShortcutReadsTheConverterReadsAlike() {
        Random random = new Random(4);
        for (ColumnType type : TYPES.stream()
                .filter(type -> type.length() == 0 || type.length() > type.scale())
                .toList()) {
            assertThat(countTaken(type, random)).as("%s", type).isGreaterThan(50);
        }
        assertThat(countTaken(TYPES.get(4), random))
                .as("a type without whole digits")
                .isZero();
    }

    private static int countTaken(ColumnType type, Random random) {
        int count = 0;
        for (int round = 0; round < 100_000; round++) {
            TextEncoding encoding = random.nextBoolean() ? TextEncoding.UTF_8 : TextEncoding.SHIFT_JIS;
            DatDialect dialect = new DatDialect(
                    encoding, (byte) "||||.-".charAt(round % 6), random.nextBoolean(), (byte) '"', false);
            byte[] bytes = random.ints(1 + random.nextInt(6), 0, PIECES.size())
                    .mapToObj(PIECES::get)
                    .collect(joining())
                    .getBytes(encoding.charset());
            int recordEnd = random.nextBoolean() ? bytes.length : random.nextInt(bytes.length + 1);
            Spelled quick = new Spelled();
            int end = new FastFieldParser(type, dialect).read(bytes, 0, recordEnd, quick);
            if (end == FastFieldParser.DECLINED) {
                assertThat(quick.values).isEmpty();
                continue;
            }
            Spelled plain = new Spelled();
            new DatRowDecoder(dialect, List.of(new Column("C", type, false, null)))
                    .decodeColumns(bytes, 0, recordEnd, new int[] {0}, new RowWriter[] {plain});
            FieldCursor cursor = new FieldCursor(dialect);
            cursor.reset(bytes, 0, recordEnd);
            cursor.next();
            assertThat(quick.values + " to " + end + " " + quick.decimalForms)
                    .as(() -> type + " from " + new String(bytes, 0, recordEnd, ISO_8859_1))
                    .isEqualTo(plain.values + " to " + (cursor.position() - 1) + " " + plain.decimalForms);
            count++;
        }
        return count;
    }
}
