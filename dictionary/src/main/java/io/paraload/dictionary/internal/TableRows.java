package io.paraload.dictionary.internal;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and writes a table's rows in the dictionary. */
public final class TableRows {
    private final Connection connection;

    public TableRows(Connection connection) {
        this.connection = connection;
    }

    public Optional<StoredTable> find(TableName name) throws SQLException {
        String select =
                "select id, flexible_hash, fill_factor, source from _paraload.tables where owner = ? and name = ?";
        return Sql.query(connection, select, row -> table(name, row), name.owner(), name.name()).stream()
                .findFirst();
    }

    private StoredTable table(TableName name, ResultSet row) throws SQLException {
        int id = row.getInt("id");
        Set<String> utf16 = columnsInUtf16(name, row.getString("source"));
        List<ColumnDefinition> columns = Sql.query(
                connection,
                "select * from _paraload.columns where table_id = ? order by position",
                found -> column(found, utf16),
                id);
        Partition root = PartitionRows.read(connection, id, columns);
        return new StoredTable(
                id,
                new TableDefinition(name, columns, root, row.getBoolean("flexible_hash"), row.getInt("fill_factor")));
    }

    /** Only the source has a column's character set, in the tables of every release. */
    private Set<String> columnsInUtf16(TableName name, String source) throws SQLException {
        if (!source.toUpperCase(Locale.ROOT).contains("UTF16")) {
            return Set.of();
        }
        ScriptContext context = new ScriptContext(
                name.owner(),
                TextEncoding.valueOf(
                        Sql.query(connection, "select encoding from _paraload.dictionary", row -> row.getString(1))
                                .get(0)),
                Sql.query(connection, "select name from _paraload.rdareas", row -> row.getString(1)));
        try {
            return ((Statement.CreateTable) Script.stored(source).parse(context))
                    .table().columns().stream()
                            .filter(column -> column.type().utf16())
                            .map(ColumnDefinition::name)
                            .collect(Collectors.toSet());
        } catch (SqlError error) {
            throw new SQLException("cannot read the definition of " + name + ": " + error.getMessage(), error);
        }
    }

    private static ColumnDefinition column(ResultSet row, Set<String> utf16) throws SQLException {
        ColumnType type = new ColumnType(
                        TypeKind.valueOf(row.getString("kind")),
                        row.getInt("length"),
                        row.getInt("scale"),
                        row.getInt("max_elements"))
                .withUtf16(utf16.contains(row.getString("name")));
        String defaultText = row.getString("default_text");
        return new ColumnDefinition(
                row.getString("name"),
                type,
                row.getBoolean("not_null"),
                ColumnDefinition.DefaultKind.valueOf(row.getString("default_kind")),
                defaultText == null ? null : Constant.parse(type, defaultText));
    }

    public StoredTable insert(TableDefinition table, TableDetails details) throws SQLException {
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
                        details.source())
                .get(0);
        StoredTable stored = new StoredTable(id, table);
        write(stored, details);
        return stored;
    }

    public void replace(StoredTable table, TableDetails details) throws SQLException {
        Sql.update(
                connection,
                "update _paraload.tables set name = ? where id = ?",
                table.definition().name().name(),
                table.id());
        for (String part : List.of("columns", "partitions", "divisions")) {
            Sql.update(connection, "delete from _paraload." + part + " where table_id = ?", table.id());
        }
        write(table, details);
    }

    /** Writes what no load needs. */
    public void describe(int id, TableDetails details) throws SQLException {
        TableDetails.Options options = details.options();
        TableDetails.Divisions divisions = details.divisions();
        Sql.update(
                connection,
                """
                update _paraload.tables set source = ?, is_fix = ?, is_insert_only = ?, free_area = ?, free_page = ?,
                    division_kind = ?, hash_function = ?
                where id = ?""",
                details.source(),
                options.fix(),
                options.insertOnly(),
                options.freeArea(),
                options.freePage(),
                divisions.kind(),
                divisions.hashFunction(),
                id);
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (TableDetails.Division row : divisions.rows()) {
            rows.add(new @Nullable Object[] {
                id, rows.size(), row.rdarea(), row.operator(), row.value(), row.secondValue()
            });
        }
        Sql.updateEach(connection, "insert into _paraload.divisions values (?, ?, ?, ?, ?, ?)", rows);
    }

    private void write(StoredTable stored, TableDetails details) throws SQLException {
        int id = stored.id();
        TableDefinition table = stored.definition();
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
        describe(id, details);
    }
}
