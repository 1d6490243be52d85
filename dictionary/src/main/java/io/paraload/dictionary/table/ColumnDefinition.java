package io.paraload.dictionary.table;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A column as pddef was given it.
 *
 * @param defaultValue present exactly when the default is a constant
 */
public record ColumnDefinition(
        String name,
        ColumnType type,
        boolean notNull,
        DefaultKind defaultKind,
        @Nullable Constant defaultValue) {

    public enum DefaultKind {
        NONE,
        CONSTANT,
        NOW,
        USER
    }

    public ColumnDefinition asNotNull() {
        return new ColumnDefinition(name, type, true, defaultKind, defaultValue);
    }

    /** The column for one load. The time is fixed once, so that a row is routed and stored by the same value. */
    public Column resolve(ZonedDateTime now, String user) {
        Constant value =
                switch (defaultKind) {
                    case NONE, CONSTANT -> defaultValue;
                    case NOW ->
                        Constant.parse(type, now.format(DateTimeFormatter.ofPattern(timePattern(), Locale.ROOT)));
                    case USER -> Constant.parse(type, cutToFit(user));
                };
        return new Column(name, type, notNull, value);
    }

    private String timePattern() {
        String timestamp = "uuuu-MM-dd HH:mm:ss" + (type.scale() > 0 ? "." + "S".repeat(type.scale()) : "");
        return switch (type.kind()) {
            case DATE -> "uuuu-MM-dd";
            case TIME -> "HH:mm:ss";
            case TIMESTAMPTZ -> timestamp + "xxx";
            default -> timestamp;
        };
    }

    private String cutToFit(String text) {
        boolean fits = type.length() == 0 || text.codePointCount(0, text.length()) <= type.length();
        return fits ? text : text.substring(0, text.offsetByCodePoints(0, type.length()));
    }
}
