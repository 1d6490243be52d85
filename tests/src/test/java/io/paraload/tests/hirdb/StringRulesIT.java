package io.paraload.tests.hirdb;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Quotes, padding and lengths of strings, on their way in and out. */
@Slow(minutes = 1)
class StringRulesIT {
    @Test
    void fixedSizeTextLosesItsQuotesAndPadding() throws Exception {
        Job job = new Job("(C CHAR(7), B CHAR(7), K VARCHAR(7), Q VARCHAR(7), R VARCHAR(7))" + Job.HASHED)
                .text("cols", """
                        C,type=char(7)
                        B,type=char(7),mode=bin
                        K,type=char(7)
                        Q,type=char(7),enclose_del=no
                        R,type=char(7),mode=bin
                        """);
        StringBuilder input = new StringBuilder();
        List.of("ABC    ", "'ABC'  ", "''ABC''", "'AB '  ", "'ABC   ", "       ")
                .forEach(field -> input.append(field.replace('\'', '"').repeat(5)));
        job.text("in", input.toString())
                .run("pdparaload -a -c cols", "source in")
                .expect(0);
        assertThat(shown(job, "rpad(c, 7), rpad(b, 7), k, q, r"))
                .containsExactlyInAnyOrder(
                        "ABC    |ABC    |ABC|ABC|ABC    ",
                        "ABC    |'ABC'  |ABC|'ABC'|'ABC'  ",
                        "'ABC'  |''ABC''|'ABC'|''ABC''|''ABC''",
                        "AB     |'AB '  |AB |'AB '|'AB '  ",
                        "'ABC   |'ABC   |'ABC|'ABC|'ABC   ",
                        "       |       | | |       ");
        job.table.verify();
    }

    /** The files in fixtext/ were written by the release before mode= had an effect. */
    @Test
    void earlierFixtextFilesLoadToTheSameRows() throws Exception {
        Job job = new Job("(K INT NOT NULL, C CHAR(7), D CHAR(4) NOT NULL, M MCHAR(9), N NCHAR(3), V VARCHAR(7),"
                + " W NVARCHAR(3), B BINARY(4), U VARCHAR(6) CHARACTER SET UTF16, X CHAR(6) CHARACTER SET UTF16,"
                + " A CHAR(4) ARRAY[2], L BLOB)" + Job.HASHED);
        for (String name : List.of("F1", "F2")) {
            loadEarlier(job, name);
            assertThat(shown(job, "k, c::text, d::text, m::text, n::text, v, w, b, u, x::text, a[1]::text"))
                    .containsExactly(
                            "1|'AB'|''|'あ'|'あ'|a  |あ　|\\x6120|abcdef|'abcd'|'a'",
                            "2|'ABCDE'|'|x|あ|'q' |'あ'|\\x226222|あい|あ",
                            "3|a_| | ",
                            "4|a'|'a|_|い|a__|　|\\x5f|a |a|'");
        }
        // The first row is too long for its UTF16 columns, so a new file could not give it back.
        List<String> fitting =
                job.table.rows().stream().filter(row -> !row.startsWith("(1,")).toList();
        job.run("pdrorg -k unld -W fixtext --structure cols", "unload out").expect(4, "U has more bytes", "UTF-16");
        assertThat(job.run("pdload -d -a -c cols", "source out").expect(0).output())
                .doesNotContain("earlier");
        assertThat(job.table.rows()).containsExactlyInAnyOrderElementsOf(fitting);

        Job bare = new Job("(C CHAR(7) NOT NULL) IN RD1");
        loadEarlier(bare, "G1");
        bare.text("cols", "\"C\",type=char(7),mode=text\n*skipdata*,length=1\n")
                .run("pdload -a -c cols", "source in")
                .expect(0);
        assertThat(shown(bare, "c::text")).containsExactlyInAnyOrder("'AB'", "AB");
    }

    private static void loadEarlier(Job job, String name) throws Exception {
        try (InputStream rows = StringRulesIT.class.getResourceAsStream("/fixtext/" + name + ".out");
                InputStream structure = StringRulesIT.class.getResourceAsStream("/fixtext/" + name + ".col")) {
            job.bytes("in", rows.readAllBytes()).bytes("cols", structure.readAllBytes());
        }
        job.run("pdload -d -a -c cols", "source in").expect(0, "earlier pdrorg");
    }

