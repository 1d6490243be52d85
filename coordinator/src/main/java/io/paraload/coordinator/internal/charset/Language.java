package io.paraload.coordinator.internal.charset;

/** What the words of a language look like. */
interface Language {
    double ASCII_LETTER_BITS = 4.3;
    /** High, but finite, since a file may be damaged. */
    double BAD_BYTE_BITS = 30;

    /** How surprising it is that {@code word} stands for {@code text}. Each bit halves the likelihood. */
    double bits(byte[] word, char[] text);

    static boolean isAsciiLetter(int unit) {
        return (unit | 0x20) >= 'a' && (unit | 0x20) <= 'z';
    }

    /** ASCII has a cost too, since another encoding may take it for the second half of a character. */
    static double asciiBits(int unit) {
        if (isAsciiLetter(unit) || unit == '|' || unit == '_' || unit <= '9') {
            return ASCII_LETTER_BITS;
        }
        return unit == ']' || unit == '}' || unit == '@' ? 9 : 15;
    }

    static double bitsOf(double share) {
        return -Math.log(share) / Math.log(2);
    }
}
