package io.paraload.dictionary.internal.lexer;

import io.paraload.dictionary.table.Names;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a script into tokens, passing over blanks, control characters and comments. */
public final class Lexer {
    private static final Pattern NUMBER = Pattern.compile("(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?");
    private static final List<String> TWO_CHARACTER_SYMBOLS = List.of("<=", ">=", "<>", "^=", "!=", "||");
    private static final char FULL_WIDTH_BLANK = '\u3000';

    private static final Pattern STATEMENT_END = Pattern.compile(";[\\x00- &&[^\\n]]*+\\n");

    private final String script;
    private final boolean dropsControls;
    private final Matcher number;
    private int position;
    private boolean spaced;

    /** With {@code dropsControls}, a quote loses its line feeds, and ends at a line that ends in a semicolon. */
    public Lexer(String script, boolean dropsControls) {
        this.dropsControls = dropsControls;
        this.script = script;
        this.number = NUMBER.matcher(script);
    }

    public void skipTo(int offset) {
        position = offset;
    }

    public Token next() {
        int before = position;
        skipBlanksAndComments();
        int start = position;
        spaced = start > before;
        if (start == script.length()) {
            return token(Token.Kind.END, "", start);
        }
        char first = script.charAt(start);
        if (script.startsWith("/*", start)) {
            return unclosed("a comment that is never closed", start, script.length());
        }
        if (first == '"' || first == '\'') {
            return quoted(first == '"' ? Token.Kind.QUOTED_NAME : Token.Kind.STRING, start, start);
        }
        if ("NnMmXx".indexOf(first) >= 0 && script.startsWith("'", start + 1)) {
            return quoted(first == 'X' || first == 'x' ? Token.Kind.HEX : Token.Kind.STRING, start, start + 1);
        }
        if (number.region(start, script.length()).lookingAt()) {
            position = number.end();
            return token(Token.Kind.NUMBER, number.group(), start);
        }
        if (isNamePart(first)) {
            while (position < script.length() && isNamePart(script.charAt(position))) {
                position++;
            }
            return token(Token.Kind.WORD, Names.upperCase(script.substring(start, position)), start);
        }
        position += TWO_CHARACTER_SYMBOLS.stream().anyMatch(symbol -> script.startsWith(symbol, start)) ? 2 : 1;
        return token(Token.Kind.SYMBOL, script.substring(start, position), start);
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
        Matcher end = STATEMENT_END.matcher(script).region(open, close < 0 ? script.length() : close);
        while (dropsControls && end.find()) {
            if (!LineFeeds.isWrappedAt(script, end.start() + 1)) {
                return unclosed("a quote that is not closed before the ';' that ends a line", start, end.start());
            }
        }
        if (close < 0) {
            return unclosed("a quote that is never closed", start, script.length());
        }
        position = close + 1;
        String inside = script.substring(open + 1, close).replace(quote + quote, quote);
        return token(
                kind, dropsControls ? inside.replaceAll("\r?\n", "").replaceAll("\\p{Cntrl}", " ") : inside, start);
    }

    private Token unclosed(String what, int start, int end) {
        position = end;
        return token(Token.Kind.UNCLOSED, what, start);
    }

    private Token token(Token.Kind kind, String text, int start) {
        return new Token(kind, text, start, script.substring(start, position), spaced);
    }
}
