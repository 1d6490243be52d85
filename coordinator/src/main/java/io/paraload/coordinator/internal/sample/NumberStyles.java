package io.paraload.coordinator.internal.sample;

import io.paraload.format.NumberStyle;
import io.paraload.format.internal.pgtext.ValueStyle;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Decides one column's decimal mark: from its own values, or else from those of the other columns. What needs care is a
 * value like 1.250, since the wrong mark makes it a thousand times too large or too small, and no error shows that.
 */
public final class NumberStyles {
    /** One side is clear if it has this many times the proofs of the other. */
    private static final int CLEAR = 3;
    /** Values that are this many times rarer than the others are strays, and their rows are rejected. */
    private static final int RARE = 10;

    /** So many values do not all have three decimals by chance. */
    private static final int MANY = 30;
    /** This many values with a decimal mark are no strays, however long the column. */
    private static final int ENOUGH = 4;
    /** Unclear values are fractions if there is one proof for this many, and thousands if there is one for that many. */
    private static final int FRACTIONS_PER_PROOF = 20;

    private static final int THOUSANDS_PER_PROOF = 2;

    /** With {@code unsettled}, the file is refused, and the style only lets it be compared with other readings. */
    public record Verdict(ValueStyle style, @Nullable Example unsettled) {}

    private final NumberSigns own;
    private final char separator;
    private final int otherPoints;
    private final int otherCommas;

    private NumberStyles(NumberSigns own, Collection<NumberSigns> all, char separator) {
        this.own = own;
        this.separator = separator;
        this.otherPoints = all.stream().mapToInt(signs -> signs.point.proofs).sum() - own.point.proofs;
        this.otherCommas = all.stream().mapToInt(signs -> signs.comma.proofs).sum() - own.comma.proofs;
    }

    /**
     * The option is for the columns that need it. Where one does, another whose own values all prove the other mark keeps that.
     */
    public static Verdict given(char mark, NumberSigns own, Collection<NumberSigns> all) {
        NumberSigns.Side named = mark == '.' ? own.point : own.comma;
        NumberSigns.Side other = own.opposite(named);
        boolean isNeeded = all.stream().anyMatch(signs -> signs.point.unclear + signs.comma.unclear > 0);
        boolean keepsOwn = isNeeded && other.proofs > 1 && named.proofs + named.unclear + other.unclear == 0;
        return new Verdict(
                keepsOwn
                        ? ValueStyle.ofNumbers(styleOf(other.mark, false), true)
                        : ValueStyle.ofNumbers(styleOf(mark, true), false),
                null);
    }

    public static Verdict of(NumberSigns own, Collection<NumberSigns> all, char separator) {
        return new NumberStyles(own, all, separator).decide();
    }

    private Verdict decide() {
        NumberSigns.Side side = proofs(own.point) != proofs(own.comma)
                ? (proofs(own.point) > proofs(own.comma) ? own.point : own.comma)
                : lent(own.point) > 0 ? own.point : lent(own.comma) > 0 ? own.comma : null;
        if (side == null) {
            return withoutProof();
        }
        NumberSigns.Side other = own.opposite(side);
        boolean isWhole = own.isWhole;
        boolean grouped = other.unclear > 0 ? areThousands(side) : side.grouped > 1;
        boolean fractions = isWhole
                ? proofs(side) > proofs(other) || (side.unclear > 1 && side.unclearZeros == side.unclear)
                : areFractions(side);
        if (other.unclear > 0 && !grouped && !areStrays(other.unclear, proofs(side) + side.unclear)) {
            return unsettled(other);
        }
        if (!fractions && !isWhole && side.unclear * RARE > own.count) {
            return unsettled(side);
        }
        return new Verdict(ValueStyle.ofNumbers(styleOf(side.mark, grouped), !fractions), null);
    }

    /** Semicolons are the separator where commas are decimal marks, and commas the separator where points are. */
    private Verdict withoutProof() {
        boolean isWhole = own.isWhole;
        boolean mayHaveCommas = separator == ';' || proofs(own.comma) > 0 || otherCommas > otherPoints;
        if (isWhole && separator == ',' && own.comma.unclear > own.point.unclear && !mayHaveCommas) {
            return new Verdict(ValueStyle.ofNumbers(NumberStyle.GROUPED, true), null);
        }
        NumberSigns.Side groups = separator == ';' && own.point.unclear > own.comma.unclear ? own.point : own.comma;
        if (isWhole && areWholeWithGroups(groups)) {
            return new Verdict(ValueStyle.ofNumbers(styleOf(own.opposite(groups).mark, true), true), null);
        }
        NumberSigns.Side commoner = own.point.unclear > own.comma.unclear ? own.point : own.comma;
        if (fillsThreeDecimals(commoner)) {
            return new Verdict(ValueStyle.ofNumbers(styleOf(commoner.mark, false), false), null);
        }
        // With nothing to set them against, even a few are no strays.
        if (own.comma.unclear * RARE > own.point.unclear) {
            return unsettled(own.comma);
        }
        if (mayHaveCommas && own.point.unclear > 0) {
            return unsettled(own.point);
        }
        return new Verdict(
                ValueStyle.ofNumbers(
                        NumberStyle.PLAIN, isWhole || mayHaveCommas || (separator != ',' && own.point.unclear == 0)),
                null);
    }

