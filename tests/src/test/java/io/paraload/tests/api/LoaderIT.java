package io.paraload.tests.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import com.zaxxer.hikari.HikariDataSource;
import io.paraload.api.LoadException;
import io.paraload.api.LoadListener;
import io.paraload.api.LoadProgress;
import io.paraload.api.LoadResult;
import io.paraload.api.Loader;
import io.paraload.api.OnConflict;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.TestCluster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoaderIT {
    /** Several times what detection reads. */
    private static final int MANY = 300_000;

    private static OwnDatabase database;

    @BeforeAll
    static void makeDatabase() throws Exception {
        database = new OwnDatabase();
    }

    @BeforeEach
    void makeTable() throws Exception {
        database.reset("create table t (id int primary key, name text) partition by hash (id);"
                + IntStream.range(0, 16)
                        .mapToObj(i -> "create table t%d partition of t for values with (modulus 16, remainder %d);"
                                .formatted(i, i))
                        .collect(joining())
                + "insert into t values (0, 'old')");
    }

    /** An application runs many loads. */
    @AfterEach
    void noThreadIsLeft() {
        await().untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                .extracting(Thread::getName)
                .noneMatch(name -> name.matches("paraload|planner|splitter.*|back-end.*")));
    }

    private static Loader.Builder loader() {
        return Loader.builder().database(database.url(database.name)).table("t");
    }

    private static HikariDataSource newPool() {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl("jdbc:postgresql://" + database.server.host() + ":" + database.server.port() + "/"
                + database.name + "?options=-c%20statement_timeout=50s");
        pool.setUsername(database.name);
        pool.setPassword(OwnDatabase.PASSWORD);
        pool.setAutoCommit(false);
        return pool;
    }

    private static InputStream text(String rows) {
        return new ByteArrayInputStream(rows.getBytes(UTF_8));
    }

    private static String many() {
        return IntStream.rangeClosed(1, MANY)
                .mapToObj(id -> id + ",name " + id + "\n")
                .collect(joining());
    }

    private static LoadException failure(Loader loader) throws Exception {
        LoadException failure = catchThrowableOfType(LoadException.class, loader::run);
        assertThat(failure).isNotNull();
        assertThat(failure.result().rowsLoaded()).isZero();
        assertThat(failure.isInDoubt()).isFalse();
        assertThat(database.rows("t")).containsExactly("(0,old)");
        return failure;
    }

    private static void assertHoldsMany() throws Exception {
        assertThat(database.query("select count(*) from t where name = 'name ' || id"))
                .containsExactly("" + MANY);
    }

    @Test
    void aBadRowIsSetAsideAndTheResultSaysWhere() throws Exception {
        Path file = database.workspace.write("api.csv", "name;id\na;1\nb;x\nc;0\n");
        Loader loader = loader().input(file)
                .onConflict(OnConflict.SKIP)
                .rejectsFile(database.workspace.file("api.rejects"))
                .build();
        LoadResult result = loader.run();
        assertThat(result).hasToString("3 rows read, 1 loaded, 1 rejected, 1 skipped");
        assertThat(result.rejectsFile().orElseThrow()).hasContent("name;id\nb;x\n");
        assertThat(result.errorFile().orElseThrow()).content().contains("line=3, column=id");
        assertThat(database.rows("t")).containsExactly("(0,old)", "(1,a)");
        assertThatIllegalStateException().isThrownBy(loader::run);
    }

    @Test
    void theOptionsOverrideWhatWouldBeDetected() throws Exception {
        database.execute("create table u (d date, n numeric, s text, z timestamptz)");
        Loader.Builder builder = loader().table("public.U")
                .input(new ByteArrayInputStream(
                        "é|x|1,500|01/02/2024|2024-01-01 09:00\nNA|x|NA|NA|NA\n".getBytes(StandardCharsets.ISO_8859_1)))
                .header(false)
                .encoding(StandardCharsets.ISO_8859_1)
                .separator('|')
                .columns("s", "-", "n", "d", "z")
                .decimalMark(',')
                .dateFormat("dd/MM/yyyy")
                .timeZone("+09:00")
                .nullText("NA")
                .verify(true);
        Loader loader = builder.build();
        builder.dryRun(true).separator(',');
        assertThat(loader.run().rowsLoaded()).isEqualTo(2);
        assertThat(database.rows("u")).containsExactly("(2024-02-01,1.500,é,\"2024-01-01 00:00:00+00\")", "(,,,)");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStreamIsReadToItsEndAndLeftOpen(boolean compressed) throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = compressed ? new GZIPOutputStream(bytes) : bytes) {
            out.write(many().getBytes(UTF_8));
        }
        AtomicBoolean closed = new AtomicBoolean();
        InputStream stream = new ByteArrayInputStream(bytes.toByteArray()) {
            @Override
            public void close() {
                closed.set(true);
            }
        };
        assertThat(loader().input(stream).replace(true).build().run().rowsLoaded())
                .isEqualTo(MANY);
        assertHoldsMany();
        assertThat(database.query("select id from t where id = 0")).isEmpty();
        assertThat(closed).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStreamThatBreaksLoadsNothing(boolean late) throws Exception {
        InputStream broken = new InputStream() {
            @Override
            public int read() throws IOException {
                if (late) {
                    throw new IOException("the line is down");
                }
                throw new IllegalStateException("the line is down");
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return read();
            }
        };
        LoadException failure = failure(loader().input(new SequenceInputStream(text(late ? many() : "1,a\n"), broken))
                .replace(true)
                .build());
        assertThat(failure.kind()).isEqualTo(LoadException.Kind.INPUT);
        assertThat(failure).hasMessageContaining("the line is down");
    }

    @Test
    void aPoolGetsBackNoSessionThatTheLoadHasChanged() throws Exception {
        try (HikariDataSource pool = newPool()) {
            assertThat(loader().database(pool).input(text(many())).build().run().rowsLoaded())
                    .isEqualTo(MANY);
            assertHoldsMany();
            assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isZero();
            List<Connection> all = new ArrayList<>();
            while (all.size() < pool.getMaximumPoolSize()) {
                all.add(pool.getConnection());
            }
            for (Connection connection : all) {
                assertThat(
                                TestCluster.query(
                                        connection,
                                        "select current_setting('statement_timeout') || ' ' || current_setting('lock_timeout')"))
                        .containsExactly("50s 0");
                connection.close();
            }
            assertThat(loader().database(pool)
                            .input(text("0,new\n"))
                            .onConflict(OnConflict.UPDATE)
                            .build()
                            .run()
                            .rowsLoaded())
                    .isOne();
        }
    }

    @Test
    void theListenerHearsOnTheCallersThreadAndCannotFailTheLoad() throws Exception {
        List<String> heard = new ArrayList<>();
        Thread caller = Thread.currentThread();
        LoadListener listener = new LoadListener() {
            @Override
            public void onProgress(LoadProgress progress) {
                heard.add(Thread.currentThread().equals(caller) + " " + progress + " " + progress.bytesRead() + "/"
                        + progress.totalBytes().orElse(-1));
                throw new IllegalStateException("a bug in the listener");
            }

            @Override
            public void onMessage(String text) {
                heard.add(Thread.currentThread().equals(caller) + " " + text);
            }
        };
        loader().input(database.workspace.write("api.csv", "1,a\nx,b\n3,c\n"))
                .listener(listener)
                .build()
                .run();
        assertThat(heard)
                .allMatch(line -> line.startsWith("true "))
                .anyMatch(line -> line.contains("api.csv: "))
                .endsWith("true FINISHING: 3 rows read, 1 rejected 12/12");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void cancellingOrInterruptingRollsBackWhileTheStreamStalls(boolean interrupt) throws Exception {
        AtomicReference<Loader> loader = new AtomicReference<>();
        try (PipedOutputStream silent = new PipedOutputStream()) {
            LoadListener stopper = progress -> {
                if (progress.phase() == LoadProgress.Phase.READING && progress.rowsRead() > 0) {
                    (interrupt ? (Runnable) Thread.currentThread()::interrupt : (Runnable) loader.get()::cancel).run();
                }
            };
            loader.set(loader().input(new SequenceInputStream(text(many()), new PipedInputStream(silent)))
                    .replace(true)
                    .listener(stopper)
                    .build());
            LoadException failure = catchThrowableOfType(LoadException.class, loader.get()::run);
            assertThat(Thread.interrupted()).isEqualTo(interrupt);
            assertThat(failure.kind()).isEqualTo(LoadException.Kind.CANCELLED);
        }
        assertThat(database.rows("t")).containsExactly("(0,old)");
    }

    @Test
    void aFailureSaysItsKindAndTheServersCode() throws Exception {
        assertThat(failure(loader().input(text("1,a\n0,b\n")).build()).sqlState())
                .hasValue("23505");
        assertThat(failure(loader().input(text("1,a\n")).table("absent").build())
                        .kind())
                .isEqualTo(LoadException.Kind.TABLE);
        assertThat(failure(loader().input(Path.of("absent.csv")).build()).kind())
                .isEqualTo(LoadException.Kind.INPUT);
        assertThat(failure(loader().input(text("1,a\n"))
                                .database(database.url(database.newUser()))
                                .build())
                        .kind())
                .isEqualTo(LoadException.Kind.PERMISSION);
        LoadException tooMany =
                failure(loader().input(text("1,a\nx,b\n3,c\n")).maxErrors(0).build());
        assertThat(tooMany.kind()).isEqualTo(LoadException.Kind.TOO_MANY_ERRORS);
        assertThat(tooMany.result().errorFile()).isPresent();

        Loader.Builder anonymous = loader().input(database.workspace.write("api.csv", "1,a\n"))
                .database(database.urlWithoutPassword(database.name));
        assertThat(failure(anonymous.password("").build())).hasMessageContaining("wants the password");
        assertThat(failure(anonymous.password("wrong").build()).sqlState()).hasValue("28P01");
        Loader cancelled = anonymous.password(OwnDatabase.PASSWORD).build();
        cancelled.cancel();
        assertThat(failure(cancelled).kind()).isEqualTo(LoadException.Kind.CANCELLED);
        assertThat(anonymous.build().run().rowsLoaded()).isOne();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"set search_path = app", "set local search_path = app", "insert into t values (9, 'pending')"})
    void whatAPoolHasNotCommittedNeverLeadsToAnotherTable(String setup) throws Exception {
        database.execute(
                "drop schema if exists app cascade; create schema app; create table app.t (id int, name text)");
        try (HikariDataSource pool = newPool()) {
            pool.setMinimumIdle(0);
            pool.setConnectionInitSql(setup);
            Loader loader =
                    loader().database(pool).input(text("1,a\n")).replace(true).build();
            if (setup.startsWith("set search_path")) {
                loader.run();
                assertThat(database.rows("app.t")).containsExactly("(1,a)");
            } else {
                assertThat(failure(loader).sqlState()).hasValue("0A000");
            }
        }
        assertThat(database.rows("t")).containsExactly("(0,old)");
    }

    @Test
    void aUsedStreamOrAnEmptyInputDoesNotEmptyTheTable() throws Exception {
        Loader.Builder builder = loader().input(text("1,a\n")).replace(true);
        builder.dryRun(true).build().run();
        assertThatIllegalStateException().isThrownBy(builder.dryRun(false).build()::run);
        assertThat(failure(builder.input(text("")).build())).hasMessageContaining("allowEmpty");
        assertThat(failure(builder.input(text("id,name\n")).build()).kind()).isEqualTo(LoadException.Kind.INPUT);
        builder.input(text("")).allowEmpty(true).build().run();
        assertThat(database.rows("t")).isEmpty();
    }
}
