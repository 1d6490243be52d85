package io.paraload.tests.hirdb;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.message.StorePath;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.sql.Connection;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The defaults of the cluster's login do not weaken or cut short what the dictionary stores. */
class RoleSettingsIT {
    private static final List<String> TIMEOUTS =
            List.of("statement_timeout", "lock_timeout", "transaction_timeout", "idle_in_transaction_session_timeout");

    private TestCluster cluster;

    @BeforeEach
    void connect() throws Exception {
        cluster = TestCluster.shared();
    }

    @AfterEach
    void restore() throws Exception {
        cluster.execute("FES1", "alter role paraload reset all; drop schema if exists watch cascade");
    }

    @Test
    void theDecisionIsStoredSynchronouslyAndWithoutTheRolesTimeouts() throws Exception {
        TestTable table = new TestTable(cluster, "(K INT, V TEXT)" + Job.HASHED);
        cluster.execute(
                "FES1",
                """
                create schema watch;
                create table watch.seen (setting text);
                create function watch.note() returns trigger language plpgsql as $$
                begin
                    insert into watch.seen select name || '=' || setting from pg_settings
                    where name ~ '^(synchronous_commit|transaction_isolation)$' or name = any (tg_argv);
                    return null;
                end $$;
                create trigger note after update on _paraload.loads for each row when (new.state = 'COMMITTING')
                execute function watch.note(%s);
                alter role paraload set synchronous_commit = off;
                alter role paraload set default_transaction_isolation = serializable;
                """.formatted(String.join(", ", TIMEOUTS))
                        + TIMEOUTS.stream()
                                .map(name -> "alter role paraload set " + name + " = '1h';")
                                .collect(joining()));

        TestTable.assertLoaded(table.replace("1,a\n"), 1, StorePath.STORE_PATH_DIRECT);

        assertThat(cluster.query("FES1", "select distinct setting from watch.seen"))
                .containsExactlyInAnyOrder(
                        "synchronous_commit=on",
                        "transaction_isolation=read committed",
                        "statement_timeout=0",
                        "lock_timeout=0",
                        "transaction_timeout=0",
                        "idle_in_transaction_session_timeout=0");
        cluster.run("pdsql", "--csv", "-c", "show statement_timeout").expect(0, "1h");
        cluster.run("pdls").expect(0, "FES1 has synchronous_commit off");
    }

    @Test
    void aWaitForStandbysIsKept() throws Exception {
        cluster.execute("FES1", "alter role paraload set synchronous_commit = remote_apply");
        try (Connection connection = cluster.description().frontEnd().connect()) {
            assertThat(TestCluster.query(connection, "show synchronous_commit")).containsExactly("remote_apply");
        }
    }
}
