package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import java.util.List;

/** Tells which statement this is, and parses the short ones. */
public final class StatementParser {
    private final Tokens tokens;
    private final String script;

    public StatementParser(Tokens tokens, String script) {
        this.tokens = tokens;
        this.script = script;
    }

    public Statement parse() throws SqlError {
        if (tokens.accept("ALTER TABLE")) {
            TableName table = tokens.qualifiedName("a table name");
            return new Statement.AlterTable(table, source -> new AlterParser(tokens, source).parse());
        }
        if (tokens.accept("CREATE TRIGGER")) {
            return new RoutineParser(tokens, script).trigger();
        }
        boolean isPublic = tokens.isAt("CREATE PUBLIC");
        if (tokens.accept("CREATE PROCEDURE", "CREATE PUBLIC PROCEDURE")) {
            return new RoutineParser(tokens, script).procedure(name("a procedure name", isPublic));
        }
        Statement statement = statement();
        tokens.accept("WITH PROGRAM");
        tokens.expectEnd();
        return statement;
    }

    private Statement statement() throws SqlError {
        tokens.refuse("CREATE TABLE IF NOT EXISTS", "DROP TABLE IF EXISTS", "DROP INDEX IF EXISTS");
        tokens.refuse("CREATE GLOBAL TEMPORARY", "CREATE FIX GLOBAL TEMPORARY", "CREATE AUDIT", "CREATE CONNECTION");
        tokens.refuse("CREATE FUNCTION", "CREATE PUBLIC FUNCTION", "CREATE TYPE", "CREATE ALIAS", "CREATE FOREIGN");
        tokens.refuse("DROP FUNCTION", "DROP PUBLIC FUNCTION", "DROP DATA TYPE", "DROP AUDIT", "DROP CONNECTION");
        tokens.refuse("ALTER INDEX", "ALTER PROCEDURE", "ALTER ROUTINE", "ALTER TRIGGER");
        if (tokens.accept("CREATE")) {
            return create();
        }
        if (tokens.accept("DROP")) {
            return drop();
        }
        if (tokens.accept("COMMENT")) {
            return comment();
        }
        boolean granted = tokens.accept("GRANT");
        if (granted || tokens.accept("REVOKE")) {
            return new GrantParser(tokens, granted).parse();
        }
        throw tokens.unexpected("CREATE, ALTER TABLE, DROP, COMMENT, GRANT or REVOKE");
    }

    private Statement create() throws SqlError {
        if (tokens.accept("SCHEMA")) {
            return new Statement.CreateSchema(schema());
        }
        if (TableParser.isNext(tokens)) {
            return new TableParser(tokens).parse();
        }
        boolean unique = tokens.accept("UNIQUE INDEX");
        if (unique || tokens.accept("INDEX")) {
            TableName index = tokens.qualifiedName("an index name");
            tokens.refuse("USING TYPE");
            tokens.expect("ON");
            TableName table = tokens.qualifiedName("a table name");
            KeyClause key = KeyClause.parse(tokens, unique);
            return new Statement.CreateIndex(index, table, key, key.options());
        }
        if (tokens.accept("SEQUENCE")) {
            return new SequenceParser(tokens).parse();
        }
        boolean isPublic = tokens.accept("PUBLIC");
        boolean readOnly = tokens.accept("READ ONLY");
        if (tokens.accept("VIEW")) {
            return view(name("a view name", isPublic), readOnly);
        }
        throw tokens.unexpected("SCHEMA, TABLE, INDEX, VIEW, SEQUENCE, PROCEDURE or TRIGGER");
    }

    private Statement view(TableName name, boolean readOnly) throws SqlError {
        boolean isPublic = name.owner().equals(TableName.PUBLIC);
        int mark = tokens.mark();
        List<String> columns = tokens.isAt("(")
                ? tokens.parenthesizedList(() -> tokens.column().text())
                : List.of();
        tokens.expect("AS");
        QueryParser parser = new QueryParser(tokens, isPublic ? tokens.context().user() : name.owner());
        String query = parser.query();
        String source = SqlText.words(
                isPublic ? "CREATE PUBLIC" : "CREATE",
                readOnly ? "READ ONLY VIEW" : "VIEW",
                isPublic ? SqlText.name(name.name()) : SqlText.name(name),
                tokens.spelledSince(mark));
        return new Statement.CreateView(name, readOnly, columns, query, parser.obstacle(), parser.tables(), source);
    }

    private Statement drop() throws SqlError {
        if (tokens.accept("SCHEMA")) {
            return new Statement.DropSchema(schema());
        }
        if (tokens.accept("TABLE")) {
            return new Statement.DropTable(tokens.qualifiedName("a table name"));
        }
        if (tokens.accept("INDEX")) {
            return new Statement.DropIndex(tokens.qualifiedName("an index name"));
        }
        if (tokens.accept("SEQUENCE")) {
            return new Statement.DropSequence(tokens.qualifiedName("a sequence name"));
        }
        if (tokens.accept("TRIGGER")) {
            return new Statement.DropRoutine(Statement.RoutineKind.TRIGGER, tokens.qualifiedName("a trigger name"));
        }
        boolean isPublic = tokens.accept("PUBLIC");
        if (tokens.accept("VIEW")) {
            return new Statement.DropView(name("a view name", isPublic));
        }
        if (tokens.accept("PROCEDURE")) {
            return new Statement.DropRoutine(Statement.RoutineKind.PROCEDURE, name("a procedure name", isPublic));
        }
        throw tokens.unexpected("SCHEMA, TABLE, INDEX, VIEW, SEQUENCE, PROCEDURE or TRIGGER");
    }

    private Statement comment() throws SqlError {
        tokens.expect("ON");
        TableName table;
        String column = "";
        if (tokens.accept("TABLE")) {
            table = tokens.qualifiedName("a table name");
        } else if (tokens.accept("COLUMN")) {
            table = tokens.peek(3).is(".")
                    ? tokens.qualifiedName("a table name")
                    : new TableName(
                            tokens.context().user(), tokens.name("a table name").text());
            tokens.expect(".");
            column = tokens.column().text();
        } else {
            throw tokens.unexpected("TABLE or COLUMN");
        }
        tokens.expect("IS");
        return new Statement.Comment(table, column, tokens.string("a comment in single quotes"));
    }

    private String schema() throws SqlError {
        boolean named = tokens.accept("AUTHORIZATION")
                || !(tokens.peek().kind() == Token.Kind.END || tokens.isAt("WITH PROGRAM"));
        return named ? tokens.name("a user").text() : tokens.context().user();
    }

    private TableName name(String what, boolean isPublic) throws SqlError {
        return isPublic ? new TableName(TableName.PUBLIC, tokens.name(what).text()) : tokens.qualifiedName(what);
    }
}
