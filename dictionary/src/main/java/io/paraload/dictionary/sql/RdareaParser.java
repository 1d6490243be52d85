package io.paraload.dictionary.sql;

import io.paraload.dictionary.Rdarea;
import java.util.List;

/** pdmod's {@code create rdarea}. The clauses that size HiRDB's files are checked and dropped: a table's files grow. */
final class RdareaParser {
    private static final int MAX_NAME_BYTES = 30;

    private final Tokens tokens;
    private final List<String> servers;

    RdareaParser(Tokens tokens, List<String> servers) {
        this.tokens = tokens;
        this.servers = servers;
    }

    Rdarea parse() throws SqlError {
        tokens.refuse("CREATE SHARED", "EXPAND", "INITIALIZE", "REMOVE", "ALTER", "MOVE", "REPLICATE");
        tokens.expect("CREATE RDAREA");
        Token name = tokens.name("an RDAREA's name");
        if (name.text().equals("ALL") || name.text().getBytes(tokens.encoding().charset()).length > MAX_NAME_BYTES) {
            throw name.invalid("an RDAREA's name has at most " + MAX_NAME_BYTES + " bytes, and is not ALL");
        }
        if (tokens.accept("GLOBALBUFFER")) {
            tokens.name("a buffer");
        }
        tokens.refuse("FOR LOB", "FOR LIST", "FOR DATADICTIONARY", "FOR DATADIRECTORY", "FOR MASTERDIRECTORY");
        tokens.expect("FOR USER USED BY");
        if (!tokens.accept("PUBLIC")) {
            throw tokens.peek()
                    .error(SqlError.Kind.UNSUPPORTED, "an RDAREA for some users is not supported; say PUBLIC");
        }
        String server = server();
        while (tokens.peek().kind() != Token.Kind.END) {
            skipClause();
        }
        return new Rdarea(name.text(), server);
    }

    private String server() throws SqlError {
        if (servers.size() == 1 && !tokens.isAt("SERVER NAME")) {
            return servers.get(0);
        }
        tokens.expect("SERVER NAME");
        Token server = tokens.name("a back end");
        if (!servers.contains(server.text())) {
            throw server.error(
                    SqlError.Kind.NOT_FOUND,
                    "there is no back end " + server.text() + ", only " + String.join(", ", servers)
                            + "; pdmod --add-server makes one");
        }
        return server.text();
    }

    private void skipClause() throws SqlError {
        tokens.refuse("TEMPORARY TABLE USE");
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
                "TEMPORARY TABLE NOUSE")) {
            throw tokens.unexpected("a clause such as FILE NAME, or ';'");
        }
    }

    private void skipCount(String unit) throws SqlError {
        tokens.integer("a number", 1, Integer.MAX_VALUE);
        tokens.expect(unit);
    }
}
