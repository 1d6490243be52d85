package io.paraload.dictionary;

import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.TypeKind;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads and writes a table's rows in the dictionary. */
final class TableRows {
    private final Connection connection;

    TableRows(Connection connection) {
        this.connection = connection;
    }

    Optional<StoredTable> find(TableName name) throws SQLException {
        String select = "select id, flexible_hash, fill_factor from _paraload.tables where owner = ? and name = ?";
        return Sql.query(connection, select, row -> table(name, row), name.owner(), name.name()).stream()
                .findFirst();
    }

    private StoredTable table(TableName name, ResultSet row) throws SQLException {
        int id = row.getInt("id");
        List<ColumnDefinition> columns = Sql.query(
                connection,
                "select * from _paraload.columns where table_id = ? order by position",
                TableRows::column,
                id);
        Partition root = PartitionRows.read(connection, id, columns);
        return new StoredTable(
                id,
                new TableDefinition(name, columns, root, row.getBoolean("flexible_hash"), row.getInt("fill_factor")));
    }

    private static ColumnDefinition column(ResultSet row) throws SQLException {
        ColumnType type = new ColumnType(
                TypeKind.valueOf(row.getString("kind")),
                row.getInt("length"),
                row.getInt("scale"),
                row.getInt("max_elements"));
        String defaultText = row.getString("default_text");
        return new ColumnDefinition(
                row.getString("name"),
                type,
                row.getBoolean("not_null"),
                ColumnDefinition.DefaultKind.valueOf(row.getString("default_kind")),
                defaultText == null ? null : Constant.parse(type, defaultText));
    }

    StoredTable insert(TableDefinition table, String source) throws SQLException {
        String insert = """
                insert into _paraload.tables (owner, name, flexible_hash, fill_factor, source)
                values (?, ?, ?, ?, ?) returning id""";
        TableName name = table.name();
        int id = Sql.query(
                        connection,
                        insert,
                        row -> row.getInt(1),
                        name.owner(),
                        name.name(),
                        table.flexibleHash(),
                        table.fillFactor(),
                        source)
                .get(0);
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (ColumnDefinition column : table.columns()) {
            ColumnType type = column.type();
            Constant defaultValue = column.defaultValue();
            rows.add(new @Nullable Object[] {
                id,
                rows.size(),
                column.name(),
                type.kind().name(),
                type.length(),
                type.scale(),
                column.notNull(),
                column.defaultKind().name(),
                defaultValue == null ? null : defaultValue.text(),
                type.maxElements()
            });
        }
        Sql.updateEach(connection, "insert into _paraload.columns values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows);
        PartitionRows.write(connection, id, table.root());
        return new StoredTable(id, table);
    }
}
