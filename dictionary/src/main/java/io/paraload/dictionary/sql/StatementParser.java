package io.paraload.dictionary.sql;

import io.paraload.dictionary.table.TableName;

/** Tells which statement this is, and parses the short ones. */
final class StatementParser {
    private final Tokens tokens;

    StatementParser(Tokens tokens) {
        this.tokens = tokens;
    }

    Statement parse() throws SqlError {
        Statement statement = statement();
        tokens.accept("WITH PROGRAM");
        tokens.expectEnd();
        return statement;
    }

    private Statement statement() throws SqlError {
        if (tokens.accept("CREATE SCHEMA")) {
            boolean named = tokens.accept("AUTHORIZATION") || tokens.peek().kind() != Token.Kind.END;
            return new Statement.CreateSchema(
                    named ? tokens.name("a user").text() : tokens.context().user());
        }
        tokens.refuse("CREATE TABLE IF NOT EXISTS", "DROP TABLE IF EXISTS", "DROP INDEX IF EXISTS");
        boolean fix = tokens.accept("CREATE FIX TABLE");
        if (fix || tokens.accept("CREATE TABLE")) {
            return new TableParser(tokens, fix).parse();
        }
        boolean unique = tokens.accept("CREATE UNIQUE INDEX");
        if (unique || tokens.accept("CREATE INDEX")) {
            TableName index = tokens.qualifiedName("an index name");
            tokens.expect("ON");
            TableName table = tokens.qualifiedName("a table name");
            return new Statement.CreateIndex(index, table, KeyClause.parse(tokens, unique));
        }
        if (tokens.accept("DROP TABLE")) {
            return new Statement.DropTable(tokens.qualifiedName("a table name"));
        }
        if (tokens.accept("DROP INDEX")) {
            return new Statement.DropIndex(tokens.qualifiedName("an index name"));
        }
        if (tokens.accept("CREATE SEQUENCE")) {
            return new SequenceParser(tokens).parse();
        }
        if (tokens.accept("DROP SEQUENCE")) {
            return new Statement.DropSequence(tokens.qualifiedName("a sequence name"));
        }
        boolean granted = tokens.accept("GRANT");
        if (granted || tokens.accept("REVOKE")) {
            return new GrantParser(tokens, granted).parse();
        }
        tokens.refuse(
                "CREATE SHARE", "CREATE GLOBAL TEMPORARY", "CREATE VIEW", "CREATE PUBLIC", "CREATE READ ONLY VIEW");
        tokens.refuse("CREATE PROCEDURE", "CREATE FUNCTION", "CREATE TRIGGER", "CREATE TYPE");
        tokens.refuse("DROP SCHEMA", "DROP VIEW", "ALTER TABLE", "COMMENT");
        throw tokens.unexpected("CREATE SCHEMA, CREATE TABLE, CREATE INDEX, CREATE SEQUENCE, DROP, GRANT or REVOKE");
    }
}
