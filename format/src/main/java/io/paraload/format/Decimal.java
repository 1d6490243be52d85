package io.paraload.format;

import java.math.BigDecimal;

/**
 * A reusable decimal in PostgreSQL's form: groups of four digits, aligned at the point, with no zero group at either
 * end. The first group is worth 10000 to the power of the weight. Zero has no groups and no sign.
 */
public final class Decimal {
    static final int GROUP_DIGITS = 4;

    private final short[] groups;
    private int groupCount;
    private int weight;
    private boolean negative;
    private final int scale;

    Decimal(int precision, int scale) {
        // The point can leave a partial group on each side.
        this.groups = new short[precision / GROUP_DIGITS + 2];
        this.scale = scale;
    }

    /** Begins a value whose first group will have this weight. */
    void begin(int firstWeight) {
        groupCount = 0;
        weight = firstWeight;
    }

    void append(int group) {
        if (group == 0 && groupCount == 0) {
            weight--;
        } else {
            groups[groupCount++] = (short) group;
        }
    }

    void finish(boolean minus) {
        while (groupCount > 0 && groups[groupCount - 1] == 0) {
            groupCount--;
        }
        negative = minus && groupCount > 0;
        if (groupCount == 0) {
            weight = 0;
        }
    }

    public int groupCount() {
        return groupCount;
    }

    public short group(int index) {
        return groups[index];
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
            sum = sum.add(BigDecimal.valueOf(groups[i], (i - weight) * GROUP_DIGITS));
        }
        return (negative ? sum.negate() : sum).setScale(scale);
    }
}
