package io.paraload.tests.scale;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.paraload.tests.fixtures.Loopback;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.Tool;
import io.paraload.tests.fixtures.WebStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever becomes of a reader or of its store, every row lands once, or nothing changes. */
@Slow(minutes = 2)
class ReaderFaultIT {
    private static final int ROW_COUNT = 60_000;
    private static final String ROWS = TestTable.lines(1, ROW_COUNT, "v".repeat(100));

    /** The command itself asks for nothing past its head, unless it reads the input. */
    private static final int PAST_HEAD = 2 << 20;

    private enum Harm {
        KILLED,
        FROZEN,
        CUT_OFF
    }

    private SharingCluster sharing;
    private TestCluster cluster;
    private TestTable table;
    private WebStore store;
    private String url;

    @BeforeEach
    void connect() throws Exception {
        sharing = SharingCluster.get();
        cluster = sharing.cluster;
        table = new TestTable(cluster, "(K INTEGER, V TEXT) FIX HASH HASH6 BY K IN (RD1, RD2, RD3)");
        table.replace("0,old\n");
        store = new WebStore();
        url = store.put("/in/rows.csv", ROWS + "bad,row\n");
    }

    @AfterEach
    void stop() throws Exception {
        sharing.stopReaders();
        store.close();
    }

    private ProcessBuilder reader(String... options) {
        ProcessBuilder reader = sharing.reader(options);
        reader.command().add("--input-url=" + store.url("/in/"));
        return reader;
    }

    private Run load(String input) throws IOException {
        return new Run(cluster.command(
                "pdload",
                "-d",
                "--read-on=workers",
                "--range-bytes=1100000",
                "--chunk-bytes=20000",
                table.name(),
                "--input",
                input));
    }

    private void assertLoaded(Run load, String... phrases) throws Exception {
        load.end().expect(4, "read=60001, rejected=1", "line=60001").expect(4, phrases);
        SharingCluster.assertHolds(table, ROW_COUNT);
    }

    /** Holds the answer for one range when half of its rows are on their way, until the second count is down. */
    private CountDownLatch holdOneRange(CountDownLatch release) {
        CountDownLatch held = new CountDownLatch(1);
        AtomicBoolean first = new AtomicBoolean(true);
        store.midway = from -> {
            if (from > PAST_HEAD && first.getAndSet(false)) {
                held.countDown();
                release.await();
            }
        };
        return held;
    }

    /** The second reader joins the running load. The one that is cut off goes on sending its rows to the workers. */
    @ParameterizedTest
    @EnumSource
    void anotherReaderFinishesTheRangeOfOneThatIs(Harm harm) throws Exception {
        int port = Loopback.freePort();
        CountDownLatch release = new CountDownLatch(1);
        CountDownLatch held = holdOneRange(release);
        try (Relay relay = new Relay(port)) {
            Run victim = sharing.start(reader("--port=" + port, "--advertise=" + relay.address()));
            Run load = load(url);
            assertThat(held.await(1, TimeUnit.MINUTES)).isTrue();
            switch (harm) {
                case KILLED -> victim.process().destroyForcibly().waitFor();
                case FROZEN ->
                    Run.signal("STOP", Long.toString(victim.process().pid())).expect(0);
                case CUT_OFF -> relay.cut();
            }
            release.countDown();
            sharing.start(reader());
            assertLoaded(load, "read by 2 workers", harm == Harm.KILLED ? "lost the reader at " + relay.address() : "");
            assertThat(load.end().output()).doesNotContain("reading the input again");
        }
    }

    @Test
    void aWorkerThatIsKilledWhileItStoresHasItsRowsReadAgain() throws Exception {
        CountDownLatch release = new CountDownLatch(1);
        CountDownLatch held = holdOneRange(release);
        sharing.start(reader());
        Run load = load(url);
        assertThat(held.await(1, TimeUnit.MINUTES)).isTrue();
        cluster.kill("worker-BES2");
        cluster.run("pdstart").expect(0);
        release.countDown();
        assertLoaded(load, "reading the input again for RD2", "read by 1 worker");
    }

    @Test
    void aStoreThatFailsForAWhileIsAskedAgain() throws Exception {
        Run reader = sharing.start(reader());
        AtomicInteger refusals = new AtomicInteger(6);
        AtomicInteger cuts = new AtomicInteger(3);
        store.mischief = (exchange, from) ->
                from > PAST_HEAD && refusals.getAndDecrement() > 0 && WebStore.answer(exchange, 503);
        store.midway = from -> {
            if (from > PAST_HEAD && cuts.getAndDecrement() > 0) {
                throw new IOException("cut");
            }
        };
        Run load = load(url + "?signature=t0ps3cret");
        assertLoaded(load, "rows.csv?...");
        assertThat(List.of(refusals, cuts)).allMatch(left -> left.get() < 0);
        assertThat(load.end().output() + reader.outputSoFar()).doesNotContain("t0ps3cret");
        Run.of("grep", "-rq", "t0ps3cret", cluster.directory() + "/kafka", cluster.directory() + "/log")
                .expect(1);
        cluster.run("pdls").expect(0, "reader");
    }

