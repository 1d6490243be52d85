package io.paraload.cli.internal.sql;

import java.util.List;

/**
 * One statement of a script, without its semicolon.
 *
 * @param source names the script, or is "" for the only one
 */
record SqlStatement(String source, int number, int line, List<SqlToken> tokens) {
    SqlToken at(int index) {
        return index >= 0 && index < tokens.size() ? tokens.get(index) : SqlToken.NONE;
    }

    /** Its first word, in upper case. */
    String verb() {
        return tokens.stream()
                .filter(token -> !token.text().equals("("))
                .findFirst()
                .filter(token -> token.kind() == SqlToken.Kind.WORD)
                .map(SqlToken::key)
                .orElse("");
    }

    /** Whether it consists of one of these phrases. */
    boolean is(String... phrases) {
        return lengthAt(0, phrases) == tokens.size();
    }

    /** The number of tokens in the first of the phrases that begins there, or 0. */
    int lengthAt(int index, String... phrases) {
        String first = at(index).key();
        for (String phrase : phrases) {
            if (phrase.startsWith(first)) {
                String[] words = phrase.split(" ", -1);
                int length = 0;
                while (length < words.length && at(index + length).key().equals(words[length])) {
                    length++;
                }
                if (length == words.length) {
                    return length;
                }
            }
        }
        return 0;
    }

    String place() {
        return place(0);
    }

    /** With the line of that token. It does not quote the statement, which may hold a password. */
    String place(int index) {
        long lineFeeds = 0;
        for (int i = 1; i <= index; i++) {
            lineFeeds += lineFeedsIn(at(i - 1).text()) + lineFeedsIn(at(i).gap());
        }
        return (source.isEmpty() ? "" : source + ", ") + "statement " + number + ", line " + (line + lineFeeds);
    }

    static int lineFeedsIn(String text) {
        int count = 0;
        for (int at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
            count++;
        }
        return count;
    }
}
