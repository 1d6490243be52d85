package io.paraload.format.internal.value;

import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import java.math.BigDecimal;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;

/** Spells the value that follows a given one. Past the type's largest value the text is one that will not parse. */
public final class NextValue {
    private static final DateTimeFormatter TIMESTAMP =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS", Locale.ROOT);
    private static final int MAX_INTERVAL_MONTHS = 9999 * 12 + 11;
    private static final int MAX_INTERVAL_DAYS = 99;

    private NextValue() {}

    public static Optional<String> of(ColumnType type, BigDecimal ordinal) {
        BigDecimal next = ordinal.add(BigDecimal.ONE);
        return switch (type.kind()) {
            case SMALLINT, INTEGER, BIGINT, BOOLEAN -> Optional.of(next.toPlainString());
            case DECIMAL ->
                Optional.of(ordinal.add(BigDecimal.valueOf(1, type.scale())).toPlainString());
            case SMALLFLT -> Optional.of(Float.toString(Math.nextUp(Float.parseFloat(ordinal.toString()))));
            case FLOAT -> Optional.of(Double.toString(Math.nextUp(Double.parseDouble(ordinal.toString()))));
            case DATE ->
                Optional.of(TimestampConverter.EPOCH
                        .toLocalDate()
                        .plusDays(next.longValueExact())
                        .toString());
            case TIME -> Optional.of(clock(ordinal.longValueExact() / TimeConverter.MICROS_PER_SECOND + 1, ":"));
            case TIMESTAMP, TIMESTAMPTZ -> {
                long micros = ordinal.longValueExact() + TimestampConverter.unitMicros(type.scale());
                String zone = type.kind() == TypeKind.TIMESTAMPTZ ? "Z" : "";
                yield Optional.of(TIMESTAMP.format(TimestampConverter.EPOCH.plus(micros, ChronoUnit.MICROS)) + zone);
            }
            case INTERVAL_HOUR_TO_SECOND ->
                Optional.of(sign(next) + clock(next.abs().longValueExact(), ""));
            case INTERVAL_YEAR_TO_DAY ->
                dateInterval(next.abs().intValueExact()).map(digits -> sign(next) + digits);
            case UUID ->
                Optional.of(String.format(Locale.ROOT, "%032x", next.toBigIntegerExact())
                        .replaceFirst("(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-"));
            default -> throw new IllegalStateException(type + " has no order");
        };
    }

    private static String sign(BigDecimal value) {
        return value.signum() < 0 ? "-" : "";
    }

    private static String clock(long seconds, String colon) {
        return String.format(
                Locale.ROOT, "%02d%s%02d%s%02d", seconds / 3600, colon, seconds / 60 % 60, colon, seconds % 60);
    }

    private static Optional<String> dateInterval(int spanDays) {
        int months = Math.min(spanDays / ValueCapture.DAYS_PER_MONTH, MAX_INTERVAL_MONTHS);
        int days = spanDays - months * ValueCapture.DAYS_PER_MONTH;
        return days > MAX_INTERVAL_DAYS
                ? Optional.empty()
                : Optional.of(String.format(Locale.ROOT, "%04d%02d%02d", months / 12, months % 12, days));
    }

    /** Text cannot hold NUL, so U+0001 is the least thing to add. With no room to add, the last character goes up. */
    public static Optional<String> ofText(ColumnType type, String text) {
        int[] characters = text.codePoints().toArray();
        if (type.kind() == TypeKind.TEXT || characters.length < type.length()) {
            return Optional.of(text + '\u0001');
        }
        int last = characters.length - 1;
        while (last >= 0 && characters[last] == Character.MAX_CODE_POINT) {
            last--;
        }
        if (last < 0) {
            return Optional.empty();
        }
        int raised = characters[last] + 1;
        if (raised == Character.MIN_SURROGATE) {
            raised = Character.MAX_SURROGATE + 1;
        }
        String prefix = new String(characters, 0, last);
        if (raised == ' ' && type.kind().isBlankPadded()) {
            // A last blank would not count in comparisons.
            return Optional.of(last + 2 <= type.length() ? prefix + " \u0001" : prefix + "!");
        }
        return Optional.of(prefix + Character.toString(raised));
    }
}
