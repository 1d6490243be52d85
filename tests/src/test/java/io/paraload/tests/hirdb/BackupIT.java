package io.paraload.tests.hirdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Dictionary;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Schema;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** pdcopy, pdrstr and initialize rdarea, and the commands around them in a job. */
@Slow(minutes = 2)
class BackupIT {
    private static final String HASHED = " FIX HASH HASH6 BY K IN (RD1, RD2);";
    private static SideCluster side;
    private static TestCluster cluster;
    private static Schema shop;

    @BeforeAll
    static void make() throws Exception {
        side = new SideCluster("FES1");
        cluster = side.cluster;
        shop = side.shop;
    }

    @AfterAll
    static void remove() {
        side.close();
    }

    @BeforeEach
    void defineSchema() throws Exception {
        shop.define("CREATE SCHEMA;");
    }

    @AfterEach
    void dropSchema() throws Exception {
        cluster.execute(
                "FES1",
                "update _paraload.rdareas set hold = 'NONE', is_open = true; update _paraload.tables set is_insert_only = false");
        shop.define("DROP SCHEMA;");
        assertThat(cluster.query("BES1", "select gid from pg_prepared_xacts")).isEmpty();
    }

    private static List<String> fill(String table, int count) throws Exception {
        shop.execute("insert into " + table + " select n, md5(n::text) from generate_series(1, " + count + ") n");
        return shop.rows(table);
    }

    private static String partition(String table, String rdarea) throws Exception {
        return shop.query("select relation from _paraload.placement where table_name = '" + table + "' and rdarea = '"
                        + rdarea + "'")
                .get(0);
    }

