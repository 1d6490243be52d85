package io.paraload.format;

import io.paraload.format.internal.Internal;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A reusable decimal in PostgreSQL's form: groups of four digits, aligned at the point, with no zero group at either
 * end. The first group is worth 10000 to the power of the weight. Zero has no groups and no sign.
 */
public final class Decimal {
    /** What PostgreSQL has in place of a sign. */
    public static final int NOT_A_NUMBER = 0xC000;

    public static final int MINUS_INFINITY = 0xF000;
    private static final int MINUS = 0x4000;

    @Internal
    public static final int GROUP_DIGITS = 4;

    /** Four groups in each, the first in the lowest bits. */
    private long[] words;

    private int groupCount;
    private int weight;
    private boolean negative;
    private int scale;
    private int special;

    @Internal
    public Decimal(int precision, int scale) {
        this.words = new long[wordCount(precision)];
        this.scale = scale;
    }

    /** Reads what PostgreSQL's send function gave. */
    static Decimal ofSent(ByteBuffer sent) {
        int count = sent.getChar();
        Decimal value = new Decimal(count * GROUP_DIGITS, 0);
        value.begin(sent.getShort());
        int sign = sent.getChar();
        value.scale = sent.getChar();
        for (int i = 0; i < count; i++) {
            value.append(sent.getShort());
        }
        value.finish(sign == MINUS);
        value.special = sign > MINUS ? sign : 0;
        return value;
    }

    /** For a column whose values each have their own scale. */
    @Internal
    public void resize(int digitCount, int newScale) {
        scale = newScale;
        if (words.length < wordCount(digitCount)) {
            words = new long[wordCount(digitCount)];
        }
    }

    @Internal
    public void copy(Decimal other) {
        if (words.length < other.words.length) {
            words = new long[other.words.length];
        }
        System.arraycopy(other.words, 0, words, 0, other.words.length);
        groupCount = other.groupCount;
        weight = other.weight;
        negative = other.negative;
        scale = other.scale;
        special = other.special;
    }

    /** The point can leave a partial group on each side. */
    private static int wordCount(int digitCount) {
        return (digitCount / GROUP_DIGITS + 1) / 4 + 1;
    }

    /** The sign as PostgreSQL sends it, which also marks the values that are not {@link #isFinite finite}. */
    public int sign() {
        return negative ? MINUS : special;
    }

    public boolean isFinite() {
        return special == 0;
    }

    /** Begins a value whose first group will have this weight. */
    @Internal
    public void begin(int firstWeight) {
        Arrays.fill(words, 0);
        groupCount = 0;
        weight = firstWeight;
    }

    @Internal
    public void append(int group) {
        if (group == 0 && groupCount == 0) {
            weight--;
        } else {
            words[groupCount >> 2] |= (long) group << (Short.SIZE * (groupCount & 3));
            groupCount++;
        }
    }

    @Internal
    public void finish(boolean minus) {
        while (groupCount > 0 && group(groupCount - 1) == 0) {
            groupCount--;
        }
        negative = minus && groupCount > 0;
        if (groupCount == 0) {
            weight = 0;
        }
    }

    /** Takes two groups before the point and two after it, from the lowest bits up. */
    @Internal
    public void setAroundPoint(long fourGroups, boolean minus) {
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
