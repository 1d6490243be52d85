package io.paraload.dictionary;

import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;

/** The foreign keys of the tables that pddef made. No server sees both ends of one, so loads check them through the front end. */
public final class ForeignKeys {
    /** {@code keyColumns} are those of the primary key of {@code referred}. */
    public record Key(String name, TableName table, List<String> columns, TableName referred, List<String> keyColumns) {
        public boolean isWithinTable() {
            return table.equals(referred);
        }

        /** Only a task that has all of the table's rows can check one that refers to them. */
        public boolean isCheckable(TableDefinition referring) {
            return !isWithinTable() || referring.rdareas().size() == 1;
        }

        /** What follows FROM for the rows {@code f} that refer to a row. */
        @Internal
        public String referringRows() {
            return PostgresText.name(table) + " f where "
                    + columns.stream()
                            .map(column -> "f." + PostgresText.name(column) + " is not null")
                            .collect(joining(" and "));
        }

        /** True of {@code f} if it refers to one of those rows. */
        @Internal
        public String refersTo(String rows) {
            return "exists (select from " + rows + " p where "
                    + IntStream.range(0, columns.size())
                            .mapToObj(i -> "p." + PostgresText.name(keyColumns.get(i)) + " = f."
                                    + PostgresText.name(columns.get(i)))
                            .collect(joining(" and "))
                    + ")";
        }

        @Override
        public String toString() {
            return "the foreign key " + name + " of " + table;
        }
    }

    private static final String SELECT = """
            select t.owner, t.name, r.owner, r.name, k.name, k.columns,
                   array(select c.name
                         from _paraload.indexes i
                         cross join unnest(i.positions) with ordinality as part (position, place)
                         join _paraload.columns c on c.table_id = i.table_id and c.position = part.position
                         where i.table_id = r.id and i.is_primary order by part.place)
            from _paraload.foreign_keys k
            join _paraload.tables t on t.id = k.table_id
            join _paraload.tables r on r.id = k.referred_id
            where k.table_id = ? or k.referred_id = ?
            order by t.id, k.name""";

    private final Dictionary dictionary;

    ForeignKeys(Dictionary dictionary) {
        this.dictionary = dictionary;
    }

    /** Those that the table has, and those that refer to it. */
    public List<Key> around(StoredTable table) throws SQLException {
        Connection frontEnd = dictionary.connection();
        // Most tables have none, and this is quicker to plan.
        if (!Sql.exists(
                frontEnd, "select from _paraload.foreign_keys where ? in (table_id, referred_id)", table.id())) {
            return List.of();
        }
        Sql.RowMapper<Key> key = row -> new Key(
                row.getString(5),
                Sql.name(row),
                List.of((String[]) row.getArray(6).getArray()),
                new TableName(row.getString(3), row.getString(4)),
                List.of((String[]) row.getArray(7).getArray()));
        return Sql.query(frontEnd, SELECT, key, table.id(), table.id());
    }

    @Internal
    public List<Key> to(StoredTable table) throws SQLException {
        return around(table).stream()
                .filter(key -> key.referred().equals(table.definition().name()))
                .toList();
    }

    /** Whether a row refers to one of those in these partitions of the table. */
    public boolean isInUse(Key key, StoredTable referred, List<Partition.Leaf> leaves) throws SQLException {
        String query = "select 1 from " + key.referringRows();
        if (leaves.size() < referred.definition().root().leaves().size()) {
            query += " and "
                    + key.refersTo(leaves.stream()
                            .map(leaf -> "table " + StoredTable.DATA_SCHEMA + "." + referred.relationName(leaf))
                            .collect(joining(" union all ", "(", ")")));
        }
        return Sql.first(dictionary.reader(), query).isPresent();
    }
}
