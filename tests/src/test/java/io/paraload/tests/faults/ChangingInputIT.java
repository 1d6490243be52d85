package io.paraload.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.dictionary.Sql;
import io.paraload.tests.fixtures.AppendingExit;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An input that changes under a load fails it, and the table keeps its rows. */
class ChangingInputIT {
    private static final String CHANGED = " changed during the load: ";
    private static final String ADVICE = "let its writer finish";

    /** More than detection sees. */
    private static final String ROWS = TestTable.lines(1, 100_000, "a new value");

    private static TestCluster cluster;
    private static OwnDatabase database;

    enum Change {
        TRUNCATE,
        APPEND,
        /** In place, to the same size, and with the old modification time. */
        REWRITE;

        void make(Path file) throws IOException {
            byte[] bytes = Files.readAllBytes(file);
            FileTime modified = Files.getLastModifiedTime(file);
            switch (this) {
                case TRUNCATE -> Files.write(file, Arrays.copyOf(bytes, bytes.length / 2));
                case APPEND -> Files.write(file, bytes, StandardOpenOption.APPEND);
                case REWRITE -> {
                    bytes[bytes.length - 2] ^= 1;
                    Files.setLastModifiedTime(Files.write(file, bytes, StandardOpenOption.WRITE), modified);
                }
            }
        }
    }

    @BeforeAll
    static void connect() throws Exception {
        cluster = TestCluster.shared();
        database = new OwnDatabase();
    }

    private static Job withOldRow() throws Exception {
        Job job = new Job("(K INT, V VARCHAR(20))" + Job.HASHED);
        job.table.replace("0,old\n");
        return job;
    }

    /** Changes the file while the load waits for a lock on its first partition. */
    private static Run.Ending changeUnder(Job job, String file, Change change, Callable<Run.Ending> load)
            throws Exception {
        Future<Run.Ending> ending;
        try (Connection holder = cluster.begin("BES1", "lock " + job.table.relation(0))) {
            ending = TestTable.inBackground(load);
            cluster.awaitLockWaiter("BES1", job.table.relation(0));
            change.make(cluster.file(file));
            holder.rollback();
        }
        return ending.get(5, TimeUnit.MINUTES).expect(8, "KFPL90002-E", CHANGED, ADVICE, "the table is as it was");
    }

    @Test
    void aCsvFileIsRewritten() throws Exception {
        Job job = withOldRow().text("in.csv", ROWS);
        changeUnder(
                        job,
                        "in.csv",
                        Change.REWRITE,
                        () -> cluster.run("pdparaload", "-d", "--verify", job.table.name(), "--input", "in.csv"))
                .expect(8, "in.csv" + CHANGED + "it was rewritten");
        job.expectRows("(0,old)");
    }

    @Test
    void withCommitEachNoRdareaCommitsFromOneOfSeveralFilesThatGrows() throws Exception {
        Job job = withOldRow().text("first", ROWS).text("second", "-1,a\n");
        changeUnder(job, "second", Change.APPEND, () -> job.run("pdparaload -d --commit each", "source first,second"))
                .expect(8, "second" + CHANGED + "it had 5 bytes, and now has 10");
        job.expectRows("(0,old)");
    }

    @Test
    void aFileOfFixedSizeRecordsIsCutBetweenTwo() throws Exception {
        Job job = withOldRow().text("fixed", "1a2b3c4d").text("fields", "K,type=char(1)\nV,type=char(1)\n");
        changeUnder(job, "fixed", Change.TRUNCATE, () -> job.run("pdload -d -a -c fields", "source fixed"))
                .expect(8, "fixed" + CHANGED);
        job.expectRows("(0,old)");
    }

    @Test
    void anUnloadFileIsRewrittenAfterItsHeadWasRead() throws Exception {
        Job job = withOldRow();
        job.run("pdrorg -k unld -W bin -g", "unload unloaded").expect(0);
        job.table.replace("0,later\n");
        changeUnder(job, "unloaded", Change.REWRITE, () -> job.run("pdload -d -b -W", "source unloaded"))
                .expect(8, "unloaded" + CHANGED);
        job.expectRows("(0,later)");
    }

    @Test
    void theFileOnStandardInputIsCut() throws Exception {
        Job job = withOldRow().text("redirected", ROWS);
        ProcessBuilder load = cluster.command("pdload", "-d", job.table.name(), "--input", "-")
                .redirectInput(cluster.file("redirected").toFile());
        changeUnder(job, "redirected", Change.TRUNCATE, () -> new Run(load).end())
                .expect(8, "the file on standard input" + CHANGED + "it had " + ROWS.length() + " bytes");
        job.expectRows("(0,old)");

        job.text("redirected", ROWS);
        new Run(load).end().expect(0, "100000 rows loaded");
    }

