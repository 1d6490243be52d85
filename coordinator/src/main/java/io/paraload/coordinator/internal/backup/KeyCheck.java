package io.paraload.coordinator.internal.backup;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.RowCopy;
import io.paraload.dictionary.internal.ddl.ClusterTransaction;
import io.paraload.dictionary.internal.ddl.PostgresDdl;
import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/**
 * Looks for a row that breaks a foreign key, as the tables stand in an open transaction. Only that transaction sees its
 * changes, and no back end sees both tables, so the keys are brought to the front end.
 */
record KeyCheck(Dictionary dictionary, ClusterTransaction transaction, ForeignKeys.Key key) {
    /** Among the rows of these partitions of the referring table. Returns the key that nothing matches. */
    Optional<String> findUnmatched(StoredTable referring, List<Partition.Leaf> leaves, StoredTable referred)
            throws SQLException {
        Connection frontEnd = dictionary.connection();
        int timeoutMillis = frontEnd.getNetworkTimeout();
        frontEnd.setNetworkTimeout(Runnable::run, 0); // The join takes as long as the tables are large.
        Optional<String> unmatched = Optional.empty();
        if (gather("referring", referring, leaves, key.columns()) > 0) {
            gather("referred", referred, referred.definition().root().leaves(), key.keyColumns());
            unmatched = Sql.query(
                            frontEnd,
                            "select min(row(f.*)::text) from pg_temp.referring f where not "
                                    + key.refersTo("pg_temp.referred"),
                            row -> Optional.ofNullable(row.getString(1)))
                    .get(0);
        }
        Sql.execute(frontEnd, "drop table if exists pg_temp.referring, pg_temp.referred");
        frontEnd.setNetworkTimeout(Runnable::run, timeoutMillis);
        return unmatched;
    }

    private long gather(String name, StoredTable table, List<Partition.Leaf> leaves, List<String> columns)
            throws SQLException {
        Connection frontEnd = dictionary.connection();
        String names = PostgresText.names(columns);
        Sql.execute(
                frontEnd,
                "create temporary table " + name + " as select " + names + " from "
                        + PostgresText.name(table.definition().name()) + " with no data");
        PostgresDdl ddl = new PostgresDdl(table, dictionary.rdareas());
        long count = 0;
        for (Partition.Leaf leaf : leaves) {
            count += RowCopy.between(
                    transaction.backEnd(ddl.serverOf(leaf)),
                    "select distinct " + names + " from only " + ddl.relation(leaf) + " where row(" + names
                            + ") is not null",
                    frontEnd,
                    "pg_temp." + name);
        }
        Sql.execute(frontEnd, "analyze pg_temp." + name);
        return count;
    }
}
