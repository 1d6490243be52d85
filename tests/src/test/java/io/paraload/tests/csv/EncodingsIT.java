package io.paraload.tests.csv;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.input.Encodings;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.HexFormat;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files in other encodings than UTF-8, and the names of those encodings. */
class EncodingsIT {
    private static final String PLAIN = "create table t (id int, v text)";
    private static final String FILLER = ("0," + "text ".repeat(200) + "\n").repeat(1100);
    private static final List<String> ALIASES = List.of("""
            ABC ALT ISO88591 ISO88592 ISO88593 ISO88594 ISO88599 ISO885913 ISO885915 ISO885916 KOI8 MSKANJI ShiftJIS
            TCVN TCVN5712 UNICODE VSCII WIN WIN932 WIN936 WIN949 Windows866 Windows874 Windows932 Windows936
            Windows949 Windows1250 Windows1258 euc-kr latin_2""".split("\\s+"));
    /** Java has no tables for these, and SQL_ASCII is no encoding. */
    private static final List<String> NOT_SERVED =
            List.of("SQL_ASCII", "MULE_INTERNAL", "EUC_JIS_2004", "LATIN6", "LATIN8");

    private static final String SAMPLE = "aéñßøčřłőğışāėųĉĝțœ€ЖяїґλΩשلกơあ表東京汉語臺裏한글똠";
    private static OwnDatabase database;

    @BeforeAll
    static void makeDatabase() throws Exception {
        database = new OwnDatabase();
    }

    private static byte[] bytes(String text, String encoding) {
        return text.getBytes(Encodings.named(encoding).orElseThrow());
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1250, Třebíč, Děčín Přerov Plzeň",
        "GB18030, 北京乗亅, 上海市广州深圳有限公司",
        "CP950, 許先生, 四季成功會議",
        "CP949, 똠방, 서울특별시에서"
    })
    void rowsLoadAndRejectsKeepTheirBytes(String encoding, String good, String bad) throws Exception {
        database.reset(PLAIN);
        String rejected = "x|" + bad + "\r\n";
        OwnLoad load = database.load("t", bytes("1|" + good + "\r\n" + rejected + "3|c\r\n", encoding))
                .with(options -> options.chunkBytes = 5)
                .expect(4, encoding, "line=2");
        assertThat(database.rows("t")).containsExactly("(1," + good + ")", "(3,c)");
        assertThat(Files.readAllBytes(load.rejectsFile)).isEqualTo(bytes(rejected, encoding));
    }

    @Test
    void aRefusalNamesTheOptionThatLoadsTheFile() throws Exception {
        database.reset(PLAIN);
        Files.write(database.workspace.file("in.csv"), bytes("1,a\n2,똠방\n", "UHC"));
        database.run("t", "--input", "in.csv").expect(8, "in.csv, line 2", "--encoding CP949");
        database.run("t", "--input", "in.csv", "--encoding", "CP949").expect(0);
        assertThat(database.rows("t")).containsExactly("(1,a)", "(2,똠방)");
    }

    @Test
    void theColumnNamesSettleAShortFile() throws Exception {
        database.reset("create table t (id int, 苹果 text)");
        database.load("t", bytes("id,苹果\n1,a\n", "GBK")).expect(0, "GB18030");
        assertThat(database.rows("t")).containsExactly("(1,a)");
    }

    @Test
    void textAfterTheSampleSettlesTheCodePageOrFailsTheLoad() throws Exception {
        database.reset(PLAIN);
        database.load("t", bytes("1,Pél\n" + FILLER + "2,Peć\n", "windows-1250"))
                .expect(8, "line 1102", "--encoding windows-1250");
        assertThat(database.rows("t")).isEmpty();

        OwnLoad load = database.load("t", bytes("1,café\n" + FILLER + "2,Třebíč\nx,Děčín Přerov\n", "windows-1250"))
                .expect(4, "line=1103");
        assertThat(database.query("select v from t where id > 0 order by id")).containsExactly("café", "Třebíč");
        assertThat(Files.readAllBytes(load.rejectsFile)).isEqualTo(bytes("x,Děčín Přerov\n", "windows-1250"));
    }

    @Test
    void postgresqlsNamesMeanWhatTheyDoThere() throws Exception {
        database.reset("""
                create function code(letter text, encoding name) returns bytea language plpgsql as $$
                begin
                    return convert_to(convert_from(convert_to(letter, encoding), encoding), encoding);
                exception when untranslatable_character or character_not_in_repertoire then
                    return null;
                end $$""");
        List<String> names = database.query(
                "select name from generate_series(0, 63) i, pg_encoding_to_char(i) name where name <> '' union all select unnest('{"
                        + String.join(",", ALIASES) + "}'::name[])");
        assertThat(names).containsAll(NOT_SERVED).hasSizeGreaterThan(70);
        SoftAssertions softly = new SoftAssertions();
        for (String name : names) {
            Charset charset = Encodings.named(name).orElse(null);
            softly.assertThat(charset == null).as(name + " is refused").isEqualTo(NOT_SERVED.contains(name));
            if (charset != null) {
                String codes = "from string_to_table('%s', null) letter, code(letter, '%s') code where code is not null"
                        .formatted(SAMPLE, name);
                List<String> read = database.query("select encode(code, 'hex') " + codes).stream()
                        .map(hex -> new String(HexFormat.of().parseHex(hex), charset))
                        .toList();
                softly.assertThat(read)
                        .as(name)
                        .hasSizeGreaterThan(1)
                        .isEqualTo(database.query("select convert_from(code, '" + name + "') " + codes));
            }
        }
        softly.assertAll();
    }
}
