package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.Alteration;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Parses what follows the name in ALTER TABLE, and applies it to the table's text. */
final class AlterParser {
    private static final Set<TypeKind> LENGTHENED =
            Set.of(TypeKind.VARCHAR, TypeKind.MVARCHAR, TypeKind.NVARCHAR, TypeKind.BINARY, TypeKind.BLOB);

    private final Tokens tokens;
    private final TableParser stored;
    private final Statement.CreateTable before;
    private final TableText text;
    private final List<ColumnDefinition> columns;
    private Map<String, String> renamedColumns = Map.of();
    private Set<Integer> purgedEntries = Set.of();
    private List<TableDetails.ForeignKey> addedForeignKeys = List.of();

    AlterParser(Tokens tokens, String createTable) throws SqlError {
        this.tokens = tokens;
        this.stored = parserOf(createTable, Map.of());
        this.before = stored.parse();
        this.text = stored.text();
        this.columns = before.table().columns();
    }

    private TableParser parserOf(String createTable, Map<String, String> renamed) throws SqlError {
        Tokens words = Script.stored(createTable).words(tokens.context());
        words.rename(renamed);
        words.expect("CREATE");
        return new TableParser(words);
    }

    Alteration parse() throws SqlError {
        Token start = tokens.peek();
        if (tokens.accept("ADD")) {
            add();
        } else if (tokens.accept("CHANGE")) {
            change();
        } else if (tokens.accept("DROP")) {
            drop();
        } else if (tokens.accept("RENAME")) {
            rename();
        } else {
            throw tokens.unexpected("ADD, CHANGE, DROP or RENAME");
        }
        tokens.accept("WITH PROGRAM");
        tokens.expectEnd();
        Statement.CreateTable after;
        try {
            after = parserOf(text.sql(tokens.encoding()), renamedColumns).parse();
        } catch (SqlError broken) {
            throw start.invalid("after this change, the definition would be invalid: " + broken.getMessage());
        }
        Set<Integer> purgedLeaves = IntStream.range(0, stored.leafEntries().size())
                .filter(leaf -> purgedEntries.contains(stored.leafEntries().get(leaf)))
                .boxed()
                .collect(Collectors.toSet());
        return new Alteration(before, after, renamedColumns, purgedLeaves, addedForeignKeys, tokens.warnings());
    }

    private void add() throws SqlError {
        if (tokens.accept("RDAREA")) {
            text.placement = new PlacementChange(tokens, columns, text.placement).addRdarea();
            return;
        }
        tokens.accept("COLUMN");
        addedForeignKeys = new TableParser(tokens, text, columns).addition();
        tokens.refuse("INTO");
    }

    private void change() throws SqlError {
        tokens.refuse("CLUSTER KEY");
        PlacementChange placement = new PlacementChange(tokens, columns, text.placement);
        if (tokens.isAt("INSERT ONLY")) {
            refuseIfInsertOnly("that cannot be changed");
        }
        if (tokens.accept("RDAREA")) {
            refuseIfInsertOnly("nothing of it can be deleted, and its storage conditions cannot change");
            text.placement = placement.changeRdareas();
            purgedEntries = placement.purgedEntries();
        } else if (tokens.accept("HASH")) {
            text.placement = placement.changeHash();
        } else if (Stream.of("LOCK ROW", "LOCK PAGE", "SEGMENT REUSE", "INSERT ONLY")
                .anyMatch(tokens::isAt)) {
            new TableParser(tokens, text, columns).option();
        } else {
            int place = column();
            int mark = tokens.mark();
            text.columns.set(place, changed(text.columns.get(place)));
            if (tokens.mark() == mark) {
                throw tokens.unexpected("a data type, ARRAY, SET DEFAULT or DROP DEFAULT");
            }
        }
    }

