package io.paraload.tests.database;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.dictionary.Sql;
import io.paraload.protocol.message.Duplicates;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.PlainServer;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.Tool;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Over random schemas, a load leaves every table of the database as the server's own INSERT of each row does, or else
 * fails and changes nothing. {@code -Dseeds=500} runs more, from {@code -DfirstSeed} on.
 */
class LikeInsertIT {
    private static final int SEEDS = Integer.getInteger("seeds", 30);
    private static final int FIRST_SEED = Integer.getInteger("firstSeed", 0);

    /** What the server made of the rows, each in a transaction of its own. */
    private record Oracle(Map<String, List<String>> tables, String refused, boolean sawDuplicate, boolean storedAny) {}

    private OwnDatabase database;
    private String user;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyTableEndsAsAfterAnInsertOfEachRow(boolean on15) throws Exception {
        if (on15) {
            Tool.POSTGRESQL_15.require();
        }
        database = new OwnDatabase(on15 ? PlainServer.oldest() : PlainServer.shared());
        user = database.newUser();
        int[] byCode = new int[9];
        SoftAssertions softly = new SoftAssertions();
        for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            int each = seed;
            softly.check(() -> byCode[compare(new RandomSchema(2L * each + (on15 ? 1 : 0), user), each)]++);
        }
        System.out.printf("%d seeds: %d with code 0, %d with 4, %d with 8%n", SEEDS, byCode[0], byCode[4], byCode[8]);
        softly.assertAll();
        assertThat(byCode[0] + byCode[4]).isGreaterThanOrEqualTo(SEEDS / 2);
    }

    private int compare(RandomSchema schema, int seed) throws Exception {
        String definition = String.join(";\n", schema.statements);
        String loader = schema.ordinaryUser ? user : database.name;
        database.reset(definition);
        Oracle oracle = insertEach(schema, loader);

        database.reset(definition);
        Map<String, List<String>> before = tables();
        String file = String.join(",", RandomSchema.COLUMNS) + "\n"
                + schema.rows.stream().map(RandomSchema::line).collect(joining());
        OwnLoad load = database.load(schema.target, file);
        load.user = loader;
        load.replace = schema.replace;
        load.duplicates = schema.duplicates;
        int code = load.run().result.returnCode().value();
        String story = "seed %d: %s loads %s, -d %s, %s\n%s\n%s\n%s"
                .formatted(
                        seed,
                        loader,
                        schema.target,
                        schema.replace,
                        schema.duplicates.name(),
                        definition,
                        file,
                        load.said());

        assertThat(database.query("select gid from pg_prepared_xacts where database = current_database()"))
                .as(story)
                .isEmpty();
        boolean mustRefuse = schema.replace
                && schema.referredTo
                && !before.get(schema.target).isEmpty();
        if (code == 8) {
            assertThat(tables()).as(story).isEqualTo(before);
            assertThat(mustRefuse
                            || !schema.excuses.isEmpty()
                            || (schema.duplicates == Duplicates.DUPLICATES_FAIL && oracle.sawDuplicate())
                            || (schema.replace && !oracle.storedAny()))
                    .as("no reason to fail at " + story)
                    .isTrue();
            return code;
        }
        assertThat(mustRefuse).as(story).isFalse();
        assertThat(tables()).as(story).isEqualTo(oracle.tables());
        assertThat(code).as(story).isEqualTo(oracle.refused().isEmpty() ? 0 : 4);
        assertThat(code == 0 ? "" : load.rejects().replaceFirst("^id,.*\n", ""))
                .as(story)
                .isEqualTo(oracle.refused());
        if (schema.hasSequence && !load.said().contains("was not moved")) {
            assertThat(database.query("select nextval(pg_get_serial_sequence('t', 'id'))"))
                    .as(story)
                    .isEqualTo(database.query("select coalesce(max(id), 0) + 1 from t where v is distinct from 'old'"));
        }
        return code;
    }

    private Oracle insertEach(RandomSchema schema, String loader) throws SQLException {
        if (schema.replace) {
            database.asSuperuser("set session_replication_role = replica; delete from " + schema.target);
        }
        database.execute("drop rule if exists on_insert on " + schema.target); // A load passes it over, as COPY does.
        StringBuilder refused = new StringBuilder();
        boolean sawDuplicate = false;
        boolean storedAny = false;
        try (Connection connection = database.connectAs(loader)) {
            Sql.execute(connection, "set synchronous_commit = off");
            for (List<String> row : schema.rows) {
                try {
                    Sql.execute(connection, schema.insert(row));
                    storedAny = true;
                } catch (SQLException refusal) {
                    refused.append(RandomSchema.line(row));
                    sawDuplicate |= List.of("23505", "23P01").contains(refusal.getSQLState());
                }
            }
        }
        return new Oracle(tables(), refused.toString(), sawDuplicate, storedAny);
    }

    /** A refused row may use up numbers of a sequence, so of those only the order counts. */
    private Map<String, List<String>> tables() throws SQLException {
        Map<String, List<String>> tables = new TreeMap<>();
        try (Connection connection = database.connect()) {
            for (String table : TestCluster.query(
                    connection,
                    "select relname from pg_class where relnamespace = 'public'::regnamespace and relkind in ('r', 'p')")) {
                tables.put(
                        table,
                        TestCluster.query(
                                connection,
                                "select (whole - 'seq')::text from (select to_jsonb(r) as whole from " + table
                                        + " r) rows order by whole -> 'seq', whole::text"));
            }
        }
        return tables;
    }
}
