package io.paraload.tests.parquet;

import static io.paraload.tests.parquet.MadeFile.buffer;
import static io.paraload.tests.parquet.MadeFile.group;
import static io.paraload.tests.parquet.MadeFile.leaf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.parquet.format.FieldRepetitionType.OPTIONAL;
import static org.apache.parquet.format.FieldRepetitionType.REPEATED;
import static org.apache.parquet.format.FieldRepetitionType.REQUIRED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.paraload.coordinator.internal.parquet.Footer;
import io.paraload.coordinator.internal.parquet.ParquetRecords;
import io.paraload.coordinator.internal.parquet.ParquetSource;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.CsvFormat;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.cells.CellCsv;
import io.paraload.format.internal.cells.CellLayout;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.tests.fixtures.DuckDb;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.parquet.format.AesGcmV1;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.EncryptionAlgorithm;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.Float16Type;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The reader by itself: the forms of older writers, damage, and limits. */
class ParquetFormsTest {
    private static final int MAX_RECORD_BYTES = 1 << 20;

    /** As lines of CSV, but without quotes. */
    private static List<String> rowsOf(byte[] file) throws IOException {
        ParquetSource source = ParquetSource.copyOf(new ByteArrayInputStream(file));
        Footer footer = Footer.of(source);
        int count = footer.columnNames().size();
        CellLayout layout = new CellLayout(
                IntStream.range(0, count).boxed().toList(),
                Collections.nCopies(count, FieldFormat.of(CsvFormat.Use.LOADED)),
                List.of());
        CellCsv csv = new CellCsv(
                layout, Collections.nCopies(count, new Column("c", ColumnType.of(TypeKind.TEXT), false, null)));
        List<String> rows = new ArrayList<>();
        try (InputStream records = new ParquetRecords(
                new ParquetRecords.Selection(source, footer, layout.positions(), MAX_RECORD_BYTES, "raise it"),
                0,
                99,
                3)) {
            byte[] bytes = records.readAllBytes();
            for (int start = 0, end; start < bytes.length; start = end) {
                end = layout.recordEnd(bytes, start, bytes.length);
                rows.add(new String(csv.lineOf(Arrays.copyOfRange(bytes, start, end)), UTF_8).replaceAll("[\"\n]", ""));
            }
        }
        return rows;
    }

    private static SchemaElement list(String name) {
        return group(OPTIONAL, name, 1).setConverted_type(ConvertedType.LIST);
    }

    private static SchemaElement integer(FieldRepetitionType repetition) {
        return leaf(repetition, Type.INT32, "x");
    }

    @Test
    void listsOfOlderWritersAreRead() throws Exception {
        assertThat(rowsOf(new MadeFile(integer(REPEATED))
                        .withIntegers("010", "110")
                        .withRows(2)))
                .containsExactly("[1,2]", "[]");
        assertThat(rowsOf(new MadeFile(list("l"), integer(REPEATED))
                        .withIntegers("0100", "2210")
                        .withRows(3)))
                .containsExactly("[1,2]", "[]", "");
        for (String name : List.of("array", "l_tuple", "bag")) {
            assertThat(rowsOf(new MadeFile(list("l"), group(REPEATED, name, 1), integer(REQUIRED))
                            .withIntegers("01", "22")
                            .withRows(1)))
                    .containsExactly(name.equals("bag") ? "[1,2]" : "[{x:1},{x:2}]");
        }
        SchemaElement inner = group(REPEATED, "array", 1).setConverted_type(ConvertedType.LIST);
        assertThat(rowsOf(new MadeFile(list("l"), inner, integer(REPEATED))
                        .withIntegers("0211", "3323")
                        .withRows(1)))
                .containsExactly("[[1,2],[],[3]]");
        SchemaElement map = group(OPTIONAL, "m", 1).setConverted_type(ConvertedType.MAP_KEY_VALUE);
        assertThat(rowsOf(new MadeFile(map, group(REPEATED, "map", 2), integer(REQUIRED), integer(OPTIONAL))
                        .withIntegers("01", "22")
                        .withIntegers("01", "23")
                        .withRows(1)))
                .containsExactly("{1:null,2:1}");
    }

    @Test
    void rareTypesAndEncodingsAreRead() throws Exception {
        ByteBuffer moments = buffer().putLong(1)
                .putInt(2_440_588)
                .putLong(86_399_999_999_999L)
                .putInt(5_373_484);
        assertThat(rowsOf(new MadeFile(leaf(REQUIRED, Type.INT96, "t"))
                        .withPage(2, moments)
                        .withRows(2)))
                .containsExactly("1970-01-01 00:00:00.000000001+00", "9999-12-31 23:59:59.999999999+00");

        SchemaElement half = leaf(REQUIRED, Type.FIXED_LEN_BYTE_ARRAY, "h")
                .setType_length(2)
                .setLogicalType(LogicalType.FLOAT16(new Float16Type()));
        ByteBuffer halves =
                buffer().putChar('\u3E00').putChar('\uFBFF').putChar('\u0200').putChar('\u7C00');
        assertThat(rowsOf(new MadeFile(half).withPage(4, halves).withRows(4)))
                .containsExactly("1.5", "-65504", "0.000030517578", "Infinity");

        MadeFile packed = new MadeFile(integer(OPTIONAL));
        packed.pageChange = header -> header.getData_page_header().setDefinition_level_encoding(Encoding.BIT_PACKED);
        assertThat(rowsOf(packed.withPage(
                                3, buffer().put((byte) 0b1010_0000).putInt(7).putInt(8))
                        .withRows(3)))
                .containsExactly("7", "", "8");

        MadeFile hadoop = new MadeFile(integer(REQUIRED));
        hadoop.codec = CompressionCodec.LZ4;
        hadoop.pageChange = header -> header.setUncompressed_page_size(4);
        ByteBuffer frame =
                buffer().putInt(4 << 24).putInt(5 << 24).put((byte) 0x40).putInt(9);
        assertThat(rowsOf(hadoop.withPage(1, frame).withRows(1))).containsExactly("9");
    }

