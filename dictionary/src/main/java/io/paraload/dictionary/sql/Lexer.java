package io.paraload.dictionary.sql;

import io.paraload.dictionary.table.Names;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a script into tokens, passing over blanks, control characters and comments. */
final class Lexer {
    private static final Pattern NUMBER = Pattern.compile("(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?");
    private static final List<String> TWO_CHARACTER_SYMBOLS = List.of("<=", ">=", "<>", "^=", "!=");
    private static final char FULL_WIDTH_BLANK = '\u3000';

    private final String script;
    private final Matcher number;
    private int position;

    Lexer(String script) {
        this.script = script;
        this.number = NUMBER.matcher(script);
    }

    Token next() {
        skipBlanksAndComments();
        int start = position;
        if (start == script.length()) {
            return new Token(Token.Kind.END, "", start);
        }
        char first = script.charAt(start);
        if (script.startsWith("/*", start)) {
            return unclosed("a comment that is never closed", start);
        }
        if (first == '"' || first == '\'') {
            return quoted(first == '"' ? Token.Kind.QUOTED_NAME : Token.Kind.STRING, start, start);
        }
        if ("NnMmXx".indexOf(first) >= 0 && script.startsWith("'", start + 1)) {
            return quoted(first == 'X' || first == 'x' ? Token.Kind.HEX : Token.Kind.STRING, start, start + 1);
        }
        if (number.region(start, script.length()).lookingAt()) {
            position = number.end();
            return new Token(Token.Kind.NUMBER, number.group(), start);
        }
        if (isNamePart(first)) {
            while (position < script.length() && isNamePart(script.charAt(position))) {
                position++;
            }
            return new Token(Token.Kind.WORD, Names.upperCase(script.substring(start, position)), start);
        }
        position += TWO_CHARACTER_SYMBOLS.stream().anyMatch(symbol -> script.startsWith(symbol, start)) ? 2 : 1;
        return new Token(Token.Kind.SYMBOL, script.substring(start, position), start);
    }

    private static boolean isNamePart(char character) {
        return character > 0x7F
                ? character != FULL_WIDTH_BLANK
                : Character.isLetterOrDigit(character) || "_$@#".indexOf(character) >= 0;
    }

    private void skipBlanksAndComments() {
        while (position < script.length()) {
            char character = script.charAt(position);
            if (character <= ' ' || character == FULL_WIDTH_BLANK) {
                position++;
            } else if (script.startsWith("--", position)) {
                int lineEnd = script.indexOf('\n', position);
                position = lineEnd < 0 ? script.length() : lineEnd;
            } else {
                int close = script.startsWith("/*", position) ? script.indexOf("*/", position + 2) : -1;
                if (close < 0) {
                    return;
                }
                position = close + 2;
            }
        }
    }

    private Token quoted(Token.Kind kind, int start, int open) {
        String quote = script.substring(open, open + 1);
        int close = script.indexOf(quote, open + 1);
        while (close >= 0 && script.startsWith(quote, close + 1)) {
            close = script.indexOf(quote, close + 2);
        }
        if (close < 0) {
            return unclosed("a quote that is never closed", start);
        }
        position = close + 1;
        return new Token(kind, script.substring(open + 1, close).replace(quote + quote, quote), start);
    }

    private Token unclosed(String what, int start) {
        position = script.length();
        return new Token(Token.Kind.UNCLOSED, what, start);
    }
}