    @Test
    void aJobsCommandsBringBackTheRowsOfTheNamedRdareas() throws Exception {
        shop.define("CREATE TABLE T (K INT PRIMARY KEY, V VARCHAR(40))" + HASHED
                + "CREATE INDEX I ON T (V); CREATE TABLE U (K INT, V VARCHAR(40)) IN RD3;");
        List<String> rows = fill("t", 100);
        List<String> places = shop.places("T");
        fill("u", 5);
        String first = partition("T", "RD1");
        cluster.execute(
                "BES1",
                "create function spoil() returns trigger language plpgsql as 'begin raise ''fired''; end';"
                        + "create trigger spoil before insert or truncate on " + first + " execute function spoil();"
                        + "alter table " + first + " enable always trigger spoil");
        side.run("pdhold -r RD1,RD2 -b").expect(0);
        side.run("pdcopy -m host01:/rd/mast -M r -b localhost:" + cluster.file("night")
                        + " -r ..1,*2 -p night.list -z point")
                .expect(0, "Backed up 100 rows of 2 RDAREAs");
        assertThat(cluster.file("night.list")).content().contains("Backed up 100 rows");
        assertThat(cluster.file("point")).content().matches("BES1 \\w+/\\w+\nBES2 \\w+/\\w+\n");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(cluster.file("night"))))
                .isEqualTo("rw-------");
        shop.execute("delete from t where k > 50; update t set v = 'changed'; delete from u");
        side.run("pdrstr -b night -c").expect(8, "held for a backup");
        cluster.execute("FES1", "update _paraload.rdareas set hold = 'COMMAND', is_open = false");
        side.run("pdrstr -b night -a").expect(8, "does not hold the RDAREA RD3");

        side.run("pdrstr -m /rd/mast -b night -s BES2 -w /tmp").expect(0, "SHOP.T keeps its present rows in RD1");
        assertThat(cluster.query("BES1", "select distinct v from " + first)).containsExactly("changed");
        assertThat(cluster.query("BES2", "select v from " + partition("T", "RD2")))
                .isNotEmpty()
                .doesNotContain("changed");

        cluster.execute("FES1", "update _paraload.tables set indexes_pending = true");
        cluster.execute(
                "BES1",
                "drop index "
                        + cluster.query(
                                        "BES1",
                                        "select indexrelid::regclass from pg_index where not indisunique and indrelid = '"
                                                + first + "'::regclass")
                                .get(0));
        side.run("pdrstr -b night -r RD1,RD2").expect(0, "Restored 100 rows of 2 RDAREAs");
        assertThat(shop.rows("t")).isEqualTo(rows);
        assertThat(shop.places("T")).containsExactlyInAnyOrderElementsOf(places);
        assertThat(shop.rows("u")).isEmpty();
        assertThat(cluster.query("BES1", "select tgenabled from pg_trigger where tgname = 'spoil'"))
                .containsExactly("A");
        assertThat(cluster.query("BES1", "select 1 from pg_index where indrelid = '" + first + "'::regclass"))
                .hasSize(2);
        assertThat(shop.query("select name from _paraload.tables where indexes_pending"))
                .containsExactly("U");
    }

    @Test
    void aLostClusterComesBackWithItsDefinitionsAndUsers() throws Exception {
        shop.define("""
                GRANT CONNECT TO TELLER IDENTIFIED BY SECRET;
                GRANT RDAREA RD4 TO TELLER; REVOKE RDAREA RD4 FROM PUBLIC;
                CREATE TABLE P (K INT PRIMARY KEY, V VARCHAR(40)) PARTITIONED BY K IN ((RD1) 10, (RD2) 20, (RD1));
                CREATE TABLE C (K INT REFERENCES P, "v?" MVARCHAR(40) DEFAULT '東京', B BLOB, A INT ARRAY[3], D DECIMAL(9,2), X XML,
                    CHECK (K > 0)) FIX HASH HASH6 BY K IN (RD3, RD2) INSERT ONLY;
                CREATE INDEX I ON P (V DESC); COMMENT ON COLUMN P.V IS 'the value';
                CREATE VIEW W AS SELECT K FROM P WHERE K < 3; CREATE PUBLIC VIEW PW AS SELECT K FROM W;
                GRANT SELECT ON W TO TELLER; GRANT INSERT ON P TO PUBLIC;
                CREATE SEQUENCE N START WITH 5 INCREMENT BY -2 MAXVALUE 9;
                CREATE TRIGGER Z AFTER INSERT ON P DELETE FROM P
                END_PROC;
                """);
        List<String> rows = fill("p", 30);
        // The partitions' numbers are then no longer in their order.
        shop.define("ALTER TABLE P CHANGE RDAREA ((10)) INTO ((RD1) 5, (RD3)) WITHOUT PURGE;");
        shop.execute(
                "insert into c values (1, '大阪', '\\x00ff', '{1,null}', 1.5, '<a/>'), (2, null, null, null, null, null);"
                        + "select nextval('n'), nextval('n'); alter view w set (security_invoker)");
        cluster.write("copy.ctl", "# by server\n-b one -s BES1,FES1\n-b two -s BES2\n");
        side.run("pdcopy -f copy.ctl").expect(0, "and the dictionary, to one");
        assertThat(new String(Files.readAllBytes(cluster.file("two")), UTF_8)).doesNotContain("SCRAM");
        try (SideCluster anew = new SideCluster("BES1")) {
            anew.run("pdhold -r ALL -c").expect(0);
            anew.run("pdrstr -a -b " + cluster.file("one") + "," + cluster.file("two"))
                    .expect(0, "Defined the user TELLER again");
            assertThat(anew.shop.rows("p")).isEqualTo(rows);
            assertThat(anew.shop.rows("c")).isEqualTo(shop.rows("c"));
            assertThat(anew.shop.places("P")).isEqualTo(shop.places("P"));
            assertThat(anew.shop.sqlOf("P", "C", "W", "PUBLIC.PW")).isEqualTo(shop.sqlOf("P", "C", "W", "PUBLIC.PW"));
            for (String query : List.of(
                    "select nextval('n')",
                    "select (name, users) from _paraload.rdareas order by 1",
                    "select (name, source) from _paraload.routines",
                    "select (relname, relacl, reloptions) from pg_class where relname in ('w', 'p') order by relname")) {
                assertThat(anew.shop.query(query)).isNotEmpty().isEqualTo(shop.query(query));
            }
            assertThat(anew.shop.query("select name from _paraload.rdareas where is_open"))
                    .isEmpty();
            Schema teller = new Schema(anew.cluster, "TELLER/SECRET");
            teller.run("pdsql", "--csv", "-c", "insert into shop.p values (99)").expect(0);
            teller.run("pdcopy", "-a", "-b", "mine").expect(8, "TELLER may not back up");
        }
    }

    @Test
    void aDroppedTableComesBackAndAnAlteredOneIsNotMisread() throws Exception {
        shop.define("CREATE TABLE T (K INT, V VARCHAR(40))" + HASHED
                + "CREATE INDEX I ON T (V); CREATE VIEW W AS SELECT K FROM T; CREATE SEQUENCE N;");
        List<String> rows = fill("t", 50);
        String sql = shop.sqlOf("T", "W");
        shop.execute("select nextval('n')");
        side.run("pdcopy -r RD1,RD2 -b night").expect(0);
        shop.define("ALTER TABLE T ADD RDAREA RD3;");
        side.run("pdrstr -c -b night").expect(8, "other partitions", "Nothing was restored");
        shop.define("DROP TABLE T; CREATE TABLE YOUNG (K INT, V VARCHAR(40)) IN RD1;");
        List<String> young = fill("young", 3);
        shop.execute("select nextval('n')");
        side.run("pdrstr -r RD2 -b night").expect(4, "Defined the table SHOP.T again", "is empty in RD1");
        shop.define("ALTER TABLE T ADD CONSTRAINT SMALL CHECK (K < 1000);");
        side.run("pdrstr -r RD1 -b night").expect(4, "left as they are: SHOP.YOUNG", "keeps its present constraints");
        shop.define("ALTER TABLE T DROP CONSTRAINT SMALL;");
        assertThat(shop.rows("t")).isEqualTo(rows);
        assertThat(shop.sqlOf("T", "W")).isEqualTo(sql);
        assertThat(shop.rows("young")).isEqualTo(young);
        assertThat(shop.query("select nextval('n')")).containsExactly("3");
    }

    @Test
    void foreignKeysAndInsertOnlyTablesAreRespected() throws Exception {
        shop.define("CREATE TABLE P (K INT PRIMARY KEY, V VARCHAR(40))" + HASHED
                + "CREATE TABLE C (K INT REFERENCES P, V VARCHAR(40)) IN RD3;"
                + "CREATE TABLE L (K INT, V VARCHAR(40)) IN RD4 INSERT ONLY;");
        List<String> rows = fill("p", 10);
        fill("c", 10);
        fill("l", 1);
        side.run("pdcopy -a -b night").expect(0);
        shop.execute("insert into p values (11); insert into c values (11)");
        side.run("pdrstr -r RD1,RD2 -b night").expect(8, "finds no row in SHOP.P for the key (11)");
        assertThat(shop.rows("p")).hasSize(11);
        side.run("pdrstr -r RD1,RD2 -b night --allow-unmatched-keys").expect(4, "(11)");
        assertThat(shop.rows("p")).isEqualTo(rows);

        side.run("pdhold -r RD1,RD2,RD4 -c").expect(0);
        side.pdmod("initialize rdarea RD1; initialize rdarea RD3; initialize rdarea NONE;")
                .expect(8, "RD3 is open", "no RDAREA NONE", "cannot initialize RD1", "finds no row");
        side.pdmod("initialize rdarea RD4;").expect(8, "INSERT ONLY");
        assertThat(shop.rows("p")).isEqualTo(rows);
        cluster.execute("FES1", "update _paraload.rdareas set is_open = false");
        side.pdmod(
                        "initialize rdarea RD1;\ninitialize rdarea RD3 with reconstruction page 4096 characters file name \"/a/b\" initial 9 segments;")
                .expect(0, "Initialized the RDAREA RD3");
        assertThat(shop.rows("c")).isEmpty();
        assertThat(shop.places("P")).isNotEmpty().allMatch(place -> place.endsWith("RD2"));
        side.run("pdrstr -a -b night").expect(0);
        assertThat(shop.rows("p")).isEqualTo(rows);
        assertThat(shop.rows("c")).isEqualTo(rows);
    }

    @Test
    void aDamagedFileRestoresNothing() throws Exception {
        shop.define("CREATE TABLE T (K INT, V VARCHAR(40))" + HASHED);
        fill("t", 30_000);
        side.run("pdcopy -a -b night").expect(0);
        shop.execute("delete from t where k > 1");
        byte[] whole = Files.readAllBytes(cluster.file("night"));
        Files.write(cluster.file("cut"), Arrays.copyOf(whole, whole.length - 1));
        side.run("pdrstr -a -b cut").expect(8, "cut off", "Nothing was restored");
        whole[whole.length - 100] ^= 1;
        Files.write(cluster.file("bad"), whole);
        side.run("pdrstr -a -b bad").expect(8, "is damaged", "Nothing was restored");
        assertThat(shop.rows("t")).hasSize(1);
    }

    @Test
    void aBackupSeesATransactionOnBothServersOrOnNeither() throws Exception {
        shop.define("CREATE TABLE T (K INT, V VARCHAR(40))" + HASHED);
        List<String> rows = fill("t", 20);
        side.run("pdcopy -a -b night").expect(0);
        byte[] earlier = Files.readAllBytes(cluster.file("night"));
        // Half way through its commit.
        cluster.execute("BES1", "update " + partition("T", "RD1") + " set v = 'new'");
        cluster.execute(
                "BES2", "begin; update " + partition("T", "RD2") + " set v = 'new'; prepare transaction 'half'");
        Run copy;
        try {
            Run killed = side.start("pdcopy -a -b night");
            cluster.awaitLockWaiter("BES2", partition("T", "RD2"));
            killed.process().destroyForcibly().waitFor();
            killed.end();
            assertThat(cluster.file("night")).hasBinaryContent(earlier);
            copy = side.start("pdcopy -M s -a -b night");
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> copy.outputSoFar().contains("Waiting for a transaction on BES2"));
        } finally {
            cluster.execute("BES2", "commit prepared 'half'");
        }
        copy.end().expect(0);
        try (Stream<Path> files = Files.list(cluster.file("."))) {
            assertThat(files).noneMatch(file -> file.toString().endsWith(".pdcopy"));
        }
        shop.execute("delete from t");
        side.run("pdrstr -a -b night").expect(0);
        assertThat(shop.query("select v from t")).hasSameSizeAs(rows).containsOnly("new");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aKilledRestoreTakesEffectOnlyPastItsDecision(boolean decided) throws Exception {
        shop.define(
                "CREATE TABLE T (K INT, V VARCHAR(40))" + HASHED + "CREATE TABLE U (K INT, V VARCHAR(40))" + HASHED);
        List<String> rows = fill("t", 20);
        side.run("pdcopy -a -b night").expect(0);
        shop.execute("delete from t");
        shop.define("DROP TABLE U;");
        cluster.execute(
                "FES1",
                "create function gate() returns trigger language plpgsql as 'begin perform pg_advisory_xact_lock(7); return new; end';"
                        + (decided
                                ? "create constraint trigger gate after update on _paraload.pending_definitions initially deferred"
                                : "create trigger gate before update on _paraload.pending_definitions")
                        + " for each row execute function gate()");
        try (Connection gate = cluster.begin("FES1", "select pg_advisory_xact_lock(7)")) {
            Run restore = side.start("pdrstr -a -b night");
            cluster.awaitRow(
                    "FES1", "select 1 from pg_locks where locktype = 'advisory' and objid = 7 and not granted");
            restore.process().destroyForcibly().waitFor();
            restore.end();
            gate.rollback();
        } finally {
            cluster.execute("FES1", "drop function gate cascade");
        }
        try (Dictionary dictionary = Dictionary.open(cluster.description().servers())) {
            await().atMost(Duration.ofMinutes(1)).pollInSameThread().until(() -> {
                Recovery.settleOrphans(dictionary); // As a worker does every few seconds.
                return shop.query("select id from _paraload.pending_definitions")
                        .isEmpty();
            });
        }
        assertThat(shop.rows("t")).isEqualTo(decided ? rows : List.of());
        assertThat(shop.query("select name from _paraload.tables")).hasSize(decided ? 2 : 1);
    }

    @Test
    void anUnfinishedJobGoesBackWithItsRows() throws Exception {
        shop.define("CREATE TABLE T (K INT, V VARCHAR(40))" + HASHED);
        String point = "select (name, lines, proposed_by is not null) from _paraload.jobs";
        shop.execute("insert into _paraload.jobs select id, 'J', 100, 'first' from _paraload.tables");
        side.run("pdcopy -a -b night").expect(0);
        shop.execute("update _paraload.jobs set lines = 200, digest = 'second'");
        side.run("pdrstr -r RD1 -b night").expect(4, "job=,,CLR");
        assertThat(shop.query(point)).containsExactly("(J,200,t)");
        side.run("pdrstr -a -b night").expect(0, "after line 100");
        assertThat(shop.query(point)).containsExactly("(J,100,f)");
    }

    @Test
    void aBackupWaitsForALoadAndARestoreEndsItsResumption() throws Exception {
        TestCluster shared = TestCluster.shared();
        shared.write("areas", "create rdarea KEPT for user used by PUBLIC server name BES1;");
        shared.run("pdmod", "-a", "areas").expect(0);
        Schema schema = Schema.with("CREATE TABLE T (K INT) IN KEPT;");
        shared.write("pipe.ctl", "source /dev/stdin\n");
        Run load = new Run(schema.command("pdload", "T", "pipe.ctl"));
        shared.awaitRow(
                "FES1", "select 1 from _paraload.loads where state = 'RUNNING' and owner = '" + schema.name + "'");
        Run copy = new Run(shared.command("pdcopy", "-r", "KEPT", "-b", "kept"));
        await().atMost(Duration.ofMinutes(1)).until(() -> copy.outputSoFar().contains("Waiting for the load in KEPT"));
        load.process().getOutputStream().write("1\n".getBytes(UTF_8));
        load.end().expect(0, "A backup is due", "pdcopy");
        copy.end().expect(0, "KEPT: 1 row");
        shared.run("pdrstr", "-c", "-b", "kept").expect(0);
        schema.load("T", "1\n", "--resume").expect(8, "cannot resume");
        assertThat(schema.rows("t")).containsExactly("(1)");
        // pdinit has made this cluster, and so it is known to have no system RDAREA.
        shared.run("pdhold", "-r", "RDMAST").expect(8, "no RDAREA RDMAST");
        schema.define("DROP SCHEMA;");
        shared.write("areas", "remove rdarea KEPT;");
        shared.run("pdmod", "-a", "areas").expect(0);
    }

    @Test
    void aBackupOfEverythingNamesTheAdoptedTables() throws Exception {
        cluster.execute("BES1", "create table events (k int)");
        side.run("pdmod --adopt BES1:public.events").expect(0);
        try {
            side.run("pdcopy -a -b night").expect(4, "not in the backup", "public.events");
        } finally {
            cluster.execute("FES1", "delete from _paraload.adopted_tables");
        }
    }

    @Test
    void aScriptInShiftJisNamesItsTableWithoutALocale() throws Exception {
        TestCluster japanese = TestCluster.japanese();
        Schema schema = new Schema(japanese, "KANJI");
        schema.define("CREATE TABLE 売上表 (K INT) IN RD1;");
        ProcessBuilder script = japanese.command("pdgetcst");
        Path file = japanese.write("job.sh", "exec \"$1\" -a KANJI -t '売上表'\n");
        script.command(
                "env",
                "-i",
                "PDDIR=" + japanese.directory(),
                "JAVA_HOME=" + System.getProperty("java.home"),
                "/bin/sh",
                file.toString(),
                script.command().get(0));
        new Run(script).end().expect(0, "statistics of KANJI.売上表");
        schema.define("DROP SCHEMA;");
    }

    @Test
    void systemRdareasAreGuessedUntilTheyAreListed() throws Exception {
        side.run("pdhold -r RDMAST,RDDIC,RD1,RD9 -b")
                .expect(4, "RDMAST is taken for", "RD1 is now HOLD(BU)", "no RDAREA RD9");
        side.pdmod("create rdarea CTLG for datadictionary server name dic;").expect(0);
        side.run("pdhold -r CTLG -c").expect(0, "CTLG is now CLOSE HOLD(CMD)");
        side.run("pdcopy -r CTLG,RD1 -b night").expect(0, "and the dictionary");
        side.run("pddbls -s dic -x").expect(0, "\"CTLG\"", "\"CLOSE HOLD(CMD)\",\"DDIC\"");
        side.run("pdrels -r CTLG,RDMAST -o").expect(4, "CTLG is now OPEN", "no RDAREA RDMAST");
    }

    @Test
    void statisticsAndTheLogSwapReachTheServers() throws Exception {
        shop.define("CREATE TABLE T (K INT, V VARCHAR(40))" + HASHED);
        fill("t", 40);
        String statistics = "select 1 from pg_stats where schemaname = '_paraload_data'";
        side.run("pdgetcst -a SHOP -t ALL -c lvl1 -l cst.list").expect(0);
        assertThat(cluster.file("cst.list")).content().contains("SHOP.T, which has about 40 rows");
        assertThat(cluster.query("FES1", statistics)).isNotEmpty();
        assertThat(cluster.query("BES2", statistics)).isNotEmpty();
        side.run("pdgetcst -d -a shop -t t").expect(0);
        assertThat(cluster.query("FES1", statistics)).isEmpty();
        assertThat(cluster.query("BES2", statistics)).isEmpty();

        String file = "select pg_walfile_name(pg_current_wal_insert_lsn())";
        String before = cluster.query("BES2", file).get(0);
        side.run("pdlogswap -d sys -s bes2 -w -t 600").expect(0, "BES2 has ended the log file");
        assertThat(cluster.query("BES2", "select redo_wal_file from pg_control_checkpoint()")
                        .get(0))
                .isGreaterThan(before);
    }
}