    private TableText.Column changed(TableText.Column column) throws SqlError {
        Token start = tokens.peek();
        ColumnType old = column.type();
        ColumnType element = TypeParser.isNext(tokens) ? TypeParser.parse(tokens) : old.element();
        ColumnType type = TypeParser.repeated(
                tokens, new ColumnType(element.kind(), element.length(), element.scale(), old.maxElements()));
        if (!holdsAllOf(type, old)) {
            throw start.invalid(
                    old + " cannot become " + type + "; only a varying length or a number of elements can change,"
                            + " and only grow. Unload the table, and define it again");
        }
        String storage = tokens.accept("SPLIT")
                ? column.storage().replace("NO SPLIT", "").strip()
                : column.storage();
        String defaultClause = tokens.accept("DROP DEFAULT") ? "" : column.defaultClause();
        ColumnParser parser = new ColumnParser(tokens, column.name(), type.withUtf16(old.utf16()), false);
        do {
            tokens.refuse("NOT NULL", "NULL");
            tokens.accept("SET");
        } while (parser.clause());
        TableText.Column given = parser.text();
        if (!given.update().isEmpty() && !given.update().equals(column.update())) {
            refuseIfInsertOnly("a column of it cannot become updatable");
        }
        return new TableText.Column(
                column.name(),
                type,
                SqlText.words(
                        given.storage().startsWith("RECOVERY")
                                ? storage.replaceFirst("RECOVERY( ALL| PARTIAL| NO)? ?", "")
                                : storage,
                        storage.contains(given.storage()) && !given.storage().startsWith("RECOVERY")
                                ? ""
                                : given.storage()),
                given.defaultClause().isEmpty() ? defaultClause : given.defaultClause(),
                column.nullClause(),
                given.update().isEmpty() ? column.update() : given.update());
    }

    private static boolean holdsAllOf(ColumnType type, ColumnType old) {
        boolean sameKind = type.kind() == old.kind() || type.kind().name().equals("M" + old.kind());
        return sameKind
                && type.scale() == old.scale()
                && (type.length() == old.length() || (LENGTHENED.contains(type.kind()) && type.length() > old.length()))
                && type.isArray() == old.isArray()
                && type.maxElements() >= old.maxElements();
    }

    private void drop() throws SqlError {
        Token start = tokens.peek();
        if (tokens.accept("PRIMARY KEY")) {
            if (!text.constraints.removeIf(constraint -> constraint.body().startsWith("PRIMARY"))) {
                throw start.error(SqlError.Kind.NOT_FOUND, "the table has no primary key");
            }
        } else if (tokens.accept("CONSTRAINT")) {
            Token name = tokens.name("a constraint name");
            if (!text.constraints.removeIf(constraint -> constraint.name().equals(name.text()))) {
                throw name.error(SqlError.Kind.NOT_FOUND, "the table has no constraint " + name.describe());
            }
        } else {
            refuseIfInsertOnly("nothing of it can be deleted");
            tokens.accept("COLUMN");
            Token name = tokens.peek();
            int place = column();
            text.columns.remove(place);
            try {
                parserOf(text.sql(tokens.encoding()), Map.of()).parse();
            } catch (SqlError used) {
                throw name.invalid(name.describe()
                        + " is the table's last column, or its placement, a key or a constraint uses it");
            }
        }
    }

    private void refuseIfInsertOnly(String consequence) throws SqlError {
        if (before.parsed().options().insertOnly()) {
            throw tokens.peek().invalid(text.name + " is INSERT ONLY, so " + consequence);
        }
    }

    private void rename() throws SqlError {
        refuseIfInsertOnly("neither it nor a column of it can be renamed");
        if (tokens.accept("TABLE TO", "TO")) {
            text.name =
                    new TableName(text.name.owner(), tokens.name("a table name").text());
            return;
        }
        if (!tokens.accept("COLUMN FROM", "COLUMN")) {
            throw tokens.unexpected("TABLE TO or COLUMN FROM");
        }
        String old = columns.get(column()).name();
        tokens.expect("TO");
        Token name = tokens.column();
        if (columns.stream().anyMatch(column -> column.name().equals(name.text()))) {
            throw name.error(SqlError.Kind.ALREADY_DEFINED, "the table already has a column " + name.describe());
        }
        renamedColumns = Map.of(old, name.text());
    }

    /** Takes a column's name, and returns its place. */
    private int column() throws SqlError {
        Token name = tokens.column();
        int place = columns.stream().map(ColumnDefinition::name).toList().indexOf(name.text());
        if (place < 0) {
            throw name.error(SqlError.Kind.NOT_FOUND, "the table has no column " + name.describe());
        }
        return place;
    }
}
