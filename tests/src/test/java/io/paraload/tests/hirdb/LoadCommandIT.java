package io.paraload.tests.hirdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.cli.WorkerCommand;
import io.paraload.dictionary.Dictionary;
import io.paraload.protocol.message.StorePath;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** pdparaload and pdload as a batch job meets them: files in, and a code, messages and files out. */
class LoadCommandIT {
    private static final String SALES =
            "(K INTEGER, DAY DATE, V VARCHAR(4) NOT NULL) IN ((RD1) K <= 10, (RD2) K <= 20, (RD3) K <= 30)";
    private TestCluster cluster;

    @BeforeEach
    void connect() throws Exception {
        cluster = TestCluster.shared();
    }

    @Test
    void badRowsAreSetAsideAndTheRestLoad() throws Exception {
        TestTable table = new TestTable(cluster, SALES);
        cluster.write("売上 1.csv", "K;DAY;V\n1;2024-02-29;a\n2;2023-02-29;b\r\nx;;c\n");
        cluster.write("2.csv", "11;;too long\n99;;d\n21;*;e");
        cluster.write("ctl", "source \"売上 1.csv\",2.csv error=err errdata=bad\n");
        cluster.run("pdparaload", "-d", "-s", ";", "-r", "2", "--report", "r.json", table.name(), "ctl")
                .expect(
                        4,
                        "3 rows loaded",
                        "read=7, rejected=3, skipped=1",
                        "1 value was cut",
                        "the first is at file=2.csv, line=1, column=V",
                        "A backup is due");
        assertThat(table.rows()).containsExactly("(1,2024-02-29,a)", "(11,,\"too \")", "(21,,e)");
        assertThat(cluster.file("err_RD1"))
                .content(UTF_8)
                .contains("売上 1.csv, line=3, column=DAY", "not a day of the calendar");
        assertThat(cluster.file("err")).content(UTF_8).contains("line=4, column=K", "2.csv, line=2, column=K");
        assertThat(cluster.file("bad_RD1")).content().isEqualTo("2;2023-02-29;b\r\n");
        assertThat(cluster.file("bad")).content().isEqualTo("x;;c\n99;;d\n");
        assertThat(report())
                .containsAllEntriesOf(
                        Map.of("returnCode", 4, "rowsRead", 7, "rowsLoaded", 3, "rowsRejected", 3, "path", "direct"));
        assertThat(ofRdareas("returnCode")).containsExactly(4, 0, 0);
        assertThat(ofRdareas("server")).containsExactly("BES1", "BES2", "BES1");
    }

    @Test
    void rowsAreAddedWithoutDashDAndTheSummarySaysWhyThroughCopy() throws Exception {
        TestTable table = new TestTable(cluster, SALES);
        table.replace("1,,a\n");
        cluster.run("pdload", table.name(), control("2,,b\n12,,c\n")).expect(0, "path=mixed", "added to others");
        cluster.run("pdload", "--path", "direct", table.name(), "ctl").expect(8, "--path direct is not safe");
        assertThat(table.rows()).containsExactly("(1,,a)", "(12,,c)", "(2,,b)");
        cluster.run("pdload", "-d", "-l", "a", table.name(), "ctl").expect(0, "path=copy", "-l a was given");
        assertThat(table.rows()).containsExactly("(12,,c)", "(2,,b)");
    }