    @Test
    void aFileOfLobValuesChanges() throws Exception {
        Job job = new Job("(K INT, B BLOB)" + Job.HASHED).text("keys", "1,*\n").hex("lobs/values", "02000000 6162");
        changeUnder(
                        job,
                        "lobs/values",
                        Change.REWRITE,
                        () -> job.run("pdload -k c", "source keys\nlobdata lobs\nlobcolumn values"))
                .expect(8, "lobs/values" + CHANGED);

        // This one has more bytes each time that it is read than it had just before.
        Files.createSymbolicLink(cluster.file("lobs/growing"), Path.of("/proc/version"));
        job.text("keys", "1,growing\n")
                .run("pdload -k f", "source keys\nlobdata lobs")
                .expect(8, "'growing'" + CHANGED + "it had 0 bytes");
        job.expectRows();
    }

    @Test
    void aJobKeepsWhatItCommittedBeforeTheChangeAndGoesOnFromThere() throws Exception {
        Job job = withOldRow().text("job", TestTable.lines(1, 25_000, "v")).text("job.late", "25001,v\n");
        String control = "source job\noption job=J1,1\n" + AppendingExit.at(15_000, cluster.file("job"));

        job.run("pdload -d", control)
                .expect(8, "committed up to line 10000", "job" + CHANGED, "last synchronization", "refuses an input");
        assertThat(job.table.value("concat_ws(' ', count(*), min(k), max(k))")).isEqualTo("10000 1 10000");

        job.run("pdload -d", control).expect(0, "goes on after line 10000");
        assertThat(job.table.value("concat_ws(' ', count(*), count(distinct k), max(k))"))
                .isEqualTo("25001 25001 25001");
    }

    @Test
    void aJobDoesNotGoOnWithOtherLobValues() throws Exception {
        Job job = new Job("(K INT, B BLOB)" + Job.HASHED).text("keys", TestTable.lines(1, 10_002, "*"));
        String control = "source keys\nlobdata lobs\nlobcolumn values\noption job=J2,1";
        String value = "0100000061";
        job.hex("lobs/values", value.repeat(10_001)).run("pdload -k c", control).expect(8, "up to line 10000");

        job.hex("lobs/values", "0100000062" + value.repeat(10_001))
                .run("pdload -k c", control)
                .expect(8, "their lobcolumn values are not");
        job.hex("lobs/values", value.repeat(10_002)).run("pdload -k c", control).expect(0, "2 rows loaded");
    }

    @Test
    void aFileThatHasBeenReadMayBeMovedAwayWhileAPipeGoesOn() throws Exception {
        Job job = withOldRow().text("read", "1,a\n");
        Run.of("mkfifo", cluster.file("after.pipe").toString()).expect(0);
        Future<Run.Ending> load =
                TestTable.inBackground(() -> job.run("pdload -d --threads 1", "source read,after.pipe"));

        // The pipe opens only once the load has come to it.
        ProcessBuilder writer = new ProcessBuilder("sh", "-c", "exec > after.pipe && mv read done && echo 2,b");
        new Run(writer.directory(cluster.file("").toFile())).end().expect(0);

        load.get(5, TimeUnit.MINUTES).expect(0);
        job.expectRows("(1,a)", "(2,b)");
    }

    @ParameterizedTest
    @CsvSource({"plain, TRUNCATE", "plain, APPEND", "plain, REWRITE", "gzip, APPEND", "gzip, TRUNCATE", "zip, REWRITE"})
    void theFileOfALoadWithoutAClusterChanges(String packing, Change change) throws Exception {
        database.reset("create table t (k int, v text); insert into t values (0, 'old')");
        OwnLoad load = database.load("t", packed(packing)).with(options -> options.replace = true);
        Future<OwnLoad> ending;
        try (Connection holder = database.connect()) {
            Sql.execute(holder, "begin; lock t in share mode");
            ending = TestTable.inBackground(() -> load.expect(8, load.files.get(0) + CHANGED, ADVICE));
            String waiting = "select 1 from pg_locks where not granted and relation = 't'::regclass";
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> !database.query(waiting).isEmpty());
            change.make(load.files.get(0));
        }
        ending.get(5, TimeUnit.MINUTES);
        assertThat(database.rows("t")).containsExactly("(0,old)");
    }

    private static byte[] packed(String packing) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out =
                switch (packing) {
                    case "gzip" -> new GZIPOutputStream(bytes);
                    case "zip" -> new ZipOutputStream(bytes);
                    default -> bytes;
                }) {
            if (out instanceof ZipOutputStream zip) {
                zip.putNextEntry(new ZipEntry("rows.csv"));
            }
            out.write(ROWS.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }
}
