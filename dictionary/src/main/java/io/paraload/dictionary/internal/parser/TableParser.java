package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Parses what follows CREATE in a CREATE TABLE. */
final class TableParser {
    /** PostgreSQL's limits. */
    private static final int MAX_COLUMNS = 1600;

    private static final int MIN_FILL_FACTOR = 10;

    /** HiRDB's, of checks and foreign keys together, and some keys. */
    private static final int MAX_CONSTRAINTS = 512;

    private static final Set<TypeKind> VARYING = Set.of(
            TypeKind.VARCHAR, TypeKind.MVARCHAR, TypeKind.NVARCHAR, TypeKind.TEXT, TypeKind.BINARY, TypeKind.BLOB);

    private static final Set<String> SYSTEM_COLUMNS = Set.of("TABLEOID", "XMIN", "CMIN", "XMAX", "CMAX", "CTID");

    private final Tokens tokens;
    private final TableText text;
    private final ConstraintParser constraints;
    private final List<ColumnDefinition> columns;
    private List<Integer> leafEntries = List.of();
    private int freeArea;
    private int freePage;

    TableParser(Tokens tokens) throws SqlError {
        this(tokens, head(tokens), List.of());
    }

    /** For what ALTER TABLE adds to a table with those columns. */
    TableParser(Tokens tokens, TableText text, List<ColumnDefinition> columns) {
        this.tokens = tokens;
        this.text = text;
        this.columns = new ArrayList<>(columns);
        this.constraints = new ConstraintParser(tokens, text);
    }

    static boolean isNext(Tokens tokens) {
        return tokens.isAt("TABLE") || tokens.isAt("FIX") || tokens.isAt("SHARE");
    }

    private static TableText head(Tokens tokens) throws SqlError {
        String kind = tokens.accept("SHARE FIX") ? "SHARE FIX" : tokens.accept("FIX") ? "FIX" : "";
        tokens.expect("TABLE");
        return new TableText(kind, tokens.qualifiedName("a table name"));
    }

    TableText text() {
        return text;
    }

    /** See {@link Partitioner#leafEntries}. */
    List<Integer> leafEntries() {
        return leafEntries;
    }

    Statement.CreateTable parse() throws SqlError {
        tokens.expect("(");
        do {
            element();
        } while (tokens.accept(","));
        if (!tokens.accept(")")) {
            throw tokens.unexpected("',' or ')'");
        }
        Token start = tokens.peek();
        if (columns.isEmpty()) {
            throw start.invalid("a table needs a column");
        }
        PlacementParser placementParser = new PlacementParser(tokens, columns);
        Optional<Placement> placement = placementParser.parse();
        if (placement.isEmpty() && tokens.context().rdareas().isEmpty()) {
            throw start.error(SqlError.Kind.NOT_FOUND, "there is no RDAREA to put the table in; pdmod makes one");
        }
        text.placement = placement.orElseGet(
                () -> new Placement.Single(tokens.context().rdareas().get(0)));
        Partitioner partitioner = placementParser.partition(text.placement, start);
        leafEntries = partitioner.leafEntries();
        if (text.kind.startsWith("SHARE") && !(text.placement instanceof Placement.Single)) {
            throw start.invalid("a SHARE table cannot be partitioned");
        }
        while (option() || constraint(null)) {
            tokens.accept(",");
        }
        return statement(partitioner.root(), placement.isPresent());
    }

    private Statement.CreateTable statement(Partition root, boolean placed) throws SqlError {
        constraints.finish(columns);
        // A null key has no place, whether or not the definition says NOT NULL.
        List<Integer> keyColumns = new ArrayList<>(root.allKeyColumns());
        keyColumns.addAll(constraints.columnsWithoutNulls(columns));
        keyColumns.forEach(index -> columns.set(index, columns.get(index).asNotNull()));
        boolean flexible = text.placement.hashing().filter(hash -> !hash.fix()).isPresent();
        TableDefinition table = new TableDefinition(
                text.name, List.copyOf(columns), root, flexible, Math.max(MIN_FILL_FACTOR, 100 - freeArea));
        List<TableDetails.Key> keys = constraints.keys(table);
        TableDetails details = new TableDetails(
                text.sql(tokens.encoding()),
                placed,
                new TableDetails.Options(!text.kind.isEmpty(), text.options.containsKey("INSERT"), freeArea, freePage),
                new PlacementText(text.placement, tokens.encoding()).divisions(),
                keys,
                constraints.checks(),
                constraints.foreignKeys());
        return new Statement.CreateTable(
                table,
                find(keys, TableDetails.Key::isPrimary),
                tokens.warnings(),
                find(keys, TableDetails.Key::isCluster),
                details);
    }

