package io.paraload.coordinator.internal.charset;

/** The characters of code pages that are not letters. They cost the same in every language. */
final class Signs {
    /** The first cost 3 bits, and each later group one more. */
    private static final String[] BY_FREQUENCY = {
        "’€£°", "–\u00A0", "“”«»—…®©", "‘™•„№§±×½²", "µº´·¿¡¥³", "ª¼¾", "¢\u00AD", "‰÷¹"
    };

    private static final String WITHIN_WORDS = "’‘´–—·…×\u00A0\u00AD";
    private static final String BEFORE_WORDS = "„‚¿¡£§±µ¥•№½¼¾";
    private static final String RAISED = "¹²³ºª";
    private static final String AFTER_WORDS = RAISED + "®©™¢‰’”°";
    private static final double RARE_BITS = 15;
    private static final double MISPLACED_BITS = 10;

    private Signs() {}

    /** Unicode counts the signs for micro and for ordinals as letters, and some accents that stand alone. */
    static boolean isLetter(char unit) {
        if (unit < 'À') {
            return Language.isAsciiLetter(unit);
        }
        return unit < 'ʰ' ? unit != '×' && unit != '÷' && unit != 'ƒ' : unit >= 'Ά' && unit < '\u2000' && unit != '،';
    }

    static double bits(char[] text, int index) {
        char sign = text[index];
        if (sign == '\uFFFD' || Character.isISOControl(sign)) {
            return Language.BAD_BYTE_BITS;
        }
        double bits = RARE_BITS;
        for (int i = 0; i < BY_FREQUENCY.length; i++) {
            bits = BY_FREQUENCY[i].indexOf(sign) >= 0 ? 3 + i : bits;
        }
        char previous = index > 0 ? text[index - 1] : ' ';
        char next = index + 1 < text.length ? text[index + 1] : ' ';
        if (isUnit(previous, sign, next)) {
            return bits - 3;
        }
        if (sign == '’' && previous < 0x80 && next >= 'Ά' && next <= 'ώ') {
            return RARE_BITS + MISPLACED_BITS; // This is what ISO-8859-7 makes of the Ά of windows-1253.
        }
        boolean afterLetter = isLetter(previous);
        boolean beforeLetter = isLetter(next);
        boolean misplaced = (afterLetter && beforeLetter)
                ? WITHIN_WORDS.indexOf(sign) < 0 || (next >= 'Ά' && next <= 'ώ')
                : (afterLetter && (BEFORE_WORDS.indexOf(sign) >= 0 || RAISED.indexOf(sign) >= 0))
                        || (beforeLetter && (AFTER_WORDS.indexOf(sign) >= 0 || "£¥±".indexOf(sign) >= 0));
        boolean afterSign = previous > 0x7F && !afterLetter && previous != '\u00A0' && sign != '\u00A0';
        // Half of the bytes of Shift JIS and Big5 are signs in a code page, and seldom does a word have two.
        int earlierSigns = 0;
        for (int i = Math.max(0, index - 3); i < index && sign != '\u00A0'; i++) {
            earlierSigns += text[i] > 0x7F && text[i] != '\u00A0' && !isLetter(text[i]) ? 1 : 0;
        }
        return bits + (misplaced ? MISPLACED_BITS : 0) + (afterSign ? 3 : 0) + 4 * earlierSigns;
    }

    private static boolean isUnit(char previous, char sign, char next) {
        return switch (sign) {
            case '°' -> previous == ' ' && "CFNSEW".indexOf(next) >= 0;
            case 'µ' -> previous == ' ' && "gmlLsFAVS".indexOf(next) >= 0;
            case '²', '³' -> previous == 'm' && !isLetter(next);
            case 'º', 'ª' -> (previous == ' ' || previous == 'n' || previous == 'N') && !isLetter(next);
            default -> false;
        };
    }
}
