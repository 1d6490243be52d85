package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.StoredTable;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The planner's statistics of one table. The front end plans joins by its own, which no autovacuum keeps for foreign tables. */
public record Statistics(Dictionary dictionary, StoredTable table) {
    private static final String LOCK_TIMEOUT = "set lock_timeout = '180s'";

    /** The parameter is the root, twice. */
    private static final String TREE = "(select ?::regclass union select relid from pg_partition_tree(?::regclass))";

    private interface Work {
        void on(Server server, Connection connection, String root) throws SQLException;
    }

    /** Returns the servers' estimate of the number of rows. */
    public long collect() throws SQLException {
        onEachServer((server, connection, root) -> Sql.execute(connection, "analyze " + root));
        String root = PostgresText.name(table.definition().name());
        return Sql.query(
                        dictionary.connection(),
                        "select sum(greatest(reltuples, 0)::bigint) from pg_class where relkind = 'f' and oid in "
                                + TREE,
                        row -> row.getLong(1),
                        root,
                        root)
                .get(0);
    }

    /** Returns the servers that do not allow it. */
    public List<String> delete() throws SQLException {
        List<String> unwilling = new ArrayList<>();
        onEachServer((server, connection, root) -> {
            if (Sql.exists(connection, "select where has_table_privilege('pg_catalog.pg_statistic', 'DELETE')")) {
                Sql.update(connection, "delete from pg_catalog.pg_statistic where starelid in " + TREE, root, root);
                Sql.update(
                        connection,
                        "update pg_catalog.pg_class set reltuples = -1, relpages = 0 where relkind = 'f' and oid in "
                                + TREE,
                        root,
                        root);
            } else {
                unwilling.add(server.name());
            }
        });
        return unwilling;
    }

    private void onEachServer(Work work) throws SQLException {
        PostgresDdl ddl = new PostgresDdl(table, dictionary.rdareas());
        for (String name : ddl.backEnds()) {
            on(
                    dictionary.servers().backEnd(name),
                    ddl.relation(table.definition().root()),
                    work);
        }
        on(dictionary.servers().frontEnd(), PostgresText.name(table.definition().name()), work);
    }

    private void on(Server server, String root, Work work) throws SQLException {
        try {
            Connection connection = dictionary.connections().to(server);
            Sql.execute(connection, LOCK_TIMEOUT);
            work.on(server, connection, root);
        } catch (SQLException failure) {
            throw new SQLException(
                    "cannot change the statistics of " + table.definition().name() + " on " + server.name() + ": "
                            + server.explain(failure),
                    failure.getSQLState(),
                    failure);
        }
    }
}
