package io.paraload.coordinator.internal.infer;

import static io.paraload.coordinator.internal.infer.ValueKinds.BIGINT;
import static io.paraload.coordinator.internal.infer.ValueKinds.BOOLEAN;
import static io.paraload.coordinator.internal.infer.ValueKinds.COMMA;
import static io.paraload.coordinator.internal.infer.ValueKinds.COMMA_OR_GROUP;
import static io.paraload.coordinator.internal.infer.ValueKinds.DATE;
import static io.paraload.coordinator.internal.infer.ValueKinds.JSON_NESTED;
import static io.paraload.coordinator.internal.infer.ValueKinds.JSON_SCALAR;
import static io.paraload.coordinator.internal.infer.ValueKinds.JSON_STRING;
import static io.paraload.coordinator.internal.infer.ValueKinds.LETTER_F;
import static io.paraload.coordinator.internal.infer.ValueKinds.LETTER_T;
import static io.paraload.coordinator.internal.infer.ValueKinds.MAYBE_NUMBER;
import static io.paraload.coordinator.internal.infer.ValueKinds.NA;
import static io.paraload.coordinator.internal.infer.ValueKinds.NULL;
import static io.paraload.coordinator.internal.infer.ValueKinds.NUMERIC;
import static io.paraload.coordinator.internal.infer.ValueKinds.POINT;
import static io.paraload.coordinator.internal.infer.ValueKinds.POINT_OR_GROUP;
import static io.paraload.coordinator.internal.infer.ValueKinds.TIME;
import static io.paraload.coordinator.internal.infer.ValueKinds.TIMESTAMP;
import static io.paraload.coordinator.internal.infer.ValueKinds.TIMESTAMPTZ;
import static io.paraload.coordinator.internal.infer.ValueKinds.UUID;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the type that holds all the {@link ValueKinds} of a column.
 *
 * @param decimalMark that of the files at hand, or null if nothing shows it
 */
record TypeChoice(@Nullable Character decimalMark) {
    static final String TEXT = "text";
    static final String JSONB = "jsonb";

    static final TypeChoice WITH_POINT = new TypeChoice('.');

    /** For kinds that have been {@link #settle settled}. A mark that is left in them is text. */
    static final TypeChoice SETTLED = new TypeChoice(null);

    private static final int POINTS = POINT | POINT_OR_GROUP;
    private static final int COMMAS = COMMA | COMMA_OR_GROUP;
    private static final int WITHOUT_MARK = BIGINT | NUMERIC | MAYBE_NUMBER;

    /** Commas are decimal marks only between semicolons, since elsewhere 1,2 is more often a list. */
    static TypeChoice of(Collection<Integer> columns, char separator, @Nullable Character given) {
        if (given != null || separator != ';') {
            return new TypeChoice(given != null ? given : '.');
        }
        if (columns.stream().anyMatch(kinds -> (kinds & POINT) != 0 && isWithin(kinds, POINTS | WITHOUT_MARK))) {
            return new TypeChoice('.');
        }
        boolean hasCommas =
                columns.stream().anyMatch(kinds -> (kinds & COMMA) != 0 && isWithin(kinds, COMMAS | WITHOUT_MARK));
        return new TypeChoice(hasCommas ? Character.valueOf(',') : null);
    }

    private static boolean isWithin(int kinds, int allowed) {
        return kinds != 0 && (kinds & ~allowed) == 0;
    }

    /** Whether the load must be told the mark, which its sample may not show unless commas separate the fields. */
    boolean needsMark(int kinds) {
        return (kinds & (POINTS | COMMAS)) != 0 && typeOf(kinds).equals("numeric");
    }

    /** Kinds that mean the same whatever the mark, so that those of different files can be joined. */
    int settle(int kinds) {
        return (kinds & fractions()) == 0 ? kinds : (kinds & ~fractions()) | NUMERIC;
    }

    private int fractions() {
        return decimalMark == null ? 0 : decimalMark == '.' ? POINTS : COMMAS;
    }

    String typeOf(int kinds) {
        int json = kinds & (JSON_STRING | JSON_SCALAR | JSON_NESTED);
        if (json == 0) {
            return scalarTypeOf(kinds);
        }
        if (json == JSON_STRING) {
            // What JSON has put in quotes is no number and no truth value.
            return isWithin(kinds, json | DATE | TIMESTAMP | TIMESTAMPTZ | TIME | UUID)
                    ? scalarTypeOf(kinds & ~json)
                    : TEXT;
        }
        String type = json == JSON_SCALAR ? scalarTypeOf(kinds & ~json) : TEXT;
        return type.equals(TEXT) ? JSONB : type;
    }

    private String scalarTypeOf(int kinds) {
        int fractions = fractions();
        if (isWithin(kinds, fractions | WITHOUT_MARK) && (kinds & (fractions | NUMERIC)) != 0) {
            return "numeric";
        }
        return switch (kinds) {
            case BIGINT -> "bigint";
            case BOOLEAN, LETTER_T | LETTER_F, BOOLEAN | LETTER_T, BOOLEAN | LETTER_F, BOOLEAN | LETTER_T | LETTER_F ->
                "boolean";
            case DATE -> "date";
            case TIMESTAMP, TIMESTAMP | DATE -> "timestamp";
            case TIMESTAMPTZ -> "timestamptz";
            case TIME -> "time";
            case UUID -> "uuid";
            default -> TEXT;
        };
    }

    /** The option under which a text column would get another type, or "". */
    static String adviceFor(int kinds, boolean lacksMark) {
        if (!SETTLED.typeOf(kinds).equals(TEXT)) {
            return "";
        }
        int word = kinds & (NA | NULL);
        if ((word == NA || word == NULL) && !SETTLED.typeOf(kinds & ~word).equals(TEXT)) {
            return word == NA ? "--null NA" : "--null NULL";
        }
        if (!SETTLED.typeOf(kinds & ~ValueKinds.EMPTY_STRING).equals(TEXT)) {
            return "--null ''";
        }
        if (WITH_POINT.needsMark(kinds)) {
            return "--decimal .";
        }
        return new TypeChoice(',').needsMark(kinds) && lacksMark ? "--decimal ," : "";
    }
}
