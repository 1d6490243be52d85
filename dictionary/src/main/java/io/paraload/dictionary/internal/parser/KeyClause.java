package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.TableDefinition;
import java.util.ArrayList;
import java.util.List;

/** The columns and options of an index or a primary key. */
final class KeyClause implements Statement.KeyResolver {
    private static final int MAX_COLUMNS = 16;

    private record Part(Token column, boolean descending) {}

    private final boolean unique;
    private final List<Part> parts;
    private final String options;

    private KeyClause(boolean unique, List<Part> parts, String options) {
        this.options = options;
        this.unique = unique;
        this.parts = parts;
    }

    static KeyClause parse(Tokens tokens, boolean unique) throws SqlError {
        List<Part> parts = tokens.parenthesizedList(() -> new Part(tokens.column(), isDescending(tokens)));
        return new KeyClause(unique, parts, options(tokens));
    }

    /** What follows PRIMARY KEY in the definition of a column. */
    static KeyClause parseFor(Tokens tokens, Token column, boolean unique) throws SqlError {
        Part part = new Part(column, isDescending(tokens));
        return new KeyClause(unique, List.of(part), options(tokens));
    }

    String options() {
        return options;
    }

    String sql() {
        return SqlText.words(
                SqlText.list(parts, part -> SqlText.name(part.column().text()) + (part.descending() ? " DESC" : "")),
                options);
    }

    private static boolean isDescending(Tokens tokens) {
        return !tokens.accept("ASC") && tokens.accept("DESC");
    }

    /** An index lies beside its rows and is packed as PostgreSQL sees fit, so none of these has an effect. */
    private static String options(Tokens tokens) throws SqlError {
        int mark = tokens.mark();
        tokens.skipAreas();
        while (true) {

            if (tokens.isAt("PCTFREE =") && !tokens.peek(2).is("(")) {
                tokens.expect("PCTFREE =");
                tokens.integer("PCTFREE", 0, 99);
            } else if (tokens.accept("EXCEPT VALUES")) {
                tokens.parenthesizedList(() -> {
                    tokens.expect("NULL");
                    return true;
                });
            } else if (!tokens.accept("UNBALANCED SPLIT", "EMPTY")) {
                return tokens.spelledSince(mark);
            }
        }
    }

    List<Integer> columnIndexes(List<ColumnDefinition> columns) throws SqlError {
        return keyColumns(parts.stream().map(Part::column).toList(), columns);
    }

    @Override
    public IndexKey on(TableDefinition table) throws SqlError {
        List<Integer> indexes = columnIndexes(table.columns());
        for (int key : table.root().allKeyColumns()) {
            if (unique && !indexes.contains(key)) {
                throw parts.get(0)
                        .column()
                        .invalid(
                                "a unique key must include the partitioning column "
                                        + table.columns().get(key).name()
                                        + ", since each partition checks only its own rows; add that column, or make the index without UNIQUE");
            }
        }
        List<IndexKey.Part> resolved = new ArrayList<>();
        for (int i = 0; i < parts.size(); i++) {
            resolved.add(new IndexKey.Part(indexes.get(i), parts.get(i).descending()));
        }
        return new IndexKey(unique, resolved);
    }

    /** Looks up the columns of any kind of key. */
    static List<Integer> keyColumns(List<Token> names, List<ColumnDefinition> columns) throws SqlError {
        List<String> columnNames = columns.stream().map(ColumnDefinition::name).toList();
        List<Integer> indexes = new ArrayList<>();
        for (Token name : names) {
            int index = columnNames.indexOf(name.text());
            if (index < 0) {
                throw name.error(SqlError.Kind.NOT_FOUND, "the table has no column " + name.describe());
            }
            if (columns.get(index).type().kind().isBinary()) {
                throw name.invalid("a BINARY or BLOB column cannot be in a key");
            }
            if (columns.get(index).type().needsServer()) {
                throw name.invalid("a repetition or XML column cannot be in a key");
            }
            if (indexes.contains(index) || indexes.size() == MAX_COLUMNS) {
                throw name.invalid("a key has at most " + MAX_COLUMNS + " columns, each named once");
            }
            indexes.add(index);
        }
        return indexes;
    }
}
