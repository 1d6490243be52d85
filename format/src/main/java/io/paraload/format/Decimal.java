package io.paraload.format;

import java.math.BigDecimal;
import java.util.Arrays;

/**
 * A reusable decimal in PostgreSQL's form: groups of four digits, aligned at the point, with no zero group at either
 * end. The first group is worth 10000 to the power of the weight. Zero has no groups and no sign.
 */
public final class Decimal {
    static final int GROUP_DIGITS = 4;

    /** Four groups in each, the first in the lowest bits. */
    private final long[] words;

    private int groupCount;
    private int weight;
    private boolean negative;
    private final int scale;

    Decimal(int precision, int scale) {
        // The point can leave a partial group on each side.
        this.words = new long[(precision / GROUP_DIGITS + 1) / 4 + 1];
        this.scale = scale;
    }

    /** Begins a value whose first group will have this weight. */
    void begin(int firstWeight) {
        Arrays.fill(words, 0);
        groupCount = 0;
        weight = firstWeight;
    }

    void append(int group) {
        if (group == 0 && groupCount == 0) {
            weight--;
        } else {
            words[groupCount >> 2] |= (long) group << (Short.SIZE * (groupCount & 3));
            groupCount++;
        }
    }

    void finish(boolean minus) {
        while (groupCount > 0 && group(groupCount - 1) == 0) {
            groupCount--;
        }
        negative = minus && groupCount > 0;
        if (groupCount == 0) {
            weight = 0;
        }
    }

    /** Takes two groups before the point and two after it, from the lowest bits up. */
    void setAroundPoint(long fourGroups, boolean minus) {
        int zeroGroups = Long.numberOfTrailingZeros(fourGroups) >>> 4;
        long groups = fourGroups >>> (Short.SIZE * zeroGroups);
        words[0] = groups;
        groupCount = (Long.SIZE + Short.SIZE - 1 - Long.numberOfLeadingZeros(groups)) >>> 4;
        weight = (1 - zeroGroups) & (-groupCount >> 31); // That of zero is 0.
        negative = minus && groups != 0;
    }

    public int groupCount() {
        return groupCount;
    }

    public short group(int index) {
        return (short) (words[index >> 2] >>> (Short.SIZE * (index & 3)));
    }

    /** The first four groups, from the lowest bits up, with zeros for any that the value lacks. */
    public long firstGroups() {
        return words[0];
    }

    public int weight() {
        return weight;
    }

    public boolean isNegative() {
        return negative;
    }

    public int scale() {
        return scale;
    }

    public BigDecimal toBigDecimal() {
        BigDecimal sum = BigDecimal.ZERO;
        for (int i = 0; i < groupCount; i++) {
            sum = sum.add(BigDecimal.valueOf(group(i), (i - weight) * GROUP_DIGITS));
        }
        return (negative ? sum.negate() : sum).setScale(scale);
    }
}
