package io.paraload.tests.hirdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.PublicData;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The formats of pdload's input. */
@Slow(minutes = 2)
class FormatsIT {
    @Test
    void aStructureFileReordersSkipsAndLeavesOutFields() throws Exception {
        Job job = new Job("(K INT, \"b c\" CHAR(3), N INT DEFAULT 7, M INT)" + Job.HASHED)
                .text("in", "abc,x,1,\nd,y,2,\ne,3\n")
                .text("cols", "\uFEFF\"b c\"\r\n*skipdata*\r\nk\r\n*skipdata*\r\n");
        job.run("pdparaload -c cols", "source in").expect(4, "KFPL31005-E", "line=3", "path=direct");
        job.expectRows("(1,abc,7,)", "(2,\"d  \",7,)");
        job.text("cols", "X\nN\nN\n")
                .run("pdload -c cols", "source in")
                .expect(8, "cols, line 1: the table has no column X", "line 3: N has a line already", "no line for K");
    }

    @Test
    void fixedSizeTextFields() throws Exception {
        Job job = new Job("(V VARCHAR(8), Q VARCHAR(8), K INT, A DEC(5,2), D DATE, E DATE)" + Job.HASHED)
                .text("cols", """
                V,type=char(8),null=(1,c'NULL'),filldata=x'2e'
                Q,type=char(5),enclose_del=yes,mode=text
                K,type=char(3)
                A,type=adec(5,2),null='-1'
                D,type=yymmdd,null=' '
                E,type=yy-mm-dd
                *skipdata*,length=1
                """)
                .text("in", """
                ab......"x y"1  1234599123124-02-29
                NULL....""     2   -1      70-01-01
                c.......q     3  -1.569010100-01-01
                d.......q    + 100000690101bad-date
                e.......q    1 100000690101bad-date
                f.......q       0000069010100-01-01
                """);
        job.run("pdparaload -a -c cols -z --chunk-bytes 50", "source in error=err errdata=bad")
                .expect(4, "3 rows loaded", "column=K");
        job.expectRows(
                "(ab,\"x y\",1,123.45,1999-12-31,2024-02-29)",
                "(,\"\",2,,,1970-01-01)",
                "(c,q,3,-1.50,2069-01-01,2000-01-01)");
        assertThat(job.read("err")).contains("line=6, column=K", "allspace");
        job.text(
                "fixed",
                job.read("bad").replace("+ 1", "  4").replace("1 1", "  5").replace("bad-date", "01-01-01"));
        job.run("pdparaload -a -c cols", "source fixed\noption allspace=zero").expect(0);
        assertThat(job.table.value("string_agg(k::text, '' order by k)")).isEqualTo("012345");
        job.text("in", job.read("in") + "short")
                .run("pdload -d -a -c cols", "source in")
                .expect(8, "line 7", "byte offset 216", "should have 36");
    }

    @Test
    void fixedSizeInternalFields() throws Exception {
        Job job = new Job(
                        "(K INT, S DEC(9,1), F FLOAT, P DEC(5,2), W DEC(20,2), B DEC(9,2), D DATE, H TIME, M TIMESTAMP(2), Y INTERVAL YEAR TO DAY, V VARCHAR(4))"
                                + Job.HASHED)
                .text("cols", """
                        K,type=integer
                        S,type=smallint
                        F,type=smallflt
                        P,type=dec(5,2)
                        W,type=dec(6,2)
                        B,type=bdec(2)
                        D,type=date
                        H,type=time
                        M,type=timestamp(2)
                        Y,type=interval-year-to-day
                        V,type=varchar(4)
                        """);
        String good =
                "24000000 feff 0000c03f 12345d 0012345d 39300000 20240229 235958 2024022923595812 000010203d 0200 61620000";
        job.hex(
                "in",
                good
                        + good.replace("12345d 0012", "12345a 0012")
                        + good.replace("20240229 23", "20230229 23")
                        + good.replace("0200", "0500"));
        job.run("pdload -a -c cols", "source in error=err").expect(4);
        job.expectRows(
                "(36,-2.0,1.5,-123.45,-123.45,123.45,2024-02-29,23:59:58,\"2024-02-29 23:59:58.12\",\"-1 years -2 mons -3 days\",ab)");
        assertThat(job.read("err").lines().map(line -> line.substring(0, 11)))
                .containsExactly("KFPL31002-E", "KFPL31004-E", "KFPL31003-E");
    }

