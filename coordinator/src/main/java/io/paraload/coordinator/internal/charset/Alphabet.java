package io.paraload.coordinator.internal.charset;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A language that is written in letters: how frequent those beyond ASCII are, and what may stand beside them. */
final class Alphabet implements Language {
    private static final String VOWELS =
            "aeiouyàáâãäåæèéêëìíîïòóôõöøœùúûüýÿăąāēėęěīįıİőūůűųаеёиоуыэюяіїєαεηιουωάέήίόύώϊϋΐ";
    /** Hebrew, Arabic and Thai begin here. They have no capitals, and their vowels and consonants do not take turns. */
    private static final char FIRST_WITHOUT_VOWELS = '\u0590';

    private static final char EDGE = '.';
    private static final double FOREIGN_LETTER_BITS = 13;
    private static final double WRONG_NEIGHBOUR_BITS = 6;
    private static final double WRONG_CASE_BITS = 8;
    private static final double MIXED_SCRIPTS_BITS = 15;

    /** What may stand on one side of a letter. The fewer there are, the more it says to find one of them. */
    private record Neighbours(String allowed, double bitsIfFound) {
        static @Nullable Neighbours of(String allowed) {
            double share = 0;
            for (int i = 0; i < allowed.length(); i++) {
                char unit = allowed.charAt(i);
                share += unit == 'V' || unit == 'C' ? 0.42 : unit == EDGE ? 0.16 : isVowel(unit) ? 0.07 : 0.035;
            }
            return allowed.isEmpty() ? null : new Neighbours(allowed, -Math.min(1.5, Language.bitsOf(share)));
        }

        double bits(char unit) {
            boolean found =
                    allowed.indexOf(unit) >= 0 || (unit != EDGE && allowed.indexOf(isVowel(unit) ? 'V' : 'C') >= 0);
            return found ? bitsIfFound : WRONG_NEIGHBOUR_BITS;
        }
    }

    private record Letter(
            double bits,
            @Nullable Neighbours before,
            @Nullable Neighbours after) {}

    private static final Letter FOREIGN = new Letter(FOREIGN_LETTER_BITS, null, null);

    private final String units;
    private final Letter[] letters;
    private final String wordsOfOneLetter;
    private final Spellings spellings;
    private final boolean latin;

    Alphabet(String description, String wordsOfOneLetter) {
        this(description, wordsOfOneLetter, Spellings.NONE);
    }

    /**
     * @param description each small letter with its weight, as in {@code Cu<é60>C.}: before it stands a consonant or u, and
     *     after it a consonant or the word's end. V is any vowel, and a side that is left out allows anything
     */
    Alphabet(String description, String wordsOfOneLetter, Spellings spellings) {
        String[] entries = description.split(" ", -1);
        char[] found = new char[entries.length];
        double[] weights = new double[entries.length];
        double total = 0;
        for (int i = 0; i < entries.length; i++) {
            int at = entries[i].indexOf('<') + 1;
            int end = entries[i].indexOf('>');
            found[i] = entries[i].charAt(at);
            weights[i] = Integer.parseInt(entries[i], at + 1, end < 0 ? entries[i].length() : end, 10);
            total += weights[i];
        }
        this.letters = new Letter[entries.length];
        for (int i = 0; i < entries.length; i++) {
            int end = entries[i].indexOf('>');
            letters[i] = new Letter(
                    Language.bitsOf(weights[i] / total),
                    Neighbours.of(entries[i].substring(0, Math.max(0, entries[i].indexOf('<')))),
                    Neighbours.of(end < 0 ? "" : entries[i].substring(end + 1)));
        }
        this.units = new String(found);
        this.latin = found[0] < 'ʰ';
        this.wordsOfOneLetter = wordsOfOneLetter;
        this.spellings = spellings;
    }

    private static boolean isVowel(char unit) {
        return unit < 0x80
                ? unit == 'a' || unit == 'e' || unit == 'i' || unit == 'o' || unit == 'u' || unit == 'y'
                : VOWELS.indexOf(unit) >= 0;
    }

