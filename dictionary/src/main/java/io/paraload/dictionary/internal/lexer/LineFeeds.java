package io.paraload.dictionary.internal.lexer;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The line feeds of one statement that have no blank beside them. HiRDB deletes them, and its pddefrev relies on that when it
 * breaks a long line in the middle of a word. People who write SQL by hand mean a blank.
 */
public record LineFeeds(String script, List<Token> tokens) {
    /** Where pddefrev breaks a line. A wide character that would straddle the place goes to the next. */
    private static final int WRAP_BYTES = 80;

    private static final int WIDEST_CHARACTER_BYTES = 4;

    public boolean partAnyWords() {
        return IntStream.range(1, tokens.size() - 1).anyMatch(this::partsWords);
    }

    /** Whether all that part words stand where pddefrev puts them. */
    public boolean lookLikeWrapping() {
        return IntStream.range(1, tokens.size() - 1)
                .filter(this::partsWords)
                .allMatch(index -> isWrappedAt(script, endOf(tokens.get(index - 1))));
    }

    /** Whether the line that ends there is as long as pddefrev makes one, in Shift JIS, EUC-JP or UTF-8. */
    static boolean isWrappedAt(String script, int end) {
        String line = script.substring(script.lastIndexOf('\n', end - 1) + 1, end);
        int wideCount = (int) line.chars().filter(character -> character > 0x7F).count();
        return wideCount == 0
                ? line.length() == WRAP_BYTES
                : IntStream.of(line.length() + wideCount, line.getBytes(StandardCharsets.UTF_8).length)
                        .anyMatch(bytes -> bytes <= WRAP_BYTES && bytes > WRAP_BYTES - WIDEST_CHARACTER_BYTES);
    }

    /** The tokens once those line feeds are gone, each at its place in the script. */
    public List<Token> joined() {
        StringBuilder text = new StringBuilder();
        NavigableMap<Integer, Integer> places = new TreeMap<>();
        for (int index = 0; index < tokens.size(); index++) {
            Token token = tokens.get(index);
            if (token.spaced() && index > 0 && !partsWords(index)) {
                text.append(' ');
            }
            places.put(text.length(), token.offset());
            text.append(token.written());
        }
        Lexer lexer = new Lexer(text.toString(), true);
        List<Token> joined = new ArrayList<>();
        for (Token token = lexer.next(); token.kind() != Token.Kind.END; token = lexer.next()) {
            Map.Entry<Integer, Integer> place = Objects.requireNonNull(places.floorEntry(token.offset()));
            int offset = place.getValue() + token.offset() - place.getKey();
            joined.add(new Token(token.kind(), token.text(), offset, token.written(), token.spaced()));
        }
        joined.add(tokens.get(tokens.size() - 1));
        return joined;
    }

    /** Whether only a line feed keeps this token and the one before from being read otherwise. */
    private boolean partsWords(int index) {
        Token before = tokens.get(index - 1);
        Token token = tokens.get(index);
        int gap = token.offset() - endOf(before);
        if (!(gap == 1 && script.startsWith("\n", endOf(before)))
                && !(gap == 2 && script.startsWith("\r\n", endOf(before)))) {
            return false;
        }
        Token first = new Lexer(before.written() + token.written(), true).next();
        // A comment must not come of it.
        return first.offset() == 0
                && first.kind() != Token.Kind.UNCLOSED
                && !first.written().equals(before.written());
    }

    private static int endOf(Token token) {
        return token.offset() + token.written().length();
    }
}