    @Test
    void binaryInEitherByteOrder() throws Exception {
        Job job = new Job(TestCluster.japanese(), "(N NCHAR(5), K INT, F SMALLFLT, V VARCHAR(10))" + Job.HASHED);
        job.hex("in", "928691ba814081408140 00000024 3f800000 0008 796f6b6f68616d61")
                .run("pdparaload -b", "source in\noption srcendian=big")
                .expect(0);
        job.run("pdparaload -b", "source in").expect(8, "byte offset 18", "2048", "srcendian");
        String little = "928691ba814081408140 25000000 0000803f 0100 61";
        job.hex("in", little.repeat(30) + little.replace("0100 61", "0000"))
                .run("pdparaload -b --chunk-bytes 7 -r 30", "source in")
                .expect(4, "line=31", "-z");
        job.run("pdparaload -b -z -r 31", "source in").expect(0);
        job.expectRows("(\"中村   \",36,1,yokohama)", "(\"中村   \",37,1,a)", "(\"中村   \",37,1,\"\")");
        job.hex("in", little + little.replace("0100", "ffff"))
                .run("pdload -b -e", "source in")
                .expect(8, "line 2", "byte offset 39", "the table is as it was");
        job.hex("in", little + "9286").run("pdload -b", "source in").expect(8, "byte offset 21 is cut off");
    }

    @Test
    void aNullValueFileMarksNulls() throws Exception {
        Job job = new Job("(C1 INT DEFAULT 5, C2 DATE, C3 VARCHAR(10), C4 BLOB(100k))")
                .text("nulls", "1,null = '-1'\n2,null = '0000-00-00'\n3,null = (5,x'20')\n4,null = (1,'@')\n")
                .text("ctl", "")
                .bytes("lobs/a", new byte[] {1, 2})
                .hex(
                        "in",
                        "ffffffff 00000000 000a 61626364202020202020 00000001 40  00000001 20240131 0002 6162 00000001 61");
        job.run("pdload -b -v nulls -k v", "source in\nlobdata lobs\noption srcendian=big")
                .expect(0);
        job.expectRows("(,,,)", "(1,2024-01-31,ab,\"\\\\x0102\")");
    }

    @Test
    void utf16() throws Exception {
        Job job = new Job("(K INT, V MVARCHAR(6))" + Job.HASHED)
                .bytes("in", "\uFEFF1,\"表\r\n\"\r\nx,上\r\n".getBytes(StandardCharsets.UTF_16BE));
        job.run("pdparaload", "source in errdata=bad\nextdat\noption charset=utf-16be")
                .expect(4, "line=3");
        assertThat(Files.readString(job.cluster.file("bad"), StandardCharsets.UTF_16BE))
                .isEqualTo("x,上\r\n");
        job.bytes("in", " 2上下表".getBytes(StandardCharsets.UTF_16LE)).text("cols", "K,type=char(4)\nV,type=char(6)\n");
        job.run("pdparaload -a -c cols", "source in\noption charset=utf-16le").expect(0, "cut to fit");
        job.expectRows("(1,\"表\r\n\")", "(2,上下)");
    }

    @Test
    void repetitionColumns() throws Exception {
        Job job = new Job("(A INT ARRAY[3], K INT, C CHAR(2) ARRAY[2])" + Job.HASHED);
        job.text("in", "10,20,,1,a,\n,,,2,,b\n")
                .run("pdparaload --verify", "source in")
                .expect(0, "repetition");
        job.text("in", "2,10,,3,0\n4,1,1,1,1,4,0\n")
                .run("pdparaload", "source in\narray elmtype=vv nullset=e")
                .expect(4, "count of 0 to 3");
        job.hex("in", "0100 07000000 05000000 0200 7820 797a")
                .run("pdparaload -b", "source in")
                .expect(0);
        job.hex("in", "0100 3839 36 7171")
                .text("cols", "A,type=char(1),element=2,elmtype=fv\nK,type=char(1)\nC,type=char(1),nullset=e\n")
                .run("pdparaload -a -c cols", "source in")
                .expect(0);
        job.text("in.csv", "k,a\n7,\"{1,2}\"\n")
                .cluster
                .run("pdparaload", job.table.name(), "--input", "in.csv")
                .expect(0);
        assertThat(job.cluster.query(
                        "FES1", "select concat_ws('|', k, a, c) from " + job.table.sqlName() + " order by k"))
                .containsExactly(
                        "1|{10,20}|{\"a \"}",
                        "2|{NULL,\"b \"}",
                        "3|{10,NULL}",
                        "5|{7}|{\"x \",yz}",
                        "6|{8}|{\"q \",\"q \"}",
                        "7|{1,2}");
    }

