package io.paraload.cli.internal.sql;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.Names;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** A statement with some of its tokens replaced. It begins as the statement was written. */
final class Reading {
    private final SqlStatement statement;
    private final Map<Integer, String> replacements = new HashMap<>();
    private boolean narrowsSpaces;

    Reading(SqlStatement statement) {
        this.statement = statement;
    }

    SqlStatement statement() {
        return statement;
    }

    void replace(int index, String text) {
        replacements.put(index, text);
    }

    /** Those that follow the first are dropped. */
    void replace(int index, int length, String text) {
        for (int i = 0; i < length; i++) {
            replace(index + i, i == 0 ? text : "");
        }
    }

    void restore(int index) {
        replacements.remove(index);
    }

    void narrowSpaces() {
        narrowsSpaces = true;
    }

    boolean isAsWritten() {
        return replacements.isEmpty() && !narrowsSpaces;
    }

    void copyFrom(Reading other) {
        replacements.putAll(other.replacements);
        narrowsSpaces |= other.narrowsSpaces;
    }

    String sql() {
        StringBuilder sql = new StringBuilder();
        for (int i = 0; i < statement.tokens().size(); i++) {
            String gap = statement.at(i).gap();
            sql.append(narrowsSpaces ? gap.replace(SqlScript.WIDE_SPACE, ' ') : gap)
                    .append(textAt(i));
        }
        return sql.toString();
    }

    private String textAt(int index) {
        return replacements.getOrDefault(index, statement.at(index).text());
    }

    /** The token at which the server found this error in {@link #sql}, or -1. */
    int culpritOf(SQLException failure) {
        ServerErrorMessage said = failure instanceof PSQLException server ? server.getServerErrorMessage() : null;
        if (said == null || said.getPosition() == 0) {
            return -1;
        }
        int last = statement.tokens().size() - 1;
        long end = 0;
        for (int i = 0; i < last; i++) {
            end += (statement.at(i).gap() + textAt(i)).codePoints().count();
            if (end >= said.getPosition()) {
                return i;
            }
        }
        return last;
    }

    /** A quoted name that went to the server in the other case heads its column as it was written. */
    String heading(String label) {
        String quoted = Sql.identifier(label);
        boolean isSwapped = replacements.entrySet().stream()
                .anyMatch(entry -> entry.getValue().equals(quoted)
                        && statement.at(entry.getKey()).kind() == SqlToken.Kind.QUOTED_NAME);
        return isSwapped ? Names.toPostgres(label) : label;
    }
}
