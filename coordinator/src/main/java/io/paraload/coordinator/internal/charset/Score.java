package io.paraload.coordinator.internal.charset;

import io.paraload.coordinator.internal.charset.Words.Word;
import java.util.ArrayList;
import java.util.List;

/** What the words so far cost in one encoding: as a file in one of its languages, with foreign words among them. */
final class Score {
    private static final double FOREIGN_WORD_BITS = 5;
    /** For a list of names from all over, where each word has a language of its own. */
    private static final double MIXED_FILE_BITS = 2;

    private static final double MIXED_WORD_BITS = 2;

    final Candidate candidate;
    private final double[] byLanguage;
    private final double[] ofWord;
    private final List<Double> leastByWord = new ArrayList<>();
    private double mixed = MIXED_FILE_BITS;
    private double credit;

    Score(Candidate candidate) {
        this.candidate = candidate;
        this.byLanguage = new double[candidate.uses().size()];
        this.ofWord = new double[byLanguage.length];
        for (int i = 0; i < byLanguage.length; i++) {
            byLanguage[i] = candidate.uses().get(i).bits();
        }
    }

    static String read(Candidate candidate, Word word) {
        String text = candidate.read(word.bytes());
        return word.cut() && text.endsWith("\uFFFD") ? text.substring(0, text.length() - 1) : text;
    }

    void add(Word word, String text) {
        char[] units = text.toCharArray();
        double least = Double.MAX_VALUE;
        double asForeign = Double.MAX_VALUE;
        for (int i = 0; i < ofWord.length; i++) {
            Candidate.Use use = candidate.uses().get(i);
            ofWord[i] = use.language().bits(word.bytes(), units);
            least = Math.min(least, ofWord[i]);
            asForeign = Math.min(asForeign, ofWord[i] + use.bits() / 2);
        }
        for (int i = 0; i < ofWord.length; i++) {
            byLanguage[i] += Math.min(ofWord[i], asForeign + FOREIGN_WORD_BITS);
        }
        mixed += asForeign + MIXED_WORD_BITS;
        leastByWord.add(least);
    }

    /** For evidence from outside the text. */
    void credit(double bits) {
        credit += bits;
    }

    double bits() {
        double least = mixed;
        for (double bits : byLanguage) {
            least = Math.min(least, bits);
        }
        return candidate.bits() + least - credit;
    }

    /** In the language that suits that word best. */
    double bitsOfWord(int index) {
        return leastByWord.get(index);
    }

    /** The index of the word that costs most for its length. */
    int worstWord(List<Word> words) {
        int worst = 0;
        for (int i = 1; i < words.size(); i++) {
            if (bitsOfWord(i) / words.get(i).bytes().length
                    > bitsOfWord(worst) / words.get(worst).bytes().length) {
                worst = i;
            }
        }
        return worst;
    }

    double credit() {
        return credit;
    }
}
