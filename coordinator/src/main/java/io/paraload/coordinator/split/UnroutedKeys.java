package io.paraload.coordinator.split;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.dictionary.table.Partition;
import io.paraload.format.Column;
import io.paraload.format.RowDecoder;
import io.paraload.format.Speller;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.UnroutedKey;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Spells the key of a row that fits no partition, so that the server can read it. For one thread. */
final class UnroutedKeys {
    private static final int MAX_TEXT_CHARACTERS = 200;
    /** Past these, a date can only be one of the infinities. */
    private static final int LAST_YEAR = 294_276;

    private static final int FIRST_YEAR = -4713;
    private static final Pattern YEAR = Pattern.compile("([+-]?\\d+)(-.*)");

    private final List<Column> columns;

    private final Router router;
    private final int[] keyColumns;
    private final Speller[] spellers;

    UnroutedKeys(List<Column> columns, Router router) {
        this.columns = columns;

        this.router = router;
        this.keyColumns = router.keyColumns();
        this.spellers = Arrays.stream(keyColumns)
                .mapToObj(column -> new Speller(columns.get(column).type()))
                .toArray(Speller[]::new);
    }

    /** Empty if the row has a partition that is not being loaded, or a key that only HiRDB spells so. */
    Optional<UnroutedKey> of(RowDecoder decoder, byte[] bytes, int start, int end) {
        if (!decoder.decodeColumns(bytes, start, end, keyColumns, router.keyWriters())
                || router.route() != Router.NO_LEAF
                || !decoder.decodeColumns(bytes, start, end, keyColumns, spellers)) {
            return Optional.empty();
        }
        Partition.Split node = router.deadEnd();
        UnroutedKey.Builder key = UnroutedKey.newBuilder().setNode(node.number());
        for (int column : node.keyColumns()) {
            TypeKind kind = columns.get(column).type().kind();
            if (kind.isBinary() || (kind.isSpelledAsNumber() && !kind.isNumber())) {
                return Optional.empty();
            }
            Speller value = spellers[Arrays.binarySearch(keyColumns, column)];
            key.addValues(
                    value.isNull()
                            ? UnroutedKey.Value.newBuilder()
                            : UnroutedKey.Value.newBuilder().setText(forServer(kind, new String(value.text(), UTF_8))));
        }
        return Optional.of(key.build());
    }

    private static String forServer(TypeKind kind, String text) {
        if (kind.isText()) {
            return text.codePointCount(0, text.length()) > MAX_TEXT_CHARACTERS
                    ? text.substring(0, text.offsetByCodePoints(0, MAX_TEXT_CHARACTERS)) + "..."
                    : text;
        }
        Matcher date = YEAR.matcher(text);
        if ((kind != TypeKind.DATE && kind != TypeKind.TIMESTAMP && kind != TypeKind.TIMESTAMPTZ) || !date.matches()) {
            return text;
        }
        int year = Integer.parseInt(date.group(1));
        if (year > LAST_YEAR || year < FIRST_YEAR) {
            return year > 0 ? "infinity" : "-infinity";
        }
        return year >= 1000 && year <= 9999
                ? text
                : String.format(
                        Locale.ROOT, "%04d%s%s", year > 0 ? year : 1 - year, date.group(2), year > 0 ? "" : " BC");
    }
}