    /** Whether the small numbers have no mark, and all the large ones this one. As fractions they would not fit the column. */
    private boolean areWholeWithGroups(NumberSigns.Side side) {
        return side.unclear - side.unclearZeros >= ENOUGH
                && own.ungrouped == 0
                && own.withoutMark > 0
                && (own.count - own.withoutMark - side.unclear) * RARE <= side.unclear;
    }

    /** Whether the type has three decimals, and so has each of many values. As thousands, none would have any. */
    private boolean fillsThreeDecimals(NumberSigns.Side side) {
        return own.takesThreeDecimals
                && own.withoutMark == 0
                && side.unclear >= MANY
                && own.opposite(side).unclear == 0;
    }

    private Verdict unsettled(NumberSigns.Side side) {
        return new Verdict(
                ValueStyle.ofNumbers(styleOf(own.isWhole ? own.opposite(side).mark : side.mark, true), false),
                side.example);
    }

    public static NumberStyle styleOf(char mark, boolean grouped) {
        return mark == ','
                ? (grouped ? NumberStyle.GROUPED_COMMA : NumberStyle.COMMA)
                : (grouped ? NumberStyle.GROUPED : NumberStyle.PLAIN);
    }

    /** The column's own, unless they are a few strays in a file that otherwise speaks for the other mark. */
    private int proofs(NumberSigns.Side side) {
        NumberSigns.Side other = own.opposite(side);
        boolean isOutweighed = lent(other) >= CLEAR * side.proofs
                || (other.unclear >= RARE * side.proofs
                        && lent(side) == 0
                        && (separator == side.mark || own.takesThreeDecimals))
                || (fillsThreeDecimals(other) && side.proofs < ENOUGH);
        return side.grouped == 0 && side.proofs * RARE <= own.count && isOutweighed ? 0 : side.proofs;
    }

    /** The proofs of the other columns, if they are clearly for this side. */
    private int lent(NumberSigns.Side side) {
        int same = side.mark == '.' ? otherPoints : otherCommas;
        return same > CLEAR * (otherPoints + otherCommas - same) ? same : 0;
    }

    private boolean isClear(NumberSigns.Side side) {
        return proofs(side) + lent(side) >= CLEAR * proofs(own.opposite(side));
    }

    private boolean areStrays(int count, int againstCount) {
        return count * RARE <= own.count || count * CLEAR <= againstCount;
    }

    /** Of the unclear values that have this side's own mark. */
    private boolean areFractions(NumberSigns.Side side) {
        int proofs = proofs(side) + lent(side);
        boolean isUsual = (side.mark == ',') == (separator == ';');
        if (isUsual && side.mark == '.' && proofs(own.comma) == 0 && (proofs(side) > 0 || lent(own.comma) == 0)) {
            return true;
        }
        if (fillsThreeDecimals(side)) {
            return true;
        }
        return isClear(side)
                && (proofs >= ENOUGH || proofs * FRACTIONS_PER_PROOF >= side.unclear)
                && (proofs > 1 || isUsual || side.longFractions > 0 || side.unclear < CLEAR);
    }

    /** Of the unclear values that have the other mark. */
    private boolean areThousands(NumberSigns.Side side) {
        int unclear = own.opposite(side).unclear;
        int proofs = proofs(side) + lent(side);
        if (!isClear(side) || (side.grouped == 0 && (own.ungrouped > 0 || side.unclear + side.longFractions > 0))) {
            return false;
        }
        boolean isUsual = separator == (side.mark == ',' ? ';' : ',');
        if (side.grouped > 1 || (own.isWhole && (isUsual || proofs > 1))) {
            return true;
        }
        // Coordinates and rates have three decimals in every row, even beside columns in another style.
        boolean mayBeFractions = side.mark == ','
                && proofs(side) == 0
                && (separator == ',' || (unclear == own.count && unclear >= CLEAR));
        return !mayBeFractions
                && (proofs > 1
                        ? proofs * THOUSANDS_PER_PROOF >= unclear
                        : unclear < CLEAR && (isUsual || side.grouped > 0));
    }
}
