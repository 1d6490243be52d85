package io.paraload.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.dictionary.Sql;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.StorePath;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A real pdload over BES1 and BES2 that is held at one stage, for as long as it takes to do a part harm. */
final class HeldLoad {
    private static final int OLD_ROWS = 100;
    private static final int NEW_ROWS = 20_000;
    private static final String ROWS = TestTable.lines(1, NEW_ROWS, "new" + "-".repeat(30));

    enum Stage {
        /** It has its locks, and waits to open its error file, which is a FIFO. */
        BEFORE_START,
        /** Its input is a pipe that has brought some of the rows. */
        MID_STREAM,
        /** Its input is a file, and a CHECK constraint on BES1 does not return. */
        STORING,
        /** All is prepared, and it waits to open that FIFO again. */
        READY,
        /** From READY, it is stopped between storing the decision and telling anyone. */
        DECIDED,
        /** As DECIDED, and BES2 has committed. */
        HALF_COMMITTED
    }

    record Kind(Stage stage, StorePath path, boolean replace) {}

    private final Lab lab;
    private final TestCluster cluster;
    private final Kind kind;
    private final TestTable table;
    private final Path gate;
    private final Path input;
    private final boolean hasOldRows;
    private final List<Run> readers = new ArrayList<>();
    private Lab.Part command;

    HeldLoad(Lab lab, int slot, Kind kind) throws Exception {
        this.lab = lab;
        this.cluster = lab.client();
        this.kind = kind;
        this.table = new TestTable(cluster, "(K INTEGER, V TEXT) " + Lab.placement(slot, 2) + " PRIMARY KEY (K)");
        this.gate = cluster.file(table.name() + ".gate");
        this.input = cluster.write(table.name() + ".new", ROWS);
        this.hasOldRows = kind.replace() || kind.path() == StorePath.STORE_PATH_COPY;
        if (hasOldRows) {
            TestTable.assertLoaded(
                    table.replace(TestTable.lines(-OLD_ROWS, -1, "old")), OLD_ROWS, StorePath.STORE_PATH_DIRECT);
        }
    }

    Kind kind() {
        return kind;
    }

    TestTable table() {
        return table;
    }

    Lab.Part command() {
        return command;
    }

    boolean isDecided() {
        return kind.stage().compareTo(Stage.DECIDED) >= 0;
    }

    /** Returns once it is held; for the last two stages, at READY. */
    void start() throws Exception {
        Stage stage = kind.stage();
        String source = stage == Stage.MID_STREAM ? "/dev/stdin" : input.toString();
        if (stage == Stage.STORING) {
            closeGateOnServer();
        } else if (stage != Stage.MID_STREAM) {
            Run.of("mkfifo", gate.toString()).expect(0);
            source += " error=" + gate;
        }
        List<String> arguments = new ArrayList<>(kind.replace() ? List.of("-d") : List.of());
        arguments.addAll(List.of(
                "--path=" + (kind.path() == StorePath.STORE_PATH_COPY ? "copy" : "direct"),
                table.name(),
                cluster.write(table.name() + ".ctl", "source " + source + "\nextdat\n")
                        .toString()));
        command = lab.launch("pdload", arguments);
        awaitStage();
    }

    private void closeGateOnServer() throws Exception {
        Files.createFile(gate);
        cluster.execute("BES1", """
                create function public.gate_%s() returns boolean language plpgsql as $$
                begin
                    while pg_stat_file('%s', true) is distinct from null loop perform pg_sleep(0.1); end loop;
                    return true;
                end $$;
                alter table %s add check (k not between 15000 and 15020 or public.gate_%1$s())""".formatted(table.name(), gate, table.relation(0)));
    }

    private void awaitStage() throws Exception {
        switch (kind.stage()) {
            case BEFORE_START ->
                cluster.awaitRow("FES1", """
                        select 1 from pg_locks join _paraload.rdareas r on objid = r.id and classid = x'50440001'::int
                        where name = '%s'""".formatted(table.parts().get(0).rdarea()));
            case MID_STREAM -> {
                feed(ROWS.substring(0, ROWS.length() - 1000));
                cluster.awaitRow("BES1", "select 1 from pg_stat_activity where application_name ^@ " + prefix());
            }
            case STORING ->
                cluster.awaitRow(
                        "BES1",
                        "select 1 from pg_stat_activity where wait_event = 'PgSleep' and application_name ^@ "
                                + prefix());
            default -> {
                openFifo();
                cluster.awaitRow("BES1", prepared());
                cluster.awaitRow("BES2", prepared());
            }
        }
    }

