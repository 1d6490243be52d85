package io.paraload.format.internal.record;

import io.paraload.format.ColumnType;
import io.paraload.format.InputType;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import java.util.List;
import java.util.regex.Pattern;

/** The layout in which pdrorg writes fixed-size text, by which a load also knows its structure files. */
public final class FixedText {
    private static final Pattern FIELD = Pattern.compile("\".+\",type=char\\(\\d+\\)"
            + "(,null=\\(1,x'[0-9a-f]+'\\))?(,filldata=x'[0-9a-f]{2}')?(,enclose_del=yes)?");
    private static final Pattern LINE_END = Pattern.compile("\\*skipdata\\*,length=[12]");

    private FixedText() {}

    /** Whether it is spelled as pdrorg's were before they said mode=bin. */
    public static boolean isSpelledAsUnloaded(List<String> structure) {
        int last = structure.size() - 1;
        return last > 0
                && LINE_END.matcher(structure.get(last)).matches()
                && structure.subList(0, last).stream().allMatch(FIELD.asMatchPredicate());
    }

    /** In bytes, or 0 for a type that has no field. A varying string has room for its quotes. */
    public static int widthOf(ColumnType type, TextEncoding encoding) {
        return switch (type.kind()) {
            case SMALLINT -> 6;
            case INTEGER -> 11;
            case BIGINT -> 20;
            case DECIMAL -> type.length() + 3;
            case SMALLFLT -> 15;
            case FLOAT -> 25;
            case CHAR, MCHAR, NCHAR -> stringBytes(type, encoding);
            case VARCHAR, MVARCHAR, NVARCHAR, BINARY -> stringBytes(type, encoding) + 2;
            case DATE -> 10;
            case TIME -> 8;
            case TIMESTAMP, TIMESTAMPTZ ->
                19 + (type.scale() > 0 ? type.scale() + 1 : 0) + (type.kind() == TypeKind.TIMESTAMPTZ ? 1 : 0);
            case INTERVAL_YEAR_TO_DAY -> 9;
            case INTERVAL_HOUR_TO_SECOND -> 7;
            case BOOLEAN -> 5;
            case UUID -> 36;
            case BLOB, TEXT, XML -> 0;
        };
    }

    /** Two bytes of UTF-16 are at most three in any of the encodings. */
    private static int stringBytes(ColumnType type, TextEncoding encoding) {
        return type.utf16()
                ? Math.max(1, type.length() / 2 * 3)
                : InputType.internal(type, encoding).valueBytes();
    }
}
