package io.paraload.cli.internal.control;

import io.paraload.format.ColumnType;
import io.paraload.format.InputType;
import io.paraload.format.InputType.Form;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import java.util.Locale;
import java.util.Optional;

/** The types that a -c file gives its fields. */
final class FieldTypes {
    static final String NAMES =
            "integer, smallint, bigint, float, smallflt, dec(p,s), adec(p,s), bdec(s), char(n), mchar(n), nchar(n), varchar(n), mvarchar(n),"
                    + " nvarchar(n), binary(n), date, yy-mm-dd, yymmdd, time, timestamp(p), interval-year-to-day or interval-hour-to-second";

    private static final String STRINGS = "[mn]?(var)?char|binary|blob";
    private static final String DECIMALS = "a?dec|decimal";
    private static final int MAX_STRING_BYTES = 1 << 20;
    private static final int MAX_DIGITS = 38;

    private FieldTypes() {}

    /** What to say of a type that {@link #named} does not take. */
    static String advice(String name) {
        if (name.matches(STRINGS)) {
            return "type=" + name + " takes a length from 1 to " + MAX_STRING_BYTES + ", as in " + name + "(10)";
        }
        if (name.matches(DECIMALS)) {
            return "type=" + name + " takes 1 to " + MAX_DIGITS + " digits, and a scale of at most that many, as in "
                    + name + "(9,2)";
        }
        return switch (name) {
            case "timestamp" -> "type=timestamp takes 0 to 6 fraction digits";
            case "bdec" -> "type=bdec takes a scale from 0 to 9";
            default -> "type= takes " + NAMES;
        };
    }

    /** {@code size} is -1 if none is written. An unload file says itself what its fields are, so there a type is only checked. */
    static Optional<InputType> named(String name, int size, int scale, TextEncoding encoding, boolean ofUnloadFile) {
        boolean decimal = name.matches(DECIMALS);
        boolean string = name.matches(STRINGS);
        boolean sound = decimal
                ? size >= 1 && size <= MAX_DIGITS && scale <= size
                : scale == 0
                        && (string
                                ? ofUnloadFile || (size >= 1 && size <= MAX_STRING_BYTES)
                                : name.equals("timestamp") ? size <= 6 : name.equals("bdec") ? size <= 9 : size < 0);
        if (!sound) {
            return Optional.empty();
        }
        return Optional.ofNullable(
                switch (name) {
                    case "integer",
                            "int",
                            "smallint",
                            "bigint",
                            "float",
                            "smallflt",
                            "date",
                            "time",
                            "interval-year-to-day",
                            "interval-hour-to-second" ->
                        InputType.internal(
                                ColumnType.of(TypeKind.valueOf(name.replaceFirst("^int$", "integer")
                                        .replace('-', '_')
                                        .toUpperCase(Locale.ROOT))),
                                encoding);
                    case "char", "mchar", "nchar", "varchar", "mvarchar", "nvarchar", "binary", "blob" ->
                        InputType.internal(
                                new ColumnType(TypeKind.valueOf(name.toUpperCase(Locale.ROOT)), size, 0), encoding);
                    case "timestamp" ->
                        InputType.internal(new ColumnType(TypeKind.TIMESTAMP, 0, Math.max(0, size)), encoding);
                    case "dec", "decimal" -> new InputType(Form.PACKED, size, scale);
                    case "adec" -> new InputType(Form.ADEC, size, scale);
                    case "bdec" -> new InputType(Form.INTEGER, Integer.BYTES, Math.max(0, size));
                    case "yy-mm-dd", "yymmdd" -> new InputType(Form.SHORT_DATE, name.length(), 0);
                    default -> null;
                });
    }
}
