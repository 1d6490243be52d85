package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.Password;
import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** GRANT and REVOKE, from the word after. */
final class GrantParser {
    private static final List<String> RIGHTS = List.of("SELECT", "INSERT", "UPDATE", "DELETE");

    private final Tokens tokens;
    private final boolean granted;

    GrantParser(Tokens tokens, boolean granted) {
        this.tokens = tokens;
        this.granted = granted;
    }

    Statement parse() throws SqlError {
        tokens.refuse("AUDIT");
        if (tokens.accept("DBA")) {
            List<String> users = users();
            return new Statement.ChangePrivilege(
                    granted,
                    Statement.Privilege.DBA,
                    users,
                    granted && tokens.isAt("IDENTIFIED") ? logins(users) : Map.of());
        }
        if (tokens.accept("SCHEMA")) {
            return new Statement.ChangePrivilege(granted, Statement.Privilege.SCHEMA, users(), Map.of());
        }
        if (tokens.accept("RDAREA")) {
            return new Statement.ChangeRdareaUse(
                    granted, tokens.commaList(() -> tokens.name("an RDAREA").text()), users());
        }
        if (tokens.accept("CONNECT")) {
            List<String> users = users();
            return granted ? new Statement.GrantConnect(logins(users)) : new Statement.RevokeConnect(users);
        }
        List<String> rights = tokens.accept("ALL PRIVILEGES", "ALL") ? RIGHTS : tokens.commaList(this::right);
        tokens.expect("ON");
        TableName table = tokens.qualifiedName("a table name");
        return new Statement.ChangeRights(granted, rights, table, users());
    }

    private List<String> users() throws SqlError {
        tokens.expect(granted ? "TO" : "FROM");
        return tokens.commaList(() -> tokens.name("a user").text());
    }

    private String right() throws SqlError {
        if (RIGHTS.stream().noneMatch(tokens::isAt)) {
            throw tokens.unexpected("CONNECT, DBA, SCHEMA, RDAREA, ALL, SELECT, INSERT, UPDATE or DELETE");
        }
        return tokens.take().text();
    }

    private Map<String, Password> logins(List<String> users) throws SqlError {
        Token start = tokens.peek();
        if (!tokens.accept("IDENTIFIED BY")) {
            throw start.invalid("a user needs a password; add IDENTIFIED BY");
        }
        List<String> passwords = tokens.commaList(() ->
                tokens.name("a password, in double quotes unless it is a name").text());
        if (passwords.size() != users.size()) {
            throw start.invalid("give one password for each user");
        }
        Map<String, Password> logins = new LinkedHashMap<>();
        for (int i = 0; i < users.size(); i++) {
            logins.put(users.get(i), new Password(passwords.get(i)));
        }
        return logins;
    }
}
