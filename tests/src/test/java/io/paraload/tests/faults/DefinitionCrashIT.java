package io.paraload.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Schema;
import io.paraload.tests.fixtures.TestCluster;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A statement that is cut off takes effect on all servers or on none. */
class DefinitionCrashIT {
    private static final String GATE = "select pg_advisory_xact_lock(7)";

    /** Where a statement is held up, by a trigger on the front end that waits for a lock of ours. */
    enum Stage {
        BEFORE_PREPARING("create trigger gate before insert on _paraload.pending_definitions"),
        BEFORE_DECIDING("create trigger gate before update on _paraload.pending_definitions"),
        WHILE_COMMITTING(
                "create constraint trigger gate after update on _paraload.pending_definitions initially deferred");

        private final String trigger;

        Stage(String trigger) {
            this.trigger = trigger;
        }
    }

    @ParameterizedTest
    @CsvSource({
        "pddef, BEFORE_PREPARING, false, false",
        "pddef, BEFORE_DECIDING, false, false",
        "pddef, BEFORE_DECIDING, true, false",
        "pddef, WHILE_COMMITTING, false, true",
        "pddef, WHILE_COMMITTING, true, true",
        "BES2, BEFORE_PREPARING, false, false",
        "BES2, WHILE_COMMITTING, false, true",
    })
    void kill(String victim, Stage stage, boolean creates, boolean takesEffect) throws Exception {
        Schema schema = Schema.with("CREATE TABLE T (K INT PRIMARY KEY) FIX HASH HASH6 BY K IN (RD1, RD2);");
        TestCluster cluster = schema.cluster;
        schema.execute("insert into t select generate_series(1, 200)");
        List<String> rows = schema.rows("t");
        String relations = "select count(*) from pg_class where relnamespace = '_paraload_data'::regnamespace";
        List<String> before = cluster.query("BES2", relations);
        Path script = cluster.write(
                "script",
                creates
                        ? "CREATE TABLE U (K INT) FIX HASH HASH6 BY K IN (RD1, RD2);"
                        : "ALTER TABLE T ADD RDAREA RD4;");
        cluster.execute(
                "FES1",
                "create function gate() returns trigger language plpgsql as 'begin " + GATE.replace("select", "perform")
                        + "; return new; end'; " + stage.trigger + " for each row execute function gate()");
        Run pddef;
        try (Connection gate = cluster.begin("FES1", GATE)) {
            pddef = new Run(schema.command("pddef", "-R").redirectInput(script.toFile()));
            cluster.awaitRow(
                    "FES1", "select 1 from pg_locks where locktype = 'advisory' and objid = 7 and not granted");
            if (victim.equals("pddef")) {
                pddef.process().destroyForcibly().waitFor();
            } else {
                cluster.kill(victim);
            }
            gate.rollback();
        } finally {
            cluster.execute("FES1", "drop function gate cascade");
        }
        Run.Ending ending = pddef.end();
        if (!victim.equals("pddef")) {
            cluster.run("pdstart").expect(0);
            ending.expect(takesEffect ? 0 : 4, takesEffect ? "takes effect there once it is back" : "1 failed");
        }

        // With no command of ours, since the workers see to it.
        cluster.awaitRow("FES1", "select 1 where not exists (select from _paraload.pending_definitions)");
        for (String server : List.of("BES1", "BES2")) {
            assertThat(cluster.query(server, "select gid from pg_prepared_xacts"))
                    .isEmpty();
        }
        assertThat(schema.rows("t")).isEqualTo(rows);
        assertThat(schema.places("T")).hasSize(rows.size());
        assertThat(!cluster.query("BES2", relations).equals(before)).isEqualTo(takesEffect);
        assertThat(schema.query("select relation from _paraload.placement where owner = '$S'"))
                .hasSize(!takesEffect ? 2 : creates ? 4 : 3);
        if (creates && takesEffect) {
            schema.execute("insert into u select * from t");
        }
    }
}
