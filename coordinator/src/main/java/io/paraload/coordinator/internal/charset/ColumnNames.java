package io.paraload.coordinator.internal.charset;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The table's column names, which a header spells only in the right encoding. */
final class ColumnNames {
    private final List<String> names = new ArrayList<>();

    ColumnNames(List<String> columnNames) {
        for (String name : columnNames) {
            names.add(fold(name));
        }
    }

    /** Whether the word is one of a name's words, accents and case aside. */
    boolean spell(String word) {
        if (names.isEmpty() || word.indexOf('\uFFFD') >= 0) {
            return false;
        }
        String folded = fold(word);
        // What is left of a misread word, once its signs are gone, must not count.
        if (folded.length() < word.length() + 1 || (folded.length() < 5 && folded.charAt(1) < 0x80)) {
            return false;
        }
        for (String name : names) {
            if (name.contains(folded)) {
                return true;
            }
        }
        return false;
    }

    /** The letters, with one space before and after each word. */
    private static String fold(String text) {
        StringBuilder folded = new StringBuilder(" ");
        for (char unit : Normalizer.normalize(text, Normalizer.Form.NFKD)
                .toLowerCase(Locale.ROOT)
                .toCharArray()) {
            if (Character.isLetter(unit)) {
                folded.append(unit);
            } else if (Character.getType(unit) != Character.NON_SPACING_MARK
                    && folded.charAt(folded.length() - 1) != ' ') {
                folded.append(' ');
            }
        }
        return folded.charAt(folded.length() - 1) == ' ' ? folded.toString() : folded + " ";
    }
}
