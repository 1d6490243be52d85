package io.paraload.tests.csv;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.format.DateOrder;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.TestTable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as people have them. In a case's input, a character is a byte. */
class CsvFilesIT {
    private static final String PLAIN = "create table t (id int, v text)";
    private static final String SALES =
            "create table t (id int, name text, sold date, amount numeric(10,2), at timestamp)";
    private static final List<String> SALES_ROWS = List.of(
            "(1,\"Müller, Jörg\",2024-01-31,1234.50,\"2024-01-31 09:05:00\")",
            "(2,Café,2024-02-01,-0.25,\"2024-02-01 18:30:00\")",
            "(3,,,,)");
    private static final String SALES_CSV = """
            id,name,sold,amount,at
            1,"Müller, Jörg",2024-01-31,1234.50,2024-01-31 09:05:00
            2,Café,2024-02-01,-0.25,2024-02-01 18:30:00
            3,,,,
            """;
    private static OwnDatabase database;

    @BeforeAll
    static void makeDatabase() throws Exception {
        database = new OwnDatabase();
    }

    private static OwnLoad load(String definition, String bytes) throws Exception {
        database.reset(definition);
        return database.load("t", bytes.getBytes(ISO_8859_1));
    }

    static Stream<Arguments> splits() {
        return Stream.of(
                arguments("1,\"a\n2,b\"\n3,c\n", List.of("(1,\"a\n2,b\")", "(3,c)")),
                arguments("id,v\n1,a\n2,b\n3,c\n", List.of("(1,a)", "(2,b)", "(3,c)")),
                arguments("1,a\r\n2,\"b\r\nc\"\r\n", List.of("(1,a)", "(2,\"b\r\nc\")")),
                arguments("1,a\n2,b", List.of("(1,a)", "(2,b)")));
    }

    @ParameterizedTest
    @MethodSource("splits")
    void aChunkMayEndAtAnyByte(String input, List<String> rows) throws Exception {
        for (int chunkBytes = 1; chunkBytes <= input.length(); chunkBytes++) {
            OwnLoad load = load(PLAIN, input);
            load.chunkBytes = chunkBytes;
            load.connections = 1;
            load.expect(0);
            assertThat(database.rows("t")).as("chunks of " + chunkBytes).isEqualTo(rows);
        }
    }

    @Test
    void aQuoteThatNeverClosesFailsTheLoadAtItsLine() throws Exception {
        String input = "1,a\n2,\"b\n3,c\n";
        for (int chunkBytes = 1; chunkBytes <= input.length(); chunkBytes++) {
            OwnLoad load = load(PLAIN, input);
            load.chunkBytes = chunkBytes;
            load.expect(8, "line 2", "quote");
            assertThat(database.rows("t")).isEmpty();
        }
    }

