package io.paraload.coordinator.internal.charset;

/**
 * A language that takes two bytes for a character. Its encoding puts the characters of daily use in blocks of their own,
 * and a list names the commonest of those.
 */
final class Ideographs implements Language {
    private static final double OUTSIDE_BLOCKS_BITS = 23;
    private static final double BYTE_AFTER_DAMAGE_BITS = 8;
    private static final String COMMON_HALF_WIDTH = "ｱｲｳｵｶｷｸｺｻｼｽﾀﾁﾂﾃﾄﾅﾉﾊﾌﾏﾐﾔﾗﾘﾙﾝｰｮ";

    /** The codes whose first and second bytes are both within bounds. */
    record Block(int firstLead, int lastLead, int firstTrail, int lastTrail, double bits) {
        boolean holds(int lead, int trail) {
            return lead >= firstLead && lead <= lastLead && trail >= firstTrail && trail <= lastTrail;
        }
    }

    /** How many bytes a character takes, where that is not two. */
    enum Framing {
        PAIRS,
        SHIFT_JIS,
        EUC_JP,
        GB18030;

        int length(int lead, int second) {
            return switch (this) {
                case PAIRS -> 2;
                case SHIFT_JIS -> lead >= 0xA1 && lead <= 0xDF ? 1 : 2;
                case EUC_JP -> lead == 0x8F ? 3 : 2;
                case GB18030 -> second >= '0' && second <= '9' ? 4 : 2;
            };
        }
    }

    private final Framing framing;
    private final String common;
    private final double commonBits;
    private final Block[] blocks;

    Ideographs(Framing framing, String common, double commonBits, Block... blocks) {
        this.framing = framing;
        this.common = common;
        this.commonBits = commonBits;
        this.blocks = blocks;
    }

    @Override
    public double bits(byte[] word, char[] text) {
        double bits = text.length == 1 ? 2 : 0;
        int position = 0;
        for (int i = 0; i < text.length && position < word.length; i++) {
            char unit = text[i];
            char previous = i > 0 ? text[i - 1] : ' ';
            if (unit == '\uFFFD') {
                return bits + BAD_BYTE_BITS + BYTE_AFTER_DAMAGE_BITS * (word.length - position - 1);
            }
            bits += unit < 0x80 ? junctionBits(unit, previous) : junctionBits(previous, unit);
            if (unit < 0x80) {
                bits += Language.asciiBits(unit);
                position++;
            } else if (!Character.isLowSurrogate(unit)) {
                int lead = word[position] & 0xFF;
                int trail = position + 1 < word.length ? word[position + 1] & 0xFF : 0;
                bits += isHalfWidth(unit)
                        ? halfWidthBits(previous, unit, i + 1 < text.length ? text[i + 1] : ' ')
                        : wideBits(unit, lead, trail);
                position += framing.length(lead, trail);
            }
        }
        return bits;
    }

    /** An ideograph within a Latin word is most often an accented letter and the letter after it. */
    private static double junctionBits(char narrow, char wide) {
        return wide < 0x80 || !Language.isAsciiLetter(narrow) ? 0 : narrow >= 'a' ? 8 : 4;
    }

    private double wideBits(char unit, int lead, int trail) {
        if (common.indexOf(unit) >= 0) {
            return commonBits;
        }
        for (Block block : blocks) {
            if (block.holds(lead, trail)) {
                return block.bits();
            }
        }
        return OUTSIDE_BLOCKS_BITS;
    }

    private static boolean isHalfWidth(char unit) {
        return unit >= '｡' && unit <= 'ﾟ';
    }

    private static double halfWidthBits(char previous, char unit, char next) {
        boolean afterKana = isHalfWidth(previous);
        boolean afterHa = previous >= 'ﾊ' && previous <= 'ﾎ';
        if (unit == 'ﾞ' || unit == 'ﾟ') {
            boolean takesIt = afterHa || (unit == 'ﾞ' && ((previous >= 'ｶ' && previous <= 'ﾄ') || previous == 'ｳ'));
            return takesIt ? 2 : 16;
        }
        boolean misplaced;
        if (unit >= 'ｬ' && unit <= 'ｮ') {
            misplaced = "ｷｼﾁﾆﾋﾐﾘﾞﾟﾃﾌ".indexOf(previous) < 0;
        } else if (unit >= 'ｧ' && unit <= 'ｫ') {
            misplaced = "ﾌﾃﾄｳｼﾁﾂｸﾞ".indexOf(previous) < 0;
        } else {
            misplaced = !afterKana && (unit <= 'ｰ' || unit == 'ﾝ');
        }
        double bits = COMMON_HALF_WIDTH.indexOf(unit) >= 0 ? 5 : unit <= 'ｦ' ? 10 : 6.5;
        return bits
                + (misplaced ? 8 : 0)
                + (afterKana ? 0 : previous < 0x80 && isHalfWidth(next) ? 4 : next < 0x80 ? 12 : 8);
    }
}