    private static @Nullable IndexKey find(List<TableDetails.Key> keys, Predicate<TableDetails.Key> wanted) {
        return keys.stream()
                .filter(wanted)
                .map(TableDetails.Key::key)
                .findFirst()
                .orElse(null);
    }

    /** Parses the one column or constraint that ALTER TABLE adds, and returns its foreign keys. */
    List<TableDetails.ForeignKey> addition() throws SqlError {
        element();
        constraints.finish(columns);
        return constraints.foreignKeys();
    }

    private void element() throws SqlError {
        if (!constraint(null)) {
            column();
        }
    }

    private boolean constraint(@Nullable Token column) throws SqlError {
        if (text.constraints.size() > MAX_CONSTRAINTS) {
            throw tokens.peek().invalid("a table has at most " + MAX_CONSTRAINTS + " constraints");
        }
        return constraints.parse(column);
    }

    private void column() throws SqlError {
        Token name = tokens.column();
        if (columns.stream().anyMatch(column -> column.name().equals(name.text()))) {
            throw name.error(SqlError.Kind.ALREADY_DEFINED, "the column " + name.describe() + " is named twice");
        }
        if (SYSTEM_COLUMNS.contains(name.text())) {
            throw name.invalid(
                    "PostgreSQL reserves the name " + name.text() + "; choose another, such as " + name.text() + "_");
        }
        if (columns.size() == MAX_COLUMNS) {
            throw name.invalid("a table has at most " + MAX_COLUMNS + " columns");
        }
        ColumnType type = TypeParser.repeated(tokens, TypeParser.parse(tokens));
        boolean fix = !text.kind.isEmpty();
        if (fix && (VARYING.contains(type.kind()) || type.needsServer())) {
            throw name.invalid("a FIX table cannot have a column of type " + type);
        }
        ColumnParser parser = new ColumnParser(tokens, name.text(), type, fix);
        boolean more = true;
        while (more) {
            more = parser.clause() || constraint(name);
        }
        columns.add(parser.finish());
        text.columns.add(parser.text());
    }

    /** Parses an option of the table, if one comes next. */
    boolean option() throws SqlError {
        tokens.refuse("ON COMMIT");
        String word = tokens.peek().text();
        int mark = tokens.mark();
        if (tokens.accept("PCTFREE =")) {
            freeSpace();
        } else if (tokens.accept("INSERT ONLY")) {
            insertOnly();
        } else if (tokens.accept("SEGMENT REUSE")) {
            if (tokens.peek().kind() == Token.Kind.NUMBER) {
                tokens.take();
            }
            tokens.accept("K", "M", "G", "NO");
            if (tokens.accept("OPTION")) {
                tokens.integer("the option's number", 0, Integer.MAX_VALUE);
            }
        } else if (!tokens.accept(
                "LOCK ROW",
                "LOCK PAGE",
                "SUPPRESS DECIMAL",
                "SUPPRESS",
                "INDEXLOCK NONE",
                "INDEXLOCK PAGE",
                "WITHOUT ROLLBACK")) {
            return false;
        }
        text.options.put(word, tokens.spelledSince(mark));
        return true;
    }

    private void freeSpace() throws SqlError {
        boolean pair = tokens.accept("(");
        if (!(pair && tokens.isAt(","))) {
            freeArea = tokens.integer("PCTFREE", 0, 99);
        }
        if (pair) {
            tokens.expect(",");
            freePage = tokens.integer("the percentage of free pages", 0, 50);
            tokens.expect(")");
        }
    }

    private void insertOnly() throws SqlError {
        if (tokens.accept("WHILE")) {
            if (tokens.peek().kind() != Token.Kind.NUMBER) {
                throw tokens.unexpected("a period");
            }
            tokens.take();
            tokens.accept("YEAR", "YEARS", "MONTH", "MONTHS", "DAY", "DAYS");
            tokens.expect("BY");
            KeyClause.keyColumns(List.of(tokens.column()), columns);
        }
        tokens.warnings()
                .add("INSERT ONLY applies to loads, which may not replace or update rows, but not to SQL clients");
    }
}