    @Test
    void rowGroupsOnSeveralThreadsKeepTheirOrderAndTheirFailure(@TempDir Path folder) throws Exception {
        byte[] file = Files.readAllBytes(DuckDb.write(
                folder.resolve("groups"),
                "select i || repeat('x', 200) from range(30000) rows(i)",
                "row_group_size 2048"));
        assertThat(rowsOf(file))
                .isEqualTo(IntStream.range(0, 30_000)
                        .mapToObj(row -> row + "x".repeat(200))
                        .toList());
        Arrays.fill(file, file.length / 2, file.length * 5 / 8, (byte) 0);
        assertRefused(file, "(row group ");
    }

    private static void assertRefused(Consumer<MadeFile> fault, long rowCount, String phrase) throws Exception {
        MadeFile file = new MadeFile(integer(REQUIRED));
        fault.accept(file);
        assertRefused(file.withPage(2, buffer().putInt(1).putInt(2)).withRows(rowCount), phrase);
    }

    private static void assertRefused(byte[] file, String phrase) {
        assertThatIOException().isThrownBy(() -> rowsOf(file)).withMessageContaining(phrase);
    }

    @Test
    void whatCannotBeRightIsRefused() throws Exception {
        assertRefused(
                file -> file.pageChange = header -> header.setCrc(header.getCrc() + 1),
                2,
                "checksum (row group 1, column 'x')");
        assertRefused(file -> {}, 1, "more values than");
        assertRefused(file -> {}, 3, "fewer values than");
        assertRefused(file -> file.footerChange = footer -> footer.setNum_rows(3), 2, "its footer says 3");
        assertRefused(file -> file.codec = CompressionCodec.LZO, 2, "LZO, which is not supported");
        assertRefused(
                file -> file.footerChange =
                        footer -> footer.setEncryption_algorithm(EncryptionAlgorithm.AES_GCM_V1(new AesGcmV1())),
                2,
                "encrypted");
        assertRefused(new MadeFile(integer(REPEATED)).withIntegers("10", "11").withRows(2), "do not fit together");
    }

    @Test
    void sizesHaveLimits() throws Exception {
        assertRefused(
                file -> {
                    file.codec = CompressionCodec.ZSTD;
                    file.pageChange = header -> header.setUncompressed_page_size(Integer.MAX_VALUE);
                },
                2,
                "more memory than there is");

        // One list of 2 to the power of 30 nulls, in two runs of each kind of level.
        byte[] longRun = {(byte) 0x80, (byte) 0x80, (byte) 0x80, (byte) 0x80, 8};
        ByteBuffer bomb = buffer().putInt(8).put(new byte[] {2, 0}).put(longRun).put((byte) 1);
        bomb.putInt(6).put(longRun).put((byte) 2);
        assertRefused(
                new MadeFile(list("l"), group(REPEATED, "list", 1), integer(OPTIONAL))
                        .withPage(1 << 30, bomb)
                        .withRows(1),
                "a row is longer than the limit of 1024 KB");

        assertThat(rowsOf(nested(200))).hasSize(1);
        assertRefused(nested(201), "deeper than the limit");
        SchemaElement[] many = new SchemaElement[100_001];
        Arrays.fill(many, integer(REQUIRED));
        many[0] = group(REQUIRED, "g", many.length - 1);
        assertRefused(new MadeFile(many).withRows(0), "more than the limit of 100000 columns");
    }

    private static byte[] nested(int depth) throws IOException {
        SchemaElement[] fields = new SchemaElement[depth];
        Arrays.fill(fields, group(REQUIRED, "g", 1));
        fields[depth - 1] = integer(REQUIRED);
        return new MadeFile(fields).withPage(1, buffer().putInt(1)).withRows(1);
    }

    /** Without checksums a changed value cannot show, but no row may come or go, and nothing else may be thrown. */
    @Test
    void randomDamageGivesAMessageOrAsManyRows(@TempDir Path folder) throws Exception {
        Random random = new Random(Long.getLong("firstSeed", 1));
        int refusals = 0;
        for (String options : List.of(
                "compression uncompressed", "compression uncompressed, parquet_version v2", "compression snappy")) {
            byte[] good = Files.readAllBytes(DuckDb.write(folder.resolve("good"), """
                    select i, i % 3 = 0 as b, (i % 5)::text as few, 'v' || i as many, i / 7 as f, (i * 0.5)::decimal(30,1) as d,
                        if(i % 4 = 0, null, [{'k': i, 'm': map([1], [i::text])}, null]) as nested
                    from range(40) rows(i)""", options));
            for (int round = 0; round < Integer.getInteger("seeds", 700); round++) {
                byte[] bad = good.clone();
                bad[random.nextInt(bad.length)] = (byte) random.nextInt();
                try {
                    assertThat(rowsOf(bad)).hasSize(40);
                } catch (IOException refusal) {
                    assertThat(refusal).hasMessageContaining("; ");
                    refusals++;
                }
            }
        }
        assertThat(refusals).isGreaterThan(300);
    }
}