    static Stream<Arguments> cases() {
        String ranged = PLAIN + " partition by range (id); create table t1 partition of t for values from (0) to (10)";
        return Stream.of(
                arguments(ranged, "\357\273\2771,a\n", "(1,a)", "", ""),
                arguments(PLAIN, "1,\"\225\134\"\n2,b\n", "(1,表) (2,b)", "", "Shift"),
                arguments(PLAIN, "1,a\0b\n2,c\n", "(2,c)", "1,a\0b\n", "line=1, column=v"),
                arguments(PLAIN, "1,\n2,\"\"\n3,\" \"\n", "(1,) (2,\"\") (3,\" \")", "", ""),
                arguments(
                        "create table t (id int, v numeric(5,2)) partition by list (v); create table t1 partition of t for values in (1.01, 0)",
                        "1,1.005\n2,999.995\n2147483648,0\n4.5,0\n",
                        "(1,1.01)",
                        "2,999.995\n2147483648,0\n4.5,0\n",
                        "line=4, column=id"),
                arguments(PLAIN, "1,a,\n2,,\n", "(1,a) (2,)", "", ""),
                arguments(PLAIN, "1,5\" disk\n2,a\"b\"\n", "(1,\"5\"\" disk\") (2,\"a\"\"b\"\"\")", "", ""),
                arguments(PLAIN, "1,a\n\n2,b,c\n3\n\n", "(1,a)", "2,b,c\n3\n", "line=3"),
                arguments(PLAIN, "1,a\r2,b\rx,c\r", "(1,a) (2,b)", "x,c\r", "lines end in CR"),
                arguments(PLAIN, "V\tId\na\t1\nb\tx\n", "(1,a)", "V\tId\nb\tx\n", "tabs"),
                arguments(PLAIN, "number|text\n1|a,b\n", "(1,\"a,b\")", "", "skipped"),
                arguments(PLAIN, "id,extra,v\n1,x,a\n", "(1,a)", "", "'extra' not loaded"),
                arguments(PLAIN, "", "", "", ""),
                arguments(PLAIN, "1,a\n,\n ,b\n", "(1,a) (,) (,b)", "", "rows of nulls"),
                arguments("create table t (id int not null, v text)", "1,a\n,\n", "(1,a)", "", ""),
                arguments(PLAIN, "id,v\n", "", "", ""),
                arguments(
                        "create table t (id int generated always as identity, v text, g int generated always as (id * 2) stored)",
                        "7,a\n",
                        "(7,a,14)",
                        "",
                        ""),
                arguments(ranged, "9,a\n10,b\n,c\n", "(9,a)", "10,b\n,c\n", "fits no partition"),
                arguments(
                        ranged + "; create table t2 partition of t default",
                        "9,a\n10,b\n,c\n",
                        "(9,a) (10,b) (,c)",
                        "",
                        ""));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void eachRecordIsLoadedOrRejectedByteForByte(
            String definition, String input, String rows, String rejects, String phrase) throws Exception {
        OwnLoad load = load(definition, input).expect(rejects.isEmpty() ? 0 : 4, phrase);
        assertThat(String.join(" ", database.rows("t"))).isEqualTo(rows);
        assertThat(load.rejects()).isEqualTo(rejects);
    }

    static Stream<Arguments> savedForms() throws IOException {
        String windows = SALES_CSV.replace("\n", "\r\n");
        String german =
                "ID;Name;Sold;Amount;At\r\n1;Müller, Jörg;31.01.2024;1.234,50;31.01.2024 09:05\r\n2;Café;01.02.2024;-0,25;01.02.2024 18:30\r\n3;;;;\r\n";
        String american =
                "id,name,sold,amount,at\r\n1,\"Müller, Jörg\",1/31/2024,\"1,234.50\",1/31/2024 9:05 AM\r\n2,Café,2/1/2024,-0.25,2/1/2024 6:30 PM\r\n3,,,,\r\n";
        String unicodeText =
                "\uFEFF" + windows.replace(", ", "@").replace(',', '\t').replace("@", ", ");
        Charset western = Charset.forName("windows-1252");
        List<Arguments> forms = new ArrayList<>(List.of(
                arguments("UTF-8", ("\uFEFF" + windows).getBytes(UTF_8)),
                arguments("1252", windows.getBytes(western)),
                arguments("decimal commas", german.getBytes(western)),
                arguments("semicolons", ("sep=;\r\n" + german).getBytes(western)),
                arguments("month-day-year", american.getBytes(UTF_8)),
                arguments("UTF-16", unicodeText.getBytes(UTF_16LE)),
                arguments("UTF-16", SALES_CSV.getBytes(UTF_16BE)),
                arguments("CR", SALES_CSV.replace('\n', '\r').getBytes(UTF_8)),
                arguments("title", ("Sales report,,,,\n,,,,\n" + SALES_CSV + "\n\n").getBytes(UTF_8)),
                arguments(
                        "commas",
                        SALES_CSV
                                .replace("2024-01-31", "31-Jan-2024")
                                .replace("2024-02-01", "2024/2/1")
                                .getBytes(UTF_8)),
                arguments("zip", zipped(SALES_CSV.getBytes(UTF_8)))));
        for (String packing : List.of("gz", "zstd", "bzip2", "xz")) {
            forms.add(arguments(packing, packed(packing, windows.getBytes(western))));
        }
        return forms.stream();
    }

    private static byte[] packed(String packing, byte[] text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        // In two members, as parallel packers write it.
        for (int from : new int[] {0, text.length / 2}) {
            try (OutputStream out = new CompressorStreamFactory().createCompressorOutputStream(packing, bytes)) {
                out.write(text, from, from == 0 ? text.length / 2 : text.length - from);
            }
        }
        return bytes.toByteArray();
    }

    private static byte[] zipped(byte[] text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.putNextEntry(new ZipEntry("sales.csv"));
            zip.write(text);
        }
        return bytes.toByteArray();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("savedForms")
    void theSameTableLoadsHoweverItWasSaved(String announced, byte[] file) throws Exception {
        database.reset(SALES);
        database.load("t", file).expect(0, announced);
        assertThat(database.rows("t")).isEqualTo(SALES_ROWS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"windows-31j", "EUC-JP", "UTF-16", "UTF-8"})
    void japaneseFilesLoadAndTheirRejectsKeepTheirEncoding(String encoding) throws Exception {
        database.reset("create table t (番号 int, 氏名 text, 日付 date, 金額 int)");
        String bad = "3,予定表,2024/2/30,0\r\n";
        String text = "売上一覧\r\n番号,氏名,日付,金額\r\n1,山田　ソウ,2024/1/31,\"1,200\"\r\n2,ﾔﾏﾀﾞ,2024年2月1日,5\r\n" + bad;
        OwnLoad load =
                database.load("t", text.getBytes(Charset.forName(encoding))).expect(4, "line=5, column=日付");
        assertThat(database.rows("t")).containsExactly("(1,山田　ソウ,2024-01-31,1200)", "(2,ﾔﾏﾀﾞ,2024-02-01,5)");
        assertThat(Files.readAllBytes(load.rejectsFile)).isEqualTo(bad.getBytes(Charset.forName(encoding)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gz", "zstd", "bzip2", "xz", "zip"})
    void aTruncatedArchiveLoadsNothing(String packing) throws Exception {
        database.reset(PLAIN);
        byte[] text = TestTable.lines(1, 150_000, "some text").getBytes(UTF_8);
        byte[] whole = packing.equals("zip") ? zipped(text) : packed(packing, text);
        for (int length : new int[] {whole.length - 1, whole.length * 3 / 4, whole.length / 4}) {
            database.load("t", Arrays.copyOf(whole, length)).expect(8, "cannot read");
            assertThat(database.rows("t")).isEmpty();
        }
    }

    @Test
    void aByteThatCannotBeDecodedRejectsItsRowWhereverItIs() throws Exception {
        OwnLoad load = load(PLAIN, TestTable.lines(1, 120_000, "some text") + "0,caf\351\n")
                .expect(4, "line=120001, column=v", "UTF-8");
        assertThat(load.rejects()).isEqualTo("0,caf\351\n");
    }

    @Test
    void aDateThatCouldBeEitherIsRefusedUntilAnOptionSettlesIt() throws Exception {
        OwnLoad load = load("create table t (id int, d date)", "1,01/02/2024\n")
                .expect(8, "line 1, column d", "--date-format");
        load.csv = new CsvOptions(null, null, null, "", DateOrder.DMY, null, "", List.of());
        load.expect(0);
        assertThat(database.rows("t")).containsExactly("(1,2024-02-01)");
    }

    @Test
    void whatOnlyTheServerParsesIsNotLeftToItsGuess() throws Exception {
        load("create table t (id int, price money)", "1;12,50\n").expect(8, "line 1, column price", "decimal");

        load("create table t (id int, days date[])", "1;{01/02/2025}\n").expect(8, "column days", "--date-format");
        load("create table t (d date, days date[])", "31/01/2025;{01/02/2025}\n")
                .expect(0);
        assertThat(database.rows("t")).containsExactly("(2025-01-31,{2025-02-01})");
    }

    @Test
    void aLaterFileMaySpellItsDatesOtherwise() throws Exception {
        OwnLoad load = load("create table t (id int, d date)", "1,01/25/2025\n");
        load.files.add(Files.writeString(database.workspace.file("british"), "2,01/02/2025\n3,25/01/2025\n"));
        load.expect(0, "dates as day-month-year");
        assertThat(database.rows("t")).containsExactly("(1,2025-01-25)", "(2,2025-02-01)", "(3,2025-01-25)");
    }

    @Test
    void severalFilesMayDifferInPackingEncodingAndHeader() throws Exception {
        OwnLoad load = load(PLAIN, "id,v\n1,a");
        load.files.add(Files.write(
                database.workspace.file("second.gz"), packed("gz", "\uFEFFid,v\n2,é\nx,b\n".getBytes(UTF_16LE))));
        load.files.add(Files.writeString(database.workspace.file("third"), "3,c\n"));
        load.expect(4, "second.gz, line=3");
        assertThat(database.rows("t")).containsExactly("(1,a)", "(2,é)", "(3,c)");
    }

    @Test
    void namesMayNeedQuotes() throws Exception {
        database.reset("create table \"My.Tab\" (\"Id\" int, \"order\" text, \"a\"\"?;\" int default 5)");
        database.load("\"My.Tab\"", "order,id\na,1\n")
                .with(load -> load.verify = true)
                .expect(0);
        assertThat(database.rows("\"My.Tab\"")).containsExactly("(1,a,5)");
        database.load("My.Tab", "1,a\n").expect(8, "there is no table My.Tab", "there is \"My.Tab\"");
    }
}
