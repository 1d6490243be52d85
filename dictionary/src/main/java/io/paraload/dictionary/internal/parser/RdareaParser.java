package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.RdareaStatement;
import io.paraload.dictionary.sql.SqlError;
import java.util.List;

/** The statements of pdinit and pdmod. The clauses that size HiRDB's files are checked and dropped: a table's files grow. */
public final class RdareaParser {
    private static final int MAX_NAME_BYTES = 30;

    private static final String DEFAULT_SERVER = "BES1";

    private final Tokens tokens;
    private final List<String> servers;

    /** Without servers, the statement may name any. */
    public RdareaParser(Tokens tokens, List<String> servers) {
        this.tokens = tokens;
        this.servers = servers;
    }

    public RdareaStatement parse() throws SqlError {
        tokens.refuse("ALTER", "MOVE", "REPLICATE", "CREATE AUDITOR", "CREATE AUDIT", "CREATE GENERATION");
        if (tokens.accept("DEFINE SYSTEM")) {
            return new RdareaStatement.Needless("define system sizes HiRDB's dictionary");
        }
        if (tokens.accept("REMOVE RDAREA")) {
            String name = name();
            tokens.expectEnd();
            return new RdareaStatement.Remove(name);
        }
        if (tokens.accept("INITIALIZE RDAREA")) {
            String name = name();
            tokens.accept("WITH RECONSTRUCTION");
            tokens.refuse("CHANGE ORIGINAL");
            skipClauses();
            return new RdareaStatement.Initialize(name);
        }
        if (tokens.accept("EXPAND RDAREA")) {
            String name = name();
            skipClauses();
            return new RdareaStatement.Needless(name + " grows by itself");
        }
        if (!tokens.accept("CREATE RDAREA", "CREATE SHARED RDAREA")) {
            throw tokens.unexpected("CREATE RDAREA, REMOVE RDAREA, INITIALIZE RDAREA or EXPAND RDAREA");
        }
        return create(name());
    }

    private String name() throws SqlError {
        Token name = tokens.name("an RDAREA's name");
        if (name.text().equals("ALL") || name.text().getBytes(tokens.encoding().charset()).length > MAX_NAME_BYTES) {
            throw name.invalid("an RDAREA's name has at most " + MAX_NAME_BYTES + " bytes, and is not ALL");
        }
        return name.text();
    }

    private RdareaStatement create(String name) throws SqlError {
        if (tokens.accept("GLOBALBUFFER")) {
            tokens.name("a buffer");
        }
        tokens.expect("FOR");
        String systemType = systemType();
        if (!systemType.isEmpty()) {
            String server =
                    tokens.accept("SERVER NAME") ? tokens.name("a server").text() : "";
            skipClauses();
            return new RdareaStatement.CreateSystem(new Rdarea(name, server), systemType);
        }
        List<String> users = List.of();
        if (tokens.accept("USER USED BY", "LOB USED BY")) {
            users = tokens.accept("PUBLIC")
                    ? users
                    : tokens.commaList(() -> tokens.name("PUBLIC or a user").text());
        } else if (!tokens.accept("LIST")) {
            throw tokens.unexpected("USER USED BY, LOB USED BY, LIST, or a kind of directory or dictionary");
        }
        String server = server();
        skipClauses();
        return new RdareaStatement.Create(new Rdarea(name, server), users);
    }

    /** "" for an RDAREA that is not one of the system's. */
    private String systemType() throws SqlError {
        if (tokens.accept("LOB USED BY HIRDB (")) {
            tokens.name("a dictionary table");
            tokens.expect(")");
            return "DLOB";
        }
        if (tokens.accept("DATADICTIONARY OF ROUTINES", "DATADICTIONARY OF DBMANAGEMENT", "DATADICTIONARY")) {
            return "DDIC";
        }
        return tokens.accept("MASTERDIRECTORY") ? "MAST" : tokens.accept("DATADIRECTORY") ? "DDIR" : "";
    }

    private void skipClauses() throws SqlError {
        while (tokens.peek().kind() != Token.Kind.END) {
            skipClause();
        }
    }

    private String server() throws SqlError {
        if (servers.size() <= 1 && !tokens.isAt("SERVER NAME")) {
            return servers.isEmpty() ? DEFAULT_SERVER : servers.get(0);
        }
        tokens.expect("SERVER NAME");
        Token server = tokens.name("a back end");
        if (servers.isEmpty() && !server.text().matches("[A-Z0-9_]{1,30}")) {
            throw server.invalid("a back end's name has 1 to 30 letters, digits or '_'");
        }
        if (!servers.isEmpty() && !servers.contains(server.text())) {
            throw server.error(
                    SqlError.Kind.NOT_FOUND,
                    "there is no back end " + server.text() + ", only " + String.join(", ", servers)
                            + "; pdmod --add-server makes one");
        }
        return server.text();
    }

    private void skipClause() throws SqlError {

        if (tokens.accept("PAGE")) {
            skipCount("CHARACTERS");
        } else if (tokens.accept("STORAGE CONTROL SEGMENT")) {
            skipCount("PAGES");
        } else if (tokens.accept("EXTENSION USE", "INITIAL")) {
            skipCount("SEGMENTS");
        } else if (tokens.accept("MAX ENTRIES")) {
            tokens.integer("a number", 1, Integer.MAX_VALUE);
        } else if (tokens.accept("FILE NAME")) {
            if (tokens.peek().kind() != Token.Kind.QUOTED_NAME) {
                throw tokens.unexpected("a path in double quotes");
            }
            tokens.take();
        } else if (!tokens.accept(
                "OPEN ATTRIBUTE INITIAL",
                "OPEN ATTRIBUTE DEFER",
                "OPEN ATTRIBUTE SCHEDULE",
                "EXTENSION NOUSE",
                "TEMPORARY TABLE USE SHARED",
                "TEMPORARY TABLE USE OCCUPIED",
                "TEMPORARY TABLE NOUSE")) {
            throw tokens.unexpected("a clause such as FILE NAME, or ';'");
        }
    }

    private void skipCount(String unit) throws SqlError {
        tokens.integer("a number", 1, Integer.MAX_VALUE);
        tokens.expect(unit);
    }
}
