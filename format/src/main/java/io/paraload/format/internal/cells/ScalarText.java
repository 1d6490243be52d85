package io.paraload.format.internal.cells;

import io.paraload.format.internal.text.ByteSink;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.LocalDate;

/** Spells numbers, dates and times as PostgreSQL reads them. */
public final class ScalarText {
    private static final long SECOND_NANOS = 1_000_000_000;
    private static final long DAY_NANOS = 86_400 * SECOND_NANOS;
    private static final long DAY_MICROS = DAY_NANOS / 1000;
    private static final int MICRO_DIGITS = 6;
    private static final int NANO_DIGITS = 9;

    /** Every number with so few digits has a double of its own, or a float. */
    private static final int SURE_DOUBLE_DIGITS = 15;

    private static final int SURE_FLOAT_DIGITS = 6;

    /** A float is written without an exponent between these powers of ten, so that whole ones fit integer columns. */
    private static final int MIN_PLAIN_EXPONENT = -5;

    private static final int MAX_PLAIN_EXPONENT = 18;

    private ScalarText() {}

    /** For a cell that has only a number, and is not null. */
    static void spell(int kind, long number, ByteSink out) {
        switch (kind) {
            case Cells.BOOLEAN -> put(number != 0 ? "true" : "false", out);
            case Cells.INTEGER -> put(Long.toString(number), out);
            case Cells.DECIMAL ->
                put(
                        BigDecimal.valueOf(number >> Cells.SCALE_BITS, (int) number & Cells.MAX_SCALE)
                                .toPlainString(),
                        out);
            case Cells.FLOAT32 -> put(ofFloat(Float.intBitsToFloat((int) number), true), out);
            case Cells.FLOAT64 -> put(ofFloat(Double.longBitsToDouble(number), false), out);
            case Cells.DURATION ->
                put(ofDuration(number >> Cells.UNIT_BITS, 3 * ((int) number & ((1 << Cells.UNIT_BITS) - 1))), out);
            case Cells.DATE -> putEra(putDate(number, out), out);
            case Cells.TIME, Cells.UTC_TIME -> putTime(number, kind == Cells.UTC_TIME, out);
            case Cells.TIMESTAMP, Cells.UTC_TIMESTAMP ->
                putTimestamp(
                        Math.floorDiv(number, DAY_MICROS),
                        Math.floorMod(number, DAY_MICROS) * 1000,
                        kind == Cells.UTC_TIMESTAMP,
                        out);
            case Cells.NANO_TIMESTAMP, Cells.NANO_UTC_TIMESTAMP ->
                putTimestamp(
                        Math.floorDiv(number, DAY_NANOS),
                        Math.floorMod(number, DAY_NANOS),
                        kind == Cells.NANO_UTC_TIMESTAMP,
                        out);
            default -> throw new IllegalArgumentException("there is no cell of kind " + kind);
        }
    }

    /** In microseconds at most, since only the server could round it otherwise. */
    static String ofDuration(long count, int digits) {
        return BigDecimal.valueOf(count, digits)
                        .setScale(Math.min(digits, MICRO_DIGITS), RoundingMode.HALF_EVEN)
                        .toPlainString()
                + " seconds";
    }

    /** With the fewest digits that give the same value. A whole number that an integer can hold has all of its own. */
    private static String ofFloat(double value, boolean isSingle) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        if (value == Math.rint(value) && Math.abs(value) < (double) Long.MAX_VALUE) {
            return (Double.compare(value, -0.0) == 0 ? "-" : "") + (long) value;
        }
        BigDecimal digits = new BigDecimal(isSingle ? Float.toString((float) value) : Double.toString(value));
        // Before Java 19, toString may give a digit or two more than are needed.
        for (int count = isSingle ? SURE_FLOAT_DIGITS : SURE_DOUBLE_DIGITS; count < digits.precision(); count++) {
            BigDecimal shorter = digits.round(new MathContext(count));
            String text = shorter.toString();
            if ((isSingle ? Float.parseFloat(text) : Double.parseDouble(text)) == value) {
                digits = shorter;
            }
        }
        digits = digits.stripTrailingZeros();
        int exponent = digits.precision() - digits.scale() - 1;
        return exponent >= MIN_PLAIN_EXPONENT && exponent <= MAX_PLAIN_EXPONENT
                ? digits.toPlainString()
                : digits.toString();
    }

    public static void putTimestamp(long day, long nanosOfDay, boolean isInUtc, ByteSink out) {
        int year = putDate(day, out);
        out.put(' ');
        putTime(nanosOfDay, isInUtc, out);
        putEra(year, out);
    }

    /** Returns the year, where 0 is 1 BC. */
    private static int putDate(long day, ByteSink out) {
        LocalDate date = LocalDate.ofEpochDay(day);
        putDigits(date.getYear() > 0 ? date.getYear() : 1 - date.getYear(), 4, out);
        out.put('-');
        putDigits(date.getMonthValue(), 2, out);
        out.put('-');
        putDigits(date.getDayOfMonth(), 2, out);
        return date.getYear();
    }

    private static void putEra(int year, ByteSink out) {
        put(year > 0 ? "" : " BC", out);
    }

    /** One outside the day is spelled all the same, for its column to refuse. */
    private static void putTime(long nanos, boolean isInUtc, ByteSink out) {
        put(nanos < 0 ? "minus " : "", out);
        long seconds = Math.abs(nanos / SECOND_NANOS);
        putDigits(seconds / 3600, 2, out);
        out.put(':');
        putDigits(seconds / 60 % 60, 2, out);
        out.put(':');
        putDigits(seconds % 60, 2, out);
        long fraction = Math.abs(nanos % SECOND_NANOS);
        if (fraction != 0) {
            int count = NANO_DIGITS;
            for (; fraction % 10 == 0; fraction /= 10) {
                count--;
            }
            out.put('.');
            putDigits(fraction, count, out);
        }
        put(isInUtc ? "+00" : "", out);
    }

    private static void putDigits(long value, int leastCount, ByteSink out) {
        if (value >= 10 || leastCount > 1) {
            putDigits(value / 10, leastCount - 1, out);
        }
        out.put('0' + (int) (value % 10));
    }

    static void put(String ascii, ByteSink out) {
        for (int i = 0; i < ascii.length(); i++) {
            out.put(ascii.charAt(i));
        }
    }
}
