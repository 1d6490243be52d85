package io.paraload.tests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tables that the cluster did not make. */
@Slow(minutes = 2)
class AdoptionIT {
    private static final List<String> BACK_ENDS = List.of("BES1", "BES2", "BES3");

    private SharingCluster sharing;
    private TestCluster cluster;

    @BeforeEach
    void connect() throws Exception {
        sharing = SharingCluster.get();
        cluster = sharing.cluster;
    }

    private Run.Ending load(String table, String rows, String... options) throws Exception {
        ProcessBuilder command = cluster.command("pdload", options);
        command.command()
                .addAll(List.of(
                        table, "--input", sharing.write("adopted.csv", rows).toString()));
        return new Run(command).end();
    }

    private static String events(int first, int last) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(id -> id + "," + new UUID(id, -id) + ",2025-01-31 12:00:00+09,\"{\"\"n\"\": " + id + "}\"\n")
                .collect(joining());
    }

    /** Each {@code pdsql} of the manual's example, as it stands there. */
    private void shardAsTheManualShows() throws Exception {
        String manual = Files.readString(Path.of("../docs/adopting.md"));
        String example = manual.substring(
                manual.indexOf("    for n in 1 2 3"), manual.indexOf("    pdmod --adopt public.events"));
        ProcessBuilder shell = cluster.command("pdsql");
        shell.environment()
                .merge("PATH", Distribution.TREE.resolve("bin").toString(), (rest, ours) -> ours + ":" + rest);
        new Run(shell.command("sh", "-ec", example)).end().expect(0);
    }

    @Test
    void aShardedTableIsLoadedAllOrNothing() throws Exception {
        shardAsTheManualShows();
        load("public.events", events(1, 3)).expect(8, "there is no table", "pdmod --adopt");
        cluster.execute("FES1", "alter foreign table public.events_2 alter payload options (add column_name 'at')");
        cluster.run("pdmod", "--adopt", "public.events").expect(8, "events_2", "the columns' own names");
        cluster.execute("FES1", "alter foreign table public.events_2 alter payload options (drop column_name)");
        cluster.run("pdmod", "--adopt", "public.events").expect(0, "whose rows lie on BES1, BES2, BES3");
        load("events", events(1, 3000) + "x,,,\n", "--read-on=workers", "--range-bytes=9000", "--verify")
                .expect(4, "3000 rows loaded into public.events", "line=3001", "The input was read by");
        String census =
                "select count(*) || ' ' || sum((payload ->> 'n')::bigint) || ' ' || count(distinct session) || ' ' || extract(epoch from max(at))::bigint from public.events";
        assertThat(cluster.query("FES1", census)).containsExactly("3000 4501500 3000 1738292400");
        for (int shard = 0; shard < 3; shard++) {
            String misplaced =
                    "with ids as materialized (select id from public.events_%d) select id from ids where not satisfies_hash_partition('public.events'::regclass, 3, %d, id)";
            assertThat(cluster.query("FES1", misplaced.formatted(shard + 1, shard)))
                    .isEmpty();
        }

        load("public.events", events(3001, 4000) + events(4000, 4000), "-d")
                .expect(8, "duplicate key", "the table is as it was");
        cluster.run(
                        "pdsql",
                        "--server=BES2",
                        "-c",
                        "alter table public.events rename to moved; create table public.events (like public.moved); alter table public.events alter id type integer")
                .expect(0);
        load("public.events", events(3001, 4000)).expect(8, "events_2", "other columns");
        cluster.execute("FES1", "alter foreign table public.events_2 options (set table_name 'moved')");
        load("public.events", events(3001, 4000)).expect(0);
        assertThat(cluster.query("FES1", census)).containsExactly("4000 8002000 4000 1738292400");

        Run held = new Run(cluster.command("pdload", "events", "--input", "-"));
        held.process().getOutputStream().write(events(5001, 25_000).getBytes(UTF_8));
        cluster.awaitRow("BES2", "select 1 from pg_stat_activity where application_name like 'paraload:%'");
        cluster.execute("FES1", "alter foreign table public.events_2 options (set table_name 'events')");
        held.end().expect(8, "changed during the load");
        cluster.execute("FES1", "alter foreign table public.events_2 options (set table_name 'moved')");

        cluster.run("pdls", "-d", "adopted").expect(0, "public.events  FES1");
        cluster.run("pdmod", "--release", "public.events").expect(0);
        load("public.events", events(1, 3), "-d").expect(8, "there is no table");
        assertThat(cluster.query("FES1", census)).containsExactly("4000 8002000 4000 1738292400");
        for (String server : BACK_ENDS) {
            assertThat(
                            cluster.query(
                                    server,
                                    "select gid from pg_prepared_xacts union all select name from _paraload.adopted_relations where name in ('events', 'moved')"))
                    .isEmpty();
        }
    }

    @Test
    void aTableOnABackEndKeepsItsDefinitionAndItsChangesArePickedUp() throws Exception {
        cluster.execute("BES2", """
                create role keeper; create schema "Shop" authorization keeper;
                create table "Shop".orders (id bigserial primary key, note text) partition by range (id);
                create table "Shop".low partition of "Shop".orders for values from (0) to (100);
                alter table "Shop".orders owner to keeper; alter table "Shop".low owner to keeper""");
        cluster.run("pdmod", "--adopt", "\"Shop\".orders").expect(8, "SERVER:");
        cluster.run("pdmod", "--adopt", "bes2:\"Shop\".orders").expect(0);
        load("\"Shop\".orders", "1,a\n50,b\n150,c\n").expect(4, "2 rows loaded", "path=direct", "fits no partition");

        cluster.execute("BES2", """
                create table "Shop".high partition of "Shop".orders for values from (100) to (200);
                alter table "Shop".orders add due date default '2025-01-31' check (due > '2000-01-01')""");
        load("\"Shop\".orders", "note,id\nc,150\nnew,1\n", "--on-conflict=update")
                .expect(0);
        assertThat(cluster.query("BES2", "select tableoid::regclass || t::text from \"Shop\".orders t order by id"))
                .containsExactly(
                        "\"Shop\".low(1,new,2025-01-31)",
                        "\"Shop\".low(50,b,2025-01-31)",
                        "\"Shop\".high(150,c,2025-01-31)");
        assertThat(
                        cluster.query(
                                "BES2",
                                "select nextval('\"Shop\".orders_id_seq') || relowner::regrole::text from pg_class where relname = 'low'"))
                .containsExactly("151keeper");
    }

    @Test
    void aCommandThatIsKilledIsSettledAsAnyOtherAndResumes() throws Exception {
        cluster.execute("BES1", """
                create table public.parts (k int primary key, v text) partition by range (k);
                create table public.first partition of public.parts for values from (0) to (100);
                create table public.rest partition of public.parts default;
                insert into public.parts values (101, 'old')""");
        cluster.run("pdmod", "--adopt", "BES1:parts").expect(0);
        Run held = new Run(cluster.command("pdload", "-d", "parts", "--input", "-"));
        held.process()
                .getOutputStream()
                .write(TestTable.lines(1, 200_000, "value").getBytes(UTF_8));
        cluster.awaitRow("BES1", "select 1 from pg_stat_activity where application_name like 'paraload:%'");
        load("parts", "5,a\n").expect(8, "locked by another load");
        cluster.run("pdmod", "--release", "parts").expect(8, "locked by another load");
        held.process().destroyForcibly().waitFor();
        cluster.awaitRow("FES1", "select 1 from _paraload.loads where table_name = 'PARTS' and state = 'ABORTED'");

        load("parts", "1,a\n101,b\n", "--commit=each").expect(8, "duplicate key", "--resume");
        cluster.execute("BES1", "delete from public.rest");
        load("parts", "1,a\n101,b\n", "--commit=each", "--resume")
                .expect(0, "An earlier load had committed 1 of 2 partitions");
        assertThat(cluster.query("BES1", "select t::text from public.parts t order by k"))
                .containsExactly("(1,a)", "(101,b)");
    }

    @Test
    void aWorkerLoadsNoTableThatItsServerDoesNotListAsAdopted() throws Exception {
        cluster.execute("BES3", "create table public.guarded (k int)");
        cluster.run("pdmod", "--adopt", "BES3:guarded").expect(0);
        load("guarded", "1\n").expect(0);
        cluster.execute("BES3", """
                delete from _paraload.adopted_relations where name = 'guarded';
                create function public.lose() returns trigger language plpgsql as $$ begin return null; end $$;
                create trigger lose before insert on _paraload.adopted_relations for each row when (new.name = 'guarded') execute function public.lose()""");
        load("guarded", "2\n").expect(8, "is not adopted");
        cluster.pddef("CREATE TABLE GUARDED (K INTEGER) IN RD1;").expect(0);
        load("guarded", "3\n").expect(0, "For the adopted table, write public.guarded");
        assertThat(cluster.query("BES3", "select k from public.guarded")).containsExactly("1");
    }
}