    @Test
    void lobValuesComeFromFilesOrFromTheInput() throws Exception {
        Job job = new Job("(K INT, B BLOB(100K))" + Job.HASHED)
                .bytes("lobs/big", "x".repeat(90_000).getBytes(UTF_8))
                .bytes("lobs/huge", new byte[200_000])
                .text("in", "1,big\n2,\n3,missing\n4,../ctl\n5,huge\n");
        job.run("pdload -d -k f", "source in error=err errdata=bad\nlobdata lobs\nlobmid mid")
                .expect(4);
        assertThat(job.read("err")).contains("'missing' is no file", "'../ctl' is not within lobs", "200000 bytes");
        assertThat(job.read("bad")).isEqualTo("3,missing\n4,../ctl\n5,huge\n");
        job.text("in", "0,*\n6,*\n7,*\n")
                .hex("lobs/column", "01000000 00 02000000 6162 ffffffff")
                .run("pdload -k c -r 2", "source in\nlobdata lobs\nlobcolumn B column")
                .expect(0);
        job.text("in", "8,*\n")
                .run("pdload -k c", "source in\nlobdata lobs\nlobcolumn column")
                .expect(8, "fewer rows");
        job.hex("in", "09000000 03000000 000102")
                .run("pdparaload -b -k d", "source in")
                .expect(0);
        assertThat(job.table.value("string_agg(k || ':' || coalesce(length(b), -1), ' ' order by k)"))
                .isEqualTo("1:90000 2:-1 6:2 7:-1 9:3");
    }

    @Test
    void xmlDocuments() throws Exception {
        Job job = new Job("(K INT, X XML)" + Job.HASHED)
                .bytes(
                        "docs/a.xml",
                        "<?xml version=\"1.0\" encoding=\"Shift_JIS\"?><a> 表  x <b xml:space=\"preserve\"> y </b></a>"
                                .getBytes(Charset.forName("Shift_JIS")))
                .text("cols", "K\nX,func=(XMLPARSE,param=integer,param=binary,param=integer),filedir=docs\n");
        job.text("in", "1,a.xml\n")
                .run("pdparaload -c cols -K f -G xml", "source in\noption whitespace=strip")
                .expect(0);
        job.text("in", "2,<c> </c>\n3,<open>\n")
                .run("pdparaload -K i", "source in")
                .expect(4, "line=2");
        assertThat(job.table.value("string_agg(x::text, '' order by k)"))
                .isEqualTo("<a>表 x<b xml:space=\"preserve\"> y </b></a><c> </c>");
    }

    @Test
    void sequencesNumberRowsAndEvenTheKey() throws Exception {
        Job job = new Job("(K INT, V CHAR(1))" + Job.HASHED);
        String name = job.table.name() + "_S";
        job.cluster
                .pddef("CREATE SEQUENCE " + name + " AS INTEGER START WITH 10 MAXVALUE 22 NO CYCLE;")
                .expect(0);
        job.text("in", "a\nb\n")
                .text("cols", "V\n*adddata*\nK,sequence=(" + name + ")\n")
                .run("pdparaload -c cols", "source in\noption seq_range=all")
                .expect(0);
        job.text("in", "1,c\n,d\n")
                .text("cols", "K,sequence=(PARALOAD." + name + ",replace=null)\nV\n")
                .run("pdparaload -c cols", "source in\noption seq_range=5")
                .expect(0);
        job.text("in", "2,e\n-1,f\n")
                .text("cols", "K,sequence=(" + name + ",replace='-1')\nV\n")
                .run("pdload -c cols", "source in\noption seq_range=buff file_buff_size=64")
                .expect(0);
        job.text("in", "x,g\n")
                .text("cols", "K,sequence=(" + name + "),replace=force\nV\n")
                .run("pdload -c cols", "source in")
                .expect(0);
        job.text("in", TestTable.lines(1, 5, "h"))
                .run("pdload -c cols", "source in")
                .expect(8, "maximum");
        job.expectRows("(10,a)", "(11,b)", "(1,c)", "(12,d)", "(2,e)", "(17,f)", "(18,g)");
        job.cluster.pddef("DROP SEQUENCE " + name + ";").expect(0);
        job.run("pdload -c cols", "source in").expect(8, "there is no sequence");
    }

