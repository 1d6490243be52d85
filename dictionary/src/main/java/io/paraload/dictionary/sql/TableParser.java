package io.paraload.dictionary.sql;

import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses what follows CREATE [FIX] TABLE. */
final class TableParser {
    /** PostgreSQL's limits. */
    private static final int MAX_COLUMNS = 1600;

    private static final int MIN_FILL_FACTOR = 10;
    private static final int MAX_ELEMENTS = 30_000;

    private static final Set<TypeKind> VARYING = Set.of(
            TypeKind.VARCHAR, TypeKind.MVARCHAR, TypeKind.NVARCHAR, TypeKind.TEXT, TypeKind.BINARY, TypeKind.BLOB);

    private final Tokens tokens;
    private final boolean fix;
    private final List<ColumnDefinition> columns = new ArrayList<>();
    private final Set<String> columnNames = new HashSet<>();
    private @Nullable KeyClause primaryKey;
    private @Nullable KeyClause clusterKey;
    private int fillFactor = 100;

    TableParser(Tokens tokens, boolean fix) {
        this.tokens = tokens;
        this.fix = fix;
    }

    Statement parse() throws SqlError {
        TableName name = tokens.qualifiedName("a table name");
        tokens.expect("(");
        do {
            if (!constraint(null)) {
                column();
            }
        } while (tokens.accept(","));
        tokens.expect(")");
        if (columns.isEmpty()) {
            throw tokens.peek().invalid("a table needs a column");
        }
        PlacementParser placement = new PlacementParser(tokens, columns);
        Partition root = placement.parse();
        while (option() || constraint(null)) {
            tokens.accept(",");
        }

        // A null key has no place, whether or not the definition says NOT NULL.
        List<Integer> keyColumns = new ArrayList<>(root.allKeyColumns());
        if (primaryKey != null) {
            keyColumns.addAll(primaryKey.columnIndexes(columns));
        }
        if (clusterKey != null) {
            keyColumns.addAll(clusterKey.columnIndexes(columns));
        }
        keyColumns.forEach(index -> columns.set(index, columns.get(index).asNotNull()));
        TableDefinition table =
                new TableDefinition(name, List.copyOf(columns), root, placement.isFlexible(), fillFactor);
        return new Statement.CreateTable(
                table,
                primaryKey == null ? null : primaryKey.on(table),
                tokens.warnings(),
                clusterKey == null ? null : clusterKey.on(table));
    }

    private void column() throws SqlError {
        Token name = tokens.name("a column name");
        if (!columnNames.add(name.text())) {
            throw name.error(SqlError.Kind.ALREADY_DEFINED, "the column " + name.describe() + " is named twice");
        }
        if (columns.size() == MAX_COLUMNS) {
            throw name.invalid("a table has at most " + MAX_COLUMNS + " columns");
        }
        ColumnType type = repeated(TypeParser.parse(tokens));
        if (fix && (VARYING.contains(type.kind()) || type.needsServer())) {
            throw name.invalid("a FIX table cannot have a column of type " + type);
        }
        ColumnParser parser = new ColumnParser(tokens, name.text(), type, fix);
        boolean more = true;
        while (more) {
            more = parser.clause() || constraint(name);
        }
        columns.add(parser.finish());
    }

    private ColumnType repeated(ColumnType type) throws SqlError {
        Token start = tokens.peek();
        if (!tokens.accept("ARRAY")) {
            return type;
        }
        if (type.kind().isBinary() || type.kind() == TypeKind.XML) {
            throw start.invalid("a column of type " + type + " cannot be repeated");
        }
        tokens.expect("[");
        int maxElements = tokens.integer("the number of elements", 2, MAX_ELEMENTS);
        tokens.expect("]");
        return new ColumnType(type.kind(), type.length(), type.scale(), maxElements);
    }

    /** Parses a constraint of the given column, or of the table, if one comes next. */
    private boolean constraint(@Nullable Token column) throws SqlError {
        boolean named = tokens.accept("CONSTRAINT");
        if (named) {
            tokens.name("a constraint name");
        }
        Token start = tokens.peek();
        boolean primary = start.is("PRIMARY");
        boolean cluster = tokens.accept("CLUSTER KEY", "UNIQUE CLUSTER KEY", "PRIMARY CLUSTER KEY");
        if (!cluster && !tokens.accept("PRIMARY KEY")) {
            tokens.refuse("FOREIGN KEY", "REFERENCES", "UNIQUE", "CHECK");
            if (named) {
                throw tokens.unexpected("a constraint");
            }
            return false;
        }
        if ((primary && primaryKey != null) || (cluster && clusterKey != null)) {
            throw start.invalid(
                    "a table has one " + (primary && primaryKey != null ? "primary" : "cluster") + " key at most");
        }
        boolean unique = !start.is("CLUSTER");
        KeyClause key = column == null ? KeyClause.parse(tokens, unique) : KeyClause.parseFor(tokens, column, unique);
        primaryKey = primary ? key : primaryKey;
        clusterKey = cluster ? key : clusterKey;
        return true;
    }

    private boolean option() throws SqlError {
        tokens.refuse("WITHOUT ROLLBACK", "INSERT ONLY", "ON COMMIT");
        if (tokens.accept("PCTFREE =")) {
            boolean pair = tokens.accept("(");
            if (!(pair && tokens.isAt(","))) {
                fillFactor = Math.max(MIN_FILL_FACTOR, 100 - tokens.integer("PCTFREE", 0, 99));
            }
            if (pair) {
                tokens.expect(",");
                tokens.integer("the percentage of free pages", 0, 50);
                tokens.expect(")");
            }
            return true;
        }
        // The rest tune HiRDB's locks and segments.
        if (tokens.accept("SEGMENT REUSE")) {
            if (tokens.peek().kind() == Token.Kind.NUMBER) {
                tokens.take();
            }
            tokens.accept("K", "M", "G", "NO");
            return true;
        }
        return tokens.accept(
                "LOCK ROW", "LOCK PAGE", "SUPPRESS DECIMAL", "SUPPRESS", "INDEXLOCK NONE", "INDEXLOCK PAGE");
    }
}