    @Override
    public double bits(byte[] word, char[] text) {
        double bits = 0;
        for (int i = 0; i < text.length; ) {
            int end = i;
            while (end < text.length && Signs.isLetter(text[end])) {
                end++;
            }
            if (end > i) {
                bits += wordBits(text, i, end);
                i = end;
            } else {
                bits += text[i] < 0x80 ? Language.asciiBits(text[i]) : Signs.bits(text, i);
                i++;
            }
        }
        return bits;
    }

    private double wordBits(char[] text, int start, int end) {
        int length = end - start;
        char[] small = new char[length + 2];
        Arrays.fill(small, EDGE);
        int asciiCount = 0;
        for (int i = 0; i < length; i++) {
            // Turkish has İ for the capital of i.
            small[i + 1] = text[start + i] == 'İ' ? 'İ' : Character.toLowerCase(text[start + i]);
            asciiCount += text[start + i] < 0x80 ? 1 : 0;
        }
        double bits = asciiCount * ASCII_LETTER_BITS;
        if (asciiCount == length) {
            return bits;
        }
        for (int i = 1; i <= length; i++) {
            if (small[i] >= 0x80) {
                bits += letterBits(small[i], small[i - 1], small[i + 1]);
            }
        }
        if (length == 1) {
            return wordsOfOneLetter.indexOf(small[1]) < 0 ? Math.min(bits, FOREIGN_LETTER_BITS) + 8 : latin ? 4 : 8;
        }
        if (latin) {
            int accentedCount = length - asciiCount;
            // In a Latin word most letters are plain, whereas other scripts give few that are.
            bits += spellings.bits(small)
                    + 2.5 * accentedCount
                    + 3.5 * Math.max(0, accentedCount - Math.max(1, asciiCount));
        } else if (asciiCount > 0) {
            bits += MIXED_SCRIPTS_BITS + Math.min(asciiCount, length - asciiCount);
        }
        return bits + (length == 2 ? 2 : 0) + caseBits(text, start, end);
    }

    private double letterBits(char unit, char previous, char next) {
        int place = units.indexOf(unit);
        Letter letter = place < 0 ? FOREIGN : letters[place];
        Neighbours before = letter.before();
        Neighbours after = letter.after();
        double bits = letter.bits()
                + (before != null ? before.bits(previous) : turnBits(unit, previous))
                + (after != null ? after.bits(next) : turnBits(unit, next));
        boolean amongConsonants = unit < FIRST_WITHOUT_VOWELS && !isVowel(unit) && !isVowel(previous) && !isVowel(next);
        return bits + (amongConsonants ? (latin && previous != EDGE ? 3 : 1.5) : 0);
    }

    /** Vowels and consonants tend to take turns. In other scripts than Latin, a pair is counted from both sides. */
    private double turnBits(char unit, char neighbour) {
        if (neighbour == EDGE || unit >= FIRST_WITHOUT_VOWELS) {
            return 0;
        }
        double bits = isVowel(unit) != isVowel(neighbour) ? -0.6 : isVowel(unit) ? 1.8 : 0.8;
        return latin ? bits : bits / 2;
    }

    /** A word is in small letters, in capitals, or begins with a capital. */
    private static double caseBits(char[] text, int start, int end) {
        double bits = 0;
        for (int i = start + 1; i < end; i++) {
            boolean capital = Character.isUpperCase(text[i]);
            boolean afterCapital = Character.isUpperCase(text[i - 1]);
            if (capital && afterCapital) {
                bits += i == start + 1 ? 0.5 : 0;
            } else if (capital) {
                bits += text[i] >= 0x80 ? WRONG_CASE_BITS : text[i - 1] >= 0x80 ? WRONG_CASE_BITS / 2 : 0;
            } else if (afterCapital && i > start + 1 && text[i] != 'ß' && (text[i] >= 0x80 || text[i - 1] >= 0x80)) {
                bits += Character.isUpperCase(text[i - 2]) ? WRONG_CASE_BITS : 0;
            }
        }
        return bits;
    }
}