    @Test
    void defaultsFillEmptyFields() throws Exception {
        TestTable table = new TestTable(
                cluster,
                "(K INTEGER DEFAULT 15, N DECIMAL(5,2) NOT NULL WITH DEFAULT, U CHAR(8) DEFAULT USER, D DATE DEFAULT CURRENT_DATE) PARTITIONED BY K IN ((RD1) 10, (RD2))");
        TestTable.assertLoaded(table.replace(",,,\n"), 1, StorePath.STORE_PATH_DIRECT);
        assertThat(table.value("concat_ws(' ', k, n, u, current_date - d <= 1)"))
                .isEqualTo("15 0.00 PARALOAD t");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    -d -E $T ctl            | -E (memory databases) is not supported
                    -d -I 5 $T ctl          | -I takes 10 to 600000
                    -d -s ab $T ctl         | -s takes one ASCII character
                    -d --repotr r $T ctl    | did you mean --report
                    -d NOWHERE ctl          | there is no table PARALOAD.NOWHERE
                    -d $T missing           | cannot read the control file
                    -d $T rows              | has no source statement
                    -d $T lost              | cannot read the input file
                    -d $T overwriting       | would overwrite the input
                    -d $T itself            | would overwrite the control file
                    -d -r 4 $T ctl          | past the end of the input
                    -d $T unclosed          | line 2: a quote in the record
                    """)
    void aMistakeGivesOneMessageAndChangesNothing(String arguments, String message) throws Exception {
        TestTable table = new TestTable(cluster, SALES);
        table.replace("1,,old\n");
        control("2,,new\n3,,\"open\n");
        cluster.write("lost", "source nowhere.csv\n");
        cluster.write("overwriting", "source rows error=rows\n");
        cluster.write("itself", "source rows errdata=itself\n");
        cluster.write("unclosed", "source rows\nextdat\n");
        cluster.run("pdparaload", arguments.replace("$T", table.name()).split(" ", -1))
                .expect(8, message);
        assertThat(table.rows()).containsExactly("(1,,old)");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"IN RD1 | is not partitioned", "HASH HASH1 BY K IN (RD1, RD2) | flexible hash"})
    void onlyPdloadTakesATableWithoutFixedPlaces(String placement, String message) throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER) " + placement);
        cluster.run("pdparaload", table.name(), control("1\n")).expect(8, message, "use pdload");
        cluster.run("pdload", table.name(), "ctl").expect(0, "1 row loaded");
    }

    @Test
    void tasksStartTheGivenIntervalApart() throws Exception {
        TestTable table = new TestTable(cluster, SALES);
        cluster.run("pdparaload", "-I", "500", "--report", "r.json", table.name(), control("1,,a\n11,,b\n21,,c\n"))
                .expect(0);
        List<Long> starts = ofRdareas("startedAtMillis").stream()
                .map(start -> ((Number) start).longValue())
                .toList();
        assertThat(List.of(starts.get(1) - starts.get(0), starts.get(2) - starts.get(1)))
                .allMatch(gap -> gap >= 500);
    }

    @Test
    void onlyPdparaloadAndALoadByRdareaNeedAnRdareaToThemselves() throws Exception {
        TestTable running = new TestTable(cluster, "(K INTEGER) FIX HASH HASH6 BY K IN (RD1, RD2)");
        TestTable sharing = new TestTable(cluster, "(K INTEGER) FIX HASH HASH6 BY K IN (RD3, RD2)");
        TestTable apart = new TestTable(cluster, "(K INTEGER) FIX HASH HASH6 BY K IN (RD3, RD4)");
        Run first = running.loadFromPipe();
        cluster.awaitRow("FES1", "select 1 from _paraload.loads where table_name = '" + running.name() + "'");
        cluster.run("pdparaload", sharing.name(), control("1\n2\n")).expect(8, "KFPA11770-E", "RD2 is locked");
        cluster.run("pdparaload", apart.name(), "ctl").expect(0, "2 rows loaded");
        // It also looks for loads whose commands are gone, and must leave the first alone.
        assertThat(sharing.replace("1\n2\n3\n").rowsLoaded()).isEqualTo(3);
        assertThat(running.append("6\n").failure()).hasMessageContaining(running.name() + " is locked");
        cluster.write("one.ctl", "source RD2 /dev/null\n");
        cluster.run("pdload", sharing.name(), "one.ctl").expect(8, "KFPA11770-E", "RD2 is locked");
        try (Dictionary other = Dictionary.open(cluster.description().servers())) {
            // The lock of pdhold, and of a load of an earlier release.
            assertThat(other.locks().tryLockRdareas(List.of("RD1"))).contains("RD1");
            assertThat(other.locks().tryLockRdareas(List.of("RD3"))).isEmpty();
            assertThat(sharing.append("4\n").failure()).hasMessageContaining("RD3 is locked");
        }
        cluster.pddef("DROP TABLE " + running.name() + ";").expect(4, "in use by a load");
        first.process().getOutputStream().write("5\n".getBytes(UTF_8));
        first.end().expect(0, "1 row loaded");
    }

    @Test
    void aSignalRollsTheLoadBack() throws Exception {
        TestTable table = new TestTable(cluster, SALES);
        table.replace("1,,old\n");
        Run load = table.loadFromPipe("-d");
        cluster.awaitRow("BES1", "select 1 from _paraload.direct_files where pg_xact_status(xid) = 'in progress'");
        load.process().toHandle().destroy();
        load.process().waitFor();
        load.end().expect(8, "cancelled");
        assertThat(table.rows()).containsExactly("(1,,old)");
    }

    @Test
    void aServerWithoutAWorkerIsNamed() throws Exception {
        TestTable table = new TestTable(cluster, SALES);
        table.replace("1,,old\n");
        ProcessHandle worker = cluster.process("worker-BES2");
        worker.destroy();
        worker.onExit().get();
        try {
            cluster.run("pdparaload", "-d", table.name(), control("2,,new\n")).expect(8, "no worker of BES2");
            cluster.run("pdls").expect(8, "down");
        } finally {
            cluster.run("pdstart").expect(0);
        }
        assertThat(table.rows()).containsExactly("(1,,old)");
    }

    @Test
    void aSecondWorkerSharesTheTasks() throws Exception {
        String rdareas =
                IntStream.range(0, 40).mapToObj(index -> "RD" + (2 * index + 1)).collect(joining(", "));
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT) FIX HASH HASH6 BY K IN (" + rdareas + ")");
        Run second = new Run(cluster.command("pdworker", "BES1"));
        try {
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> second.outputSoFar().contains(WorkerCommand.READY));
            Run load = table.loadFromPipe("-d");
            // One worker alone has only 32 transactions open at a time.
            cluster.awaitRow(
                    "BES1",
                    "select 1 from _paraload.direct_files where pg_xact_status(xid) = 'in progress' having count(*) = 40");
            load.process().getOutputStream().write(TestTable.lines(1, 1000, "v").getBytes(UTF_8));
            load.end().expect(0, "1000 rows loaded");
        } finally {
            second.process().toHandle().destroy();
            second.end();
        }
        TestTable.assertLoaded(table.replace("1,after\n"), 1, StorePath.STORE_PATH_DIRECT);
    }

    @Test
    void wideRowsFitInASmallHeap() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT) FIX HASH HASH6 BY K IN (RD1, RD2, RD3)");
        String value = "w".repeat(500_000);
        try (Writer out = Files.newBufferedWriter(cluster.file("wide"))) {
            for (int key = 0; key < 600; key++) {
                out.write(key + "," + (key == 300 ? value.repeat(10) : value) + "\n");
            }
        }
        cluster.run(
                        "pdparaload",
                        table.name(),
                        cluster.write("ctl", "source wide\n").toString())
                .expect(8, "line 1", "maxreclen");
        cluster.run(
                        "pdparaload",
                        table.name(),
                        cluster.write("ctl", "source wide maxreclen=0\n").toString())
                .expect(0);
        assertThat(table.value("sum(length(v))")).isEqualTo("304500000");
        Files.delete(cluster.file("wide"));
    }

    @Test
    void namesAndValuesStayText() throws Exception {
        String name = "\"a'; DROP--表\"";
        cluster.pddef("CREATE SCHEMA AUTHORIZATION SHOP; CREATE FIX TABLE SHOP." + name
                        + " (\"Order?\" CHAR(9) DEFAULT 'it''s \\', N INT) IN ((RD1) \"Order?\" = '\\''', (RD2));")
                .expect(0);
        cluster.run("pdparaload", "shop." + name, control("\\',1\n,2\n")).expect(0, "path=direct");
        assertThat(cluster.run("pdsql", "--csv", "-c", "select trim(\"Order?\"), n from shop." + name + " order by n")
                        .expect(0)
                        .output())
                .isEqualTo("\\',1\nit's \\,2\n");
        cluster.pddef("DROP TABLE SHOP." + name + ";").expect(0);
        cluster.run("pdsql", "-c", "table shop." + name).expect(8, "does not exist");
    }

    private String control(String rows) throws Exception {
        cluster.write("rows", rows);
        return cluster.write("ctl", "source rows\n").toString();
    }

    private Map<String, Object> report() throws IOException {
        return JSON.std.mapFrom(cluster.file("r.json").toFile());
    }

    private List<Object> ofRdareas(String field) throws IOException {
        return ((List<?>) report().get("rdareas"))
                .stream().<Object>map(rdarea -> ((Map<?, ?>) rdarea).get(field)).toList();
    }
}