    @Test
    void anObjectThatChangesOrIsRedirectedOutOfBoundsChangesNothing() throws Exception {
        sharing.start(reader());
        store.mischief = (exchange, from) -> {
            if (from > PAST_HEAD) {
                store.put("/in/rows.csv", ROWS.replace('v', 'w') + "bad,row\n");
            }
            return false;
        };
        load(url).end().expect(8, "rows.csv changed during the load");

        String elsewhere = store.put("/private/rows.csv", ROWS);
        store.mischief = (exchange, from) ->
                exchange.getRequestURI().getPath().startsWith("/in/") && WebStore.redirect(exchange, elsewhere);
        load(url).end().expect(8, "redirects it to " + elsewhere, "inputUrls");
        assertThat(table.rows()).containsExactly("(0,old)");
    }

    /** The other file has the same size, the same time of modification, and all but one of the same bytes. */
    @Test
    void aHostThatSeesAnotherFileUnderTheNameReadsNothing() throws Exception {
        Tool.UNSHARE.require();
        Tool.MOUNT.require();
        assumeTrue(Run.of("unshare", "--mount", "true").code() == 0, "needs the right to mount");
        Path file = sharing.write("twin.csv", ROWS + "bad,row\n");
        Path other = cluster.write("twin.csv", ROWS.replace("\n31234,", "\n31235,") + "bad,row\n");
        Files.setLastModifiedTime(other, Files.getLastModifiedTime(file));
        ProcessBuilder stranger = sharing.reader();
        stranger.command()
                .addAll(
                        0,
                        List.of(
                                "unshare",
                                "--mount",
                                "sh",
                                "-c",
                                "mount --bind \"$0\" \"$1\" && shift && exec \"$@\"",
                                other.toString(),
                                file.toString()));
        Run reader = sharing.start(stranger);
        // A load may end before a reader that has just started has answered.
        await().atMost(Duration.ofMinutes(1)).pollInSameThread().until(() -> {
            assertLoaded(load(file.toString()));
            return reader.outputSoFar().contains("it is another file there than here");
        });
    }

    @Test
    void readersFetchFromS3WithTheirOwnCredentials() throws Exception {
        try (S3Server s3 = new S3Server(cluster.file("s3"))) {
            s3.awaitReady();
            String object = s3.put("in/day 1+2.csv", ROWS + "bad,row\n");
            ProcessBuilder stranger = s3.reach(sharing.reader("--input-url=s3://" + S3Server.BUCKET + "/in/"));
            stranger.environment().put("AWS_SECRET_ACCESS_KEY", "wrong");
            sharing.start(stranger);
            ProcessBuilder load =
                    s3.reach(cluster.command("pdload", "-d", "--read-on=workers", table.name(), "--input", object));
            new Run(load).end().expect(8, "no worker can read it", "403");

            sharing.start(s3.reach(sharing.reader("--input-url=s3://" + S3Server.BUCKET + "/in/")));
            assertLoaded(new Run(load), "read by 1 worker");

            OwnDatabase database = new OwnDatabase();
            database.reset("create table t (k int, v text)");
            new Run(s3.reach(database.command("t", "--input", object, s3.put("empty.csv", ""))))
                    .end()
                    .expect(4, "60000 rows loaded");
            new Run(s3.reach(database.command("t", "--input", object + "x")))
                    .end()
                    .expect(8, "404 (NoSuchKey)");
            assertThat(database.query("select count(*) from t")).containsExactly("60000");

            database.reset("create table t (k int, v text)");
            s3.put("out/_SUCCESS", "done");
            s3.put("out/v=a/1.csv", "k\n1\n");
            s3.put("out/v=b c/2.csv", "k\n2\n");
            s3.put("outside.csv", "k\n3\n");
            String bucket = "s3://" + S3Server.BUCKET;
            new Run(s3.reach(database.command(
                            "t", "--input", bucket + "/out/", bucket + "/out", bucket + "/out/v=?/*.csv")))
                    .end()
                    .expect(0, "_SUCCESS");
            assertThat(database.rows("t")).containsExactly("(1,a)", "(1,a)", "(1,a)", "(2,\"b c\")", "(2,\"b c\")");
        }
    }
}
