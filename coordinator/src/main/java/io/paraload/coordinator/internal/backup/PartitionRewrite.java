package io.paraload.coordinator.internal.backup;

import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.Subscribers;
import io.paraload.dictionary.internal.ddl.PostgresDdl;
import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;

/** Gives one locked partition other rows, or none, in its server's transaction. No trigger of the user's fires. */
record PartitionRewrite(Connection backEnd, StoredTable table, PostgresDdl ddl, Partition.Leaf leaf) {
    private static final String TRIGGERS = """
            select format('alter table only %s disable trigger %I', tgrelid::regclass, tgname),
                format('alter table only %s enable %s trigger %I', tgrelid::regclass,
                    case tgenabled when 'A' then 'always' when 'R' then 'replica' end, tgname)
            from pg_trigger where tgrelid = ?::regclass and not tgisinternal and tgenabled <> 'D'""";

    private record Trigger(String disable, String enable) {}

    static String columnsOf(StoredTable table) {
        return "("
                + PostgresText.names(table.definition().columns().stream()
                        .map(ColumnDefinition::name)
                        .toList()) + ")";
    }

    /** Takes the backup's next part, and returns its number of rows. Afterwards all of the indexes are there. */
    long run(List<Indexes.Index> indexes, @Nullable BackupReader backup) throws IOException, SQLException {
        String relation = ddl.relation(leaf);
        List<Trigger> triggers =
                Sql.query(backEnd, TRIGGERS, row -> new Trigger(row.getString(1), row.getString(2)), relation);
        Sql.execute(backEnd, triggers.stream().map(Trigger::disable).toList());
        boolean truncates = Subscribers.hearOfTruncate(backEnd, relation);
        Sql.execute(backEnd, (truncates ? "truncate only " : "delete from only ") + relation);
        // Building them afterwards is faster. A unique one may be what a subscriber or a user's foreign key relies on.
        Sql.execute(
                backEnd,
                indexes.stream()
                        .filter(index -> !index.key().unique())
                        .map(index -> ddl.dropIndex(leaf, index.id()))
                        .toList());
        long rowCount = backup == null ? 0 : fill(relation, truncates, backup);
        Sql.execute(
                backEnd,
                indexes.stream()
                        .map(index -> ddl.createIndex(leaf, index.id(), index.key()))
                        .toList());
        Sql.execute(backEnd, triggers.stream().map(Trigger::enable).toList());
        return rowCount;
    }

    /** Frozen, so that a query which has waited for our lock sees them, and not an empty partition. */
    private long fill(String relation, boolean freezes, BackupReader backup) throws IOException, SQLException {
        CopyIn copy = backEnd.unwrap(PGConnection.class)
                .getCopyAPI()
                .copyIn("copy " + relation + " " + columnsOf(table) + " from stdin (format binary, freeze " + freezes
                        + ")");
        long written = backup.readPart((bytes, length) -> copy.writeToCopy(bytes, 0, length));
        long stored = copy.endCopy();
        if (stored != written) {
            throw new SQLException("the backup has " + written + " rows, but the server stored " + stored);
        }
        return stored;
    }
}