    /** As a literal. */
    private String prefix() throws Exception {
        String running =
                "select id from _paraload.loads where ended_at is null and table_name = '" + table.name() + "'";
        cluster.awaitRow("FES1", running);
        return Sql.literal(
                Protocol.transactionPrefix(cluster.query("FES1", running).get(0)));
    }

    private String prepared() throws Exception {
        return "select gid from pg_prepared_xacts where gid ^@ " + prefix();
    }

    private void feed(String text) throws IOException {
        command.run().process().getOutputStream().write(text.getBytes(UTF_8));
        command.run().process().getOutputStream().flush();
    }

    private void openFifo() throws IOException {
        readers.add(new Run(new ProcessBuilder("cat", gate.toString())));
    }

    /** Takes loads from READY to their stages, where they stay until they are sent SIGCONT. */
    static void decide(TestCluster cluster, List<HeldLoad> loads) throws Exception {
        String records = loads.stream()
                .map(load -> "'" + load.table.name() + "'")
                .collect(joining(", ", "from _paraload.loads where ended_at is null and table_name in (", ")"));
        try (Connection holder = cluster.begin("FES1", "select " + records + " for update")) {
            for (HeldLoad load : loads) {
                load.openFifo();
            }
            cluster.awaitRow("FES1", "select 1 from pg_locks where not granted having count(*) = " + loads.size());
            for (HeldLoad load : loads) {
                load.command.signalAll("STOP");
            }
            holder.rollback();
        }
        cluster.awaitRow("FES1", "select 1 " + records + " having bool_and(state = 'COMMITTING')");
        for (HeldLoad load : loads) {
            if (load.kind.stage() == Stage.HALF_COMMITTED) {
                cluster.execute(
                        "BES2",
                        "commit prepared '"
                                + cluster.query("BES2", load.prepared()).get(0) + "'");
            }
        }
    }

    /** Lets it go on, if it can. */
    void release() throws Exception {
        switch (kind.stage()) {
            case BEFORE_START ->
                // One reader that stays, since it is opened twice.
                readers.add(new Run(new ProcessBuilder("sh", "-c", "exec cat 0<> \"$0\"", gate.toString())));
            case MID_STREAM -> {
                try {
                    feed(ROWS.substring(ROWS.length() - 1000));
                    command.run().process().getOutputStream().close();
                } catch (IOException ended) {
                    assertThat(command.run().process().waitFor(1, TimeUnit.MINUTES))
                            .isTrue();
                }
            }
            case STORING -> Files.delete(gate);
            case READY -> openFifo();
            case DECIDED, HALF_COMMITTED -> {}
        }
    }

    Run.Ending end() throws Exception {
        Run.Ending ending = command.run().end();
        for (Run reader : readers) {
            reader.process().destroy();
            reader.end();
        }
        return ending;
    }

    /** Fails unless the table has all the new rows once, or is unchanged. */
    boolean isLoaded() throws Exception {
        String census =
                table.value("concat_ws(' ', count(*) filter (where v = 'old'), count(*) filter (where v <> 'old'),"
                        + " sum(k) filter (where v <> 'old'))");
        int old = hasOldRows ? OLD_ROWS : 0;
        String loaded = (kind.replace() ? 0 : old) + " " + NEW_ROWS + " " + NEW_ROWS * (NEW_ROWS + 1L) / 2;
        assertThat(census).as("%s", kind).isIn(old + " 0", loaded);
        table.verify();
        return census.equals(loaded);
    }

    /** What a job does that does not know how the load ended. */
    LoadResult resume() throws Exception {
        boolean recorded =
                cluster.query("FES1", "select 1 from _paraload.loads where table_name = '" + table.name() + "'")
                                .size()
                        > (hasOldRows ? 1 : 0);
        return table.load(input, kind.replace(), kind.path(), new LoadRequest.Committing(false, recorded));
    }
}
