package io.paraload.dictionary.catalog;

import io.paraload.dictionary.table.Bound;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.Internal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a partition's bound as {@code pg_get_expr} prints it. What it cannot read is an {@link IllegalArgumentException}. */
public final class Bounds {
    private static final Pattern HASH = Pattern.compile("FOR VALUES WITH \\(modulus (\\d+), remainder (\\d+)\\)");
    private static final Pattern TOKEN = Pattern.compile("'((?:[^']++|'')*+)'|[^\\s,()']+");

    /** A hash is looked up in a table of this many entries. */
    private static final int MAX_MODULUS = 1 << 20;

    /**
     * One part of a key or of a limit, as text that the server reads.
     *
     * @param side -1 for MINVALUE and 1 for MAXVALUE, which have no text; else 0
     */
    @Internal
    public record Printed(@Nullable String text, int side) {}

    private Bounds() {}

    /** Of a range over a key of that many parts, whatever their types. */
    @Internal
    public static List<Printed> lowerLimits(String printed, int size) {
        return tokensOf(printed).subList(3, 3 + size).stream()
                .map(token -> switch (token) {
                    case "MINVALUE" -> new Printed(null, -1);
                    case "MAXVALUE" -> new Printed(null, 1);
                    default -> new Printed(unquoted(token), 0);
                })
                .toList();
    }

    private static List<String> tokensOf(String printed) {
        return TOKEN.matcher(printed).results().map(token -> token.group()).toList();
    }

    private static String unquoted(String token) {
        return token.startsWith("'") ? token.substring(1, token.length() - 1).replace("''", "'") : token;
    }

    public static Bound parse(String printed, List<ColumnType> types, ServerInput server) {
        if (printed.equals("DEFAULT")) {
            return new Bound.Default();
        }
        Matcher hash = HASH.matcher(printed);
        if (hash.matches()) {
            int modulus = Integer.parseInt(hash.group(1));
            if (modulus > MAX_MODULUS) {
                throw new IllegalArgumentException("has a modulus above " + MAX_MODULUS);
            }
            return new Bound.Hash(modulus, Integer.parseInt(hash.group(2)));
        }
        List<String> tokens = tokensOf(printed);
        if (printed.startsWith("FOR VALUES IN (")) {
            List<String> values = tokens.subList(3, tokens.size());
            return new Bound.Values(
                    values.stream()
                            .filter(value -> !value.equals("NULL"))
                            .map(value -> constant(value, types.get(0), server))
                            .toList(),
                    values.contains("NULL"));
        }
        int size = types.size();
        if (!printed.startsWith("FOR VALUES FROM (") || tokens.size() != 4 + 2 * size) {
            throw new IllegalArgumentException("has a form that is not known here");
        }
        List<Bound.Limit> from = limits(tokens.subList(3, 3 + size), types, server);
        List<Bound.Limit> to = limits(tokens.subList(4 + size, tokens.size()), types, server);
        return size > 1
                ? new Bound.RowRange(from, to)
                : new Bound.Range(from.get(0).value(), to.get(0).value());
    }

    private static List<Bound.Limit> limits(List<String> tokens, List<ColumnType> types, ServerInput server) {
        return IntStream.range(0, types.size())
                .mapToObj(i -> tokens.get(i).matches("M(IN|AX)VALUE")
                        ? new Bound.Limit(null, tokens.get(i).equals("MAXVALUE"))
                        : new Bound.Limit(constant(tokens.get(i), types.get(i), server), false))
                .toList();
    }

    private static Constant constant(String token, ColumnType type, ServerInput server) {
        return Constant.ofServerText(type, unquoted(token), server);
    }
}