    @Test
    void utf16ColumnsCountTheirOwnBytes() throws Exception {
        Job job = new Job("(K VARCHAR(6) CHARACTER SET UTF16, C CHAR(6) CHARACTER SET MASTER.UTF16 DEFAULT 'かきく')"
                + " PARTITIONED BY K IN ((RD1) 'あいう', (RD2))");
        job.text("in", "あいう,\nあいうえ,abcd\n𠮷田,あい𠮷\n")
                .run("pdparaload", "source in")
                .expect(0, "3 values");
        job.bytes("in", "さしすせ\"た\" ".getBytes(UTF_16LE))
                .text("cols", "K,type=char(8)\nC,type=char(8)\n")
                .run("pdload -a -c cols", "source in\noption charset=utf-16le")
                .expect(0);
        job.hex("in", "0400 61e38182 e38184202020")
                .run("pdload -b", "source in")
                .expect(0);
        List<String> rows = List.of("aあ|い", "あいう|abc", "あいう|かきく", "さしす|た", "𠮷田|あい");
        assertThat(shown(job, "k, c::text")).containsExactlyInAnyOrderElementsOf(rows);
        job.table.verify();

        job.run("pdrorg -k unld -W dat", "unload out").expect(0);
        assertThat(job.read("out")).contains("\"あいう\",\"かきく\"\n", "\"さしす\",\"た  \"\n");
        job.run("pdrorg -k unld -W fixtext --structure cols", "unload out").expect(0);
        job.run("pdload -d -a -c cols", "source out").expect(0);
        assertThat(shown(job, "k, c::text")).containsExactlyInAnyOrderElementsOf(rows);
    }

    @Test
    void aBinaryValueOfAUtf16FileKeepsItsBytes() throws Exception {
        Job job = new Job("(V VARCHAR(3), B BINARY(4)) IN RD1").bytes("in", "あ,\"あa\"\n".getBytes(UTF_16LE));
        job.run("pdload", "source in\nextdat\noption charset=utf-16le").expect(0);
        assertThat(shown(job, "v, b")).containsExactly("あ|\\x42306100");
    }

    @Test
    void blanksBeyondTheColumnAreTooLongForLengoverAndCutdtmsg() throws Exception {
        Job job = new Job("(K INT, C CHAR(2), M MVARCHAR(4))" + Job.HASHED).text("in", "1,a   ,\n2,a ,\n3,,a　b\n");
        job.run("pdload", "source in error=err\noption lengover=err spacelvl=1").expect(4, "rejected=2");
        assertThat(job.read("err")).contains("KFPL31090-E", "line=1, column=C", "line=3, column=M");
        job.expectRows("(2,\"a \",)");
        job.run("pdload", "source in error=err\noption cutdtmsg=on").expect(4, "rejected=0");
        assertThat(job.read("err")).contains("KFPL31090-W", "line=1, column=C");
    }

    @Test
    void datPadsNationalStringsWithWideBlanks() throws Exception {
        for (TestCluster cluster : List.of(TestCluster.shared(), TestCluster.japanese())) {
            Job job = new Job(cluster, "(K NCHAR(3), N NCHAR(2))" + Job.HASHED);
            job.table.replace("あ,\"　\"\n");
            List<String> rows = job.table.rows();
            job.run("pdrorg -k unld -W dat,,sup", "unload short").expect(0);
            job.run("pdrorg -k unld -W dat", "unload out").expect(0);
            assertThat(cluster.file("short"))
                    .usingCharset(cluster.description().encoding().charset())
                    .hasContent("\"あ\",\"　\"");
            assertThat(cluster.file("out"))
                    .usingCharset(cluster.description().encoding().charset())
                    .hasContent("\"あ　　\",\"　　\"");
            job.run("pdload -d", "source out\noption lengover=err").expect(0);
            assertThat(job.table.rows()).isEqualTo(rows);
        }
    }

    @Test
    void withoutLobdataTheBaseRowsLoad() throws Exception {
        Job job = new Job("(B BLOB, K INT, N BLOB NOT NULL, V CHAR(1))" + Job.HASHED);
        job.text("in", "one,1,two,a\n,2,two,b\n")
                .run("pdparaload -d", "source in")
                .expect(0, "KFPL90140-W", "B, N");
        job.hex("in", "01000000 61 03000000 01000000 62 63")
                .run("pdload -b -k v", "source in")
                .expect(0);
        assertThat(shown(job, "k, b is null, length(n), v")).containsExactly("1|t|0|a", "2|t|0|b", "3|t|0|c");
    }

    /** Without the nulls, and with ' for each double quote. */
    private static List<String> shown(Job job, String values) throws Exception {
        return job.cluster.query(
                "FES1",
                "select translate(concat_ws('|', " + values + "), '\"', '''') from " + job.table.sqlName()
                        + " order by 1");
    }
}