    /** The US Census Bureau's geographic header of 2010, as csvkit has it. */
    @Test
    void censusRecords() throws Exception {
        Job job = new Job(
                        "(K INT, COUNTY CHAR(3), LAND DEC(14), NAME VARCHAR(90), POP INT, HU INT, LAT DEC(10,7), LON DEC(10,7))"
                                + Job.HASHED)
                .text("cols", """
                *skipdata*,length=18
                K,type=char(7)
                *skipdata*,length=4
                COUNTY,type=char(3),null=' '
                *skipdata*,length=166
                LAND,type=char(14)
                *skipdata*,length=14
                NAME,type=char(90),filldata=' '
                *skipdata*,length=2
                POP,type=char(9)
                HU,type=char(9)
                LAT,type=char(11)
                LON,type=char(12)
                *skipdata*,length=142
                """);
        job.run(
                        "pdparaload -a -c cols",
                        "source \"" + PublicData.find("census-2010-fixed-width/ilgeo2010_excerpt.dat") + "\"")
                .expect(0);
        assertThat(
                        job.table.value(
                                "concat_ws(' ', count(distinct k), count(*) - count(county), sum(pop), sum(hu), sum(land), sum(lat), sum(lon), min(name) filter (where k = 1))"))
                .isEqualTo("1000 222 29398727 11923055 152507660205 41733.8480328 -87699.5644910 Illinois");
    }

    /** JRecord's DTAR020, by Bruce Martin, through the exit that the manual shows. */
    @Test
    void packedDecimalsFromAMainframe() throws Exception {
        Job job = new Job(
                "(KEYCODE CHAR(8), K DEC(3), DAY DEC(7), DEPT DEC(3), QTY DEC(9), PRICE DEC(11,2))" + Job.HASHED);
        compileExit(job, Path.of("../docs/examples/EbcdicDigits.java").toAbsolutePath());
        job.run(
                        "pdparaload -b",
                        "source \"" + PublicData.find("dtar020-packed-decimal/DTAR020.bin")
                                + "\"\nsrcuoc exits entry=EbcdicDigits param='8'")
                .expect(0);
        assertThat(
                        job.table.value(
                                "concat_ws(' ', count(*), sum(k), sum(dept), sum(qty), sum(price), count(*) filter (where price < 0), bool_or(keycode = '69684558'))"))
                .isEqualTo("379 63351 202304 222 2996.75 83 t");
    }

    @Test
    void aUserExitEditsDropsAndMakesRecords() throws Exception {
        Job job = new Job("(K INT, V CHAR(1))" + Job.HASHED);
        compileExit(job, job.cluster.write("Exit.java", """
                public class Exit implements io.paraload.format.UserExit {
                    int left;
                    public void open(String parameter) { left = Integer.parseInt(parameter); }
                    public byte[] edit(byte[] record) { return record[0] == '#' ? null : new String(record).toUpperCase().getBytes(); }
                    public byte[] next() { return left == 0 ? null : (10 + left-- + ",m").getBytes(); }
                }"""));
        job.text("in", "# title\n1,a\nx,b\n")
                .run("pdparaload", "source in errdata=bad\nsrcuoc exits entry=Exit param='0'")
                .expect(4, "line=3", "skipped=1");
        assertThat(job.read("bad")).isEqualTo("x,b\n");
        job.run("pdparaload", "source (uoc)\nsrcuoc exits entry=Exit param='2'").expect(0);
        job.expectRows("(1,A)", "(12,m)", "(11,m)");
        job.run("pdload", "source in\nsrcuoc exits entry=Exit").expect(8, "the user exit Exit failed");
        job.run("pdload", "source in\nsrcuoc exits entry=main").expect(8, "not a shared library");
    }

    private static void compileExit(Job job, Path source) throws Exception {
        Run.of(
                        Path.of(System.getProperty("java.home"), "bin/javac").toString(),
                        "-cp",
                        Distribution.TREE.resolve("lib") + "/*",
                        "-proc:none",
                        "-d",
                        job.cluster.file("exits").toString(),
                        source.toString())
                .expect(0);
    }
}
