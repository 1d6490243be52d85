package io.paraload.tests.hirdb;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The worked example of docs/hirdb.md, as a scheduler runs it: in Shift JIS, with an empty environment. */
@Slow(minutes = 1)
class NightlyJobIT {
    private static final String ROWS = "select t::text from shop.売上 t order by 番号";
    private static final String RDAREAS = """
            create rdarea RDMAST for masterdirectory server name dic file name "/hirdb/rdmast" initial 10 segments;
            create rdarea RDDIR for datadirectory server name dic file name "/hirdb/rddir" initial 10 segments;
            create rdarea RDDIC for datadictionary server name dic file name "/hirdb/rddic" initial 10 segments;
            create rdarea RD1 for user used by PUBLIC server name bes1 file name "/hirdb/rd1" initial 10 segments;
            create rdarea RD2 for user used by PUBLIC server name bes2 file name "/hirdb/rd2" initial 10 segments;
            """;

    private TestCluster cluster;

    private Run.Ending schedule(String script) throws Exception {
        Path java = Path.of(System.getProperty("java.home"), "bin");
        cluster.write(
                "job.sh",
                script.replace("/srv/paraload", cluster.directory().toString())
                        .replace("/opt/paraload/bin", Distribution.TREE.resolve("bin") + ":" + java)
                        .replace("/srv/batch", cluster.file("").toString()));
        ProcessBuilder shell =
                new ProcessBuilder("/bin/sh", cluster.file("job.sh").toString());
        shell.environment().clear();
        return new Run(shell).end();
    }

    @Test
    void theJobRunsAndItsBackupBringsTheTableBack() throws Exception {
        Path rdareas = Files.writeString(Files.createTempFile("paraload-test", ".txt"), RDAREAS);
        cluster = TestCluster.made("--encoding=Shift_JIS", "-d", rdareas.toString());
        Files.delete(rdareas);
        try {
            cluster.run("pdstart").expect(0);
            cluster.pddef("""
                    CREATE SCHEMA AUTHORIZATION SHOP;
                    CREATE TABLE SHOP.売上 (番号 INTEGER NOT NULL, 品名 MVARCHAR(20), 金額 DECIMAL(9))
                        FIX HASH HASH6 BY 番号 IN (RD1, RD2);
                    """).expect(0);
            cluster.execute("FES1", "insert into shop.売上 values (0, '昨日の表', 5)");
            cluster.write("today.dat", TestTable.lines(1, 500, "ソース能,100") + "x,悪い行,1\n");
            runAndRestore(Files.readString(Path.of("../docs/hirdb.md")));
        } finally {
            cluster.remove();
        }
    }

    private void runAndRestore(String page) throws Exception {
        String job = page.replaceFirst("(?s).*?```sh\n(.*?)```.*", "$1");
        schedule(job).expect(0, "500 rows loaded");
        assertThat(Files.readString(cluster.file("yesterday.dat"), Charset.forName("Shift_JIS")))
                .startsWith("0,\"昨日の表\",");
        List<String> loaded = cluster.query("FES1", ROWS);
        assertThat(loaded).hasSize(500).startsWith("(1,ソース能,100)");
        assertThat(cluster.run("pddbls", "-r", "ALL").expect(0).output()).doesNotContain("HOLD");

        cluster.execute("FES1", "delete from shop.売上 where 番号 > 100");
        String partition = cluster.query(
                        "BES2",
                        "select oid::regclass from pg_class where relkind = 'r' and relnamespace = '_paraload_data'::regnamespace")
                .get(0);
        try (Connection reader = cluster.begin("BES2", "select from " + partition)) {
            Run killed = new Run(cluster.command("pdrstr", "-b", "sales.backup", "-r", "RD1,RD2"));
            cluster.awaitLockWaiter("BES2", partition);
            killed.process().destroyForcibly().waitFor();
            killed.end();
            reader.rollback();
        }
        assertThat(cluster.query("FES1", ROWS)).isEqualTo(loaded.subList(0, 100));

        cluster.pddef("DROP TABLE SHOP.売上;").expect(0);
        String restore = page.lines()
                .filter(line -> line.matches("    pd(hold|rstr|rels) .*"))
                .collect(joining("\n"));
        schedule(job.substring(0, job.indexOf("pdhold")) + restore).expect(0);
        assertThat(cluster.query("FES1", ROWS)).isEqualTo(loaded);
    }
}
