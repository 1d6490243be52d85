package io.paraload.coordinator.internal.charset;

/** What the words of a language seldom contain, and what they often do. A point stands for a word's edge. */
final class Spellings {
    static final Spellings NONE = new Spellings("", "");

    private static final double RARE_BITS = 3;
    private static final double TYPICAL_BITS = -3;
    private static final double KNOWN_WORD_BITS = -10;
    private static final int EDGE_INDEX = 26;
    private static final int OTHER_INDEX = 27;

    /** For each letter, a bit for each that seldom follows it. */
    private final int[] rareAfter = new int[OTHER_INDEX + 1];

    private final String typical;

    /**
     * @param rare ASCII letters, and pairs of them
     * @param typical two to four letters, of which at least one is beyond ASCII
     */
    Spellings(String rare, String typical) {
        for (String spelling : rare.split(" ", -1)) {
            if (!spelling.isEmpty()) {
                rareAfter[indexOf(spelling.charAt(0))] |=
                        spelling.length() == 1 ? -1 : 1 << indexOf(spelling.charAt(1));
            }
        }
        this.typical = " " + typical + " ";
    }

    private static int indexOf(char unit) {
        return unit == '.' ? EDGE_INDEX : unit < 0x80 ? unit - 'a' : OTHER_INDEX;
    }

    /** Of a word in small letters, between two points. */
    double bits(char[] word) {
        double bits = WesternWords.ALL.contains(new String(word, 1, word.length - 2)) ? KNOWN_WORD_BITS : 0;
        for (int i = 1; i + 1 < word.length; i++) {
            if (word[i] >= 0x80) {
                bits += isTypical(word, i) ? TYPICAL_BITS : 0;
            } else if ((rareAfter[indexOf(word[i])] >> indexOf(word[i + 1]) & 1) != 0) {
                bits += RARE_BITS;
            }
        }
        return bits;
    }

    private boolean isTypical(char[] word, int index) {
        for (int at = typical.indexOf(word[index]); at >= 0; at = typical.indexOf(word[index], at + 1)) {
            if (matches(word, index, at, -1) && matches(word, index, at, 1)) {
                return true;
            }
        }
        return false;
    }

    /** The points at the word's edges stop this, since nothing lies beyond one in a spelling. */
    private boolean matches(char[] word, int index, int at, int step) {
        for (int i = step; typical.charAt(at + i) != ' '; i += step) {
            if (typical.charAt(at + i) != word[index + i]) {
                return false;
            }
        }
        return true;
    }
}
