package io.paraload.dictionary;

import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes tables and views as DDL for a PostgreSQL database of one server, with nothing of ours in it. */
public final class PlainDdl {
    private static final int MAX_NAME_BYTES = 63;

    private final ScriptContext context;
    private final Set<TableName> takenNames = new HashSet<>();
    private final Set<TableName> omitted = new HashSet<>();
    private final Set<String> schemas = new LinkedHashSet<>();
    private final List<String> statements = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    /** The objects are the dictionary's, each after those that it needs. */
    public PlainDdl(Dictionary dictionary, List<ExportedObject> objects) throws SQLException {
        this.context = new ScriptContext(
                "",
                dictionary.encoding(),
                dictionary.rdareas().stream().map(Rdarea::name).toList());
        objects.forEach(object -> takenNames.add(object.name()));
        omitted.addAll(Sql.query(
                dictionary.connection(), "select owner, name from _paraload.views where obstacle <> ''", Sql::name));
        for (ExportedObject object : objects) {
            try {
                add(object);
            } catch (SqlError error) {
                throw new SQLException(
                        "the definition of " + object.name() + " does not parse: " + error.getMessage(), error);
            }
        }
    }

    /** For psql, in UTF-8. */
    public String script() {
        return Stream.of(
                        Stream.of("set client_encoding = 'UTF8'"),
                        schemas.stream().map(schema -> "create schema if not exists " + PostgresText.name(schema)),
                        statements.stream())
                .flatMap(part -> part)
                .map(statement -> statement + ";\n")
                .collect(Collectors.joining());
    }

    public List<String> warnings() {
        return warnings;
    }

    private void add(ExportedObject object) throws SqlError {
        if (omitted.contains(object.name())) {
            warnings.add("the view " + object.name() + " is left out, since its query has no translation");
            return;
        }
        schemas.add(object.name().owner());
        TableDefinition table = null;
        for (String source : object.statements()) {
            Statement statement = Script.stored(source).parse(context);
            if (statement instanceof Statement.CreateTable create) {
                table = create.table();
                addTable(table, create.parsed());
            } else if (statement instanceof Statement.CreateIndex index && table != null) {
                // Unlike HiRDB's, an index shares its name with the tables of its schema.
                boolean free = takenNames.add(
                        new TableName(table.name().owner(), index.index().name()));
                addIndex(
                        free ? PostgresText.name(index.index().name()) + " " : "",
                        table,
                        index.key().on(table));
            } else if (statement instanceof Statement.CreateView view) {
                statements.add(PostgresText.createView(view));
            } else if (statement instanceof Statement.Comment comment) {
                statements.add(PostgresText.comment(table == null ? "view" : "table", comment));
            }
        }
    }

    private void addTable(TableDefinition table, TableDetails details) {
        List<String> elements = new ArrayList<>(PostgresText.columns(table));
        details.checks().forEach(check -> elements.add(PostgresText.check(check)));
        for (TableDetails.Key key : details.keys()) {
            if (key.isPrimary()) {
                elements.add("primary key ("
                        + PostgresText.columnsAt(
                                table,
                                key.key().parts().stream()
                                        .map(IndexKey.Part::column)
                                        .toList()) + ")");
            }
        }
        for (TableDetails.ForeignKey key : details.foreignKeys()) {
            elements.add("constraint " + PostgresText.name(key.name()) + " foreign key ("
                    + PostgresText.names(key.columns())
                    + ") references " + PostgresText.name(key.table())
                    + (key.actions().isEmpty() ? "" : " " + key.actions().toLowerCase(Locale.ROOT)));
        }
        addNode(table, table.root(), table.name(), " (\n  " + String.join(",\n  ", elements) + "\n)");
        details.keys().stream().filter(key -> !key.isPrimary()).forEach(key -> addIndex("", table, key.key()));
    }

    private void addNode(TableDefinition table, Partition node, TableName name, String shape) {
        String create = "create table " + PostgresText.name(name) + shape;
        if (!(node instanceof Partition.Split split)) {
            statements.add(
                    create + (table.fillFactor() < 100 ? " with (fillfactor = " + table.fillFactor() + ")" : ""));
            return;
        }
        statements.add(create + PostgresText.partitionBy(table, split));
        int number = 0;
        for (Partition.Branch branch : split.branches()) {
            TableName child;
            do {
                child = numbered(name, ++number);
            } while (!takenNames.add(child));
            addNode(
                    table,
                    branch.partition(),
                    child,
                    " partition of " + PostgresText.name(name) + " " + PostgresText.bound(branch.bound()));
        }
    }

    private static TableName numbered(TableName parent, int number) {
        String stem = parent.name();
        while ((stem + "_" + number).getBytes(StandardCharsets.UTF_8).length > MAX_NAME_BYTES) {
            stem = stem.substring(0, stem.offsetByCodePoints(stem.length(), -1));
        }
        return new TableName(parent.owner(), stem + "_" + number);
    }

    private void addIndex(String name, TableDefinition table, IndexKey key) {
        statements.add("create " + (key.unique() ? "unique " : "") + "index " + name + "on "
                + PostgresText.name(table.name()) + " " + PostgresText.indexColumns(table, key));
    }
}
