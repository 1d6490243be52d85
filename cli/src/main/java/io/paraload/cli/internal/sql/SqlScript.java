package io.paraload.cli.internal.sql;

import io.paraload.cli.internal.sql.SqlToken.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a script into statements by PostgreSQL's lexical rules. A quote or comment that is left open is the server's to report. */
final class SqlScript {
    /** HiRDB takes it for a blank, and PostgreSQL for a letter. */
    static final char WIDE_SPACE = '\u3000';

    /** HiRDB takes no longer statement, so one that is needs no translation, and its tokens would fill the heap. */
    private static final int MAX_TRANSLATED_CHARACTERS = 2 << 20;

    private static final String LETTER = "A-Za-z_\\x{80}-\\x{2FFF}\\x{3001}-\\x{10FFFF}";
    private static final Pattern WORD = Pattern.compile("[" + LETTER + "][" + LETTER + "0-9$]*+");
    private static final Pattern NUMBER = Pattern.compile("[0-9]++(?:\\.[0-9]*+)?+");
    private static final Pattern DOLLAR_QUOTE = Pattern.compile("\\$(?:[" + LETTER + "][" + LETTER + "0-9]*+)?+\\$");
    private static final Pattern OPENING_QUOTE = Pattern.compile("(?i)(?:U&)?+\"|(?:U&|[BEMNX])?+'");

    /** A string goes on, with the same escapes, after a line break. */
    private static final Pattern CONTINUATION = Pattern.compile("[ \\t\\f]*+[\\r\\n]\\s*+'");

    private final String source;
    private final String text;
    private final Matcher matcher;
    private int position;
    private int line = 1;
    private int count;

    SqlScript(String source, String text) {
        this.source = source;
        this.text = text;
        this.matcher = WORD.matcher(text);
    }

    /** Passes over empty statements. */
    boolean hasNext() {
        int start = position;
        for (skipGap(); text.startsWith(";", position); skipGap()) {
            position++;
        }
        line += SqlStatement.lineFeedsIn(text.substring(start, position));
        return position < text.length();
    }

    /** {@code backslashes} says that they escape in any string, as when standard_conforming_strings is off. */
    Optional<SqlStatement> next(boolean backslashes) {
        if (!hasNext()) {
            return Optional.empty();
        }
        int start = position;
        List<SqlToken> tokens = new ArrayList<>();
        int parentheses = 0;
        int blocks = 0;
        String previous = "";
        while (true) {
            int gapStart = position;
            skipGap();
            if (position == text.length() || (text.charAt(position) == ';' && parentheses <= 0 && blocks == 0)) {
                break;
            }
            int tokenStart = position;
            Kind kind = skipToken(backslashes);
            SqlToken token =
                    new SqlToken(kind, text.substring(gapStart, tokenStart), text.substring(tokenStart, position));
            if (tokens.isEmpty() || position - start <= MAX_TRANSLATED_CHARACTERS) {
                tokens.add(token);
            }
            String key = token.key();
            parentheses += key.equals("(") ? 1 : key.equals(")") ? -1 : 0;
            if (blocks > 0 && !previous.equals(".") && !previous.equals("AS")) {
                blocks += key.equals("CASE") ? 1 : key.equals("END") ? -1 : 0;
            } else if (key.equals("ATOMIC") && previous.equals("BEGIN")) {
                blocks = tokens.get(0).key().equals("CREATE") ? 1 : 0;
            }
            previous = key;
        }
        if (position - start > MAX_TRANSLATED_CHARACTERS) {
            SqlToken first = tokens.get(0);
            tokens = List.of(
                    first,
                    new SqlToken(
                            Kind.OTHER, "", text.substring(start + first.text().length(), position)));
        }
        SqlStatement statement = new SqlStatement(source, ++count, line, tokens);
        line += SqlStatement.lineFeedsIn(text.substring(start, position));
        return Optional.of(statement);
    }

    private void skipGap() {
        while (position < text.length()) {
            char next = text.charAt(position);
            if (next == ' ' || (next >= '\t' && next <= '\r') || next == WIDE_SPACE) {
                position++;
            } else if (text.startsWith("--", position)) {
                while (position < text.length() && text.charAt(position) != '\n' && text.charAt(position) != '\r') {
                    position++;
                }
            } else if (!text.startsWith("/*", position) || !skipComment()) {
                return;
            }
        }
    }

    private boolean skipComment() {
        int depth = 0;
        int at = position;
        while (at < text.length()) {
            int change = text.startsWith("/*", at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
            at += change == 0 ? 1 : 2;
            depth += change;
            if (depth == 0) {
                position = at;
                return true;
            }
        }
        return false;
    }

    private Kind skipToken(boolean backslashes) {
        int start = position;
        if (skip(OPENING_QUOTE)) {
            char quote = text.charAt(position - 1);
            skipQuoted(quote, quote == '\'' && (backslashes || Character.toUpperCase(text.charAt(start)) == 'E'));
            boolean isName = text.charAt(start) == '"' && position - start > 2 && text.charAt(position - 1) == '"';
            return quote == '\'' ? Kind.STRING : isName ? Kind.QUOTED_NAME : Kind.OTHER;
        }
        if (skip(WORD)) {
            return Kind.WORD;
        }
        if (skip(NUMBER)) {
            return Kind.NUMBER;
        }
        if (skip(DOLLAR_QUOTE)) {
            int end = text.indexOf(text.substring(start, position), position);
            position = end < 0 ? text.length() : end + position - start;
        } else {
            position = text.startsWith("/*", position) ? text.length() : position + 1;
        }
        return Kind.OTHER;
    }

    private void skipQuoted(char quote, boolean backslashes) {
        while (position < text.length()) {
            char next = text.charAt(position++);
            if (next == quote && (position == text.length() || text.charAt(position) != quote)) {
                if (!backslashes || !skip(CONTINUATION)) {
                    return;
                }
            } else if (next == quote || (next == '\\' && backslashes)) {
                position = Math.min(position + 1, text.length());
            }
        }
    }

    private boolean skip(Pattern pattern) {
        boolean found =
                matcher.usePattern(pattern).region(position, text.length()).lookingAt();
        position = found ? matcher.end() : position;
        return found;
    }
}
