package io.paraload.coordinator.internal.charset;

import io.paraload.coordinator.internal.charset.Words.Word;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Compares the readings of some words, and takes one only if it clearly fits best. */
final class Judge {
    /** The lead needed where two differ in a few letters, for which the rules of spelling are sharper than frequencies. */
    private static final double CLOSE_LEAD_BITS = 6;

    private static final double IDEOGRAPHS_LEAD_BITS = 8;
    private static final double LEAD_BITS = 12;
    /** By how much the winner may trail on the words where two differ. */
    private static final double FOREIGN_NAME_BITS = 3;
    /** So far behind, a reading is not worth the time. */
    private static final double HOPELESS_BITS = 70;

    /** A reading must do better than random bytes would, or the file is in an encoding that is not detected. */
    private static final double RANDOM_BYTE_BITS = 7.5;

    private static final double RANDOM_FILE_BITS = 12;
    private static final double HEADING_BITS = 20;
    /** A title may come before the header. */
    private static final int LAST_HEADER_LINE = 5;

    private static final double VALID_UTF8_BITS = 14;
    private static final double FIRST_FILE_BITS = 3;
    private static final int MAX_READINGS_SHOWN = 5;
    private static final int MAX_CHARACTERS_SHOWN = 24;

    private final ColumnNames columns;
    private final List<Charset> ofFirstFile;

    Judge(List<String> columnNames, List<Charset> ofFirstFile) {
        this.columns = new ColumnNames(columnNames);
        this.ofFirstFile = ofFirstFile;
    }

    /** The candidates that give the best reading of the words, the likeliest first. */
    List<Candidate> choose(List<Candidate> candidates, List<Word> words) throws EncodingDoubt {
        List<Score> scores = score(candidates, words);
        Score best = scores.get(0);
        List<Score> rivals = new ArrayList<>();
        for (Score other : scores) {
            if (firstDifference(best.candidate, other.candidate, words) >= 0 && !beats(best, other, words)) {
                rivals.add(other);
            }
        }
        if (!best.candidate.isUtf8() && best.bits() > randomBits(words)) {
            throw unknown(scores, words);
        }
        if (!rivals.isEmpty()) {
            throw ambiguous(scores, rivals, words);
        }
        List<Candidate> agreeing = new ArrayList<>();
        for (Candidate candidate : candidates) {
            if (firstDifference(best.candidate, candidate, words) < 0) {
                agreeing.add(candidate);
            }
        }
        // Where the language is plain, its own code page is the one to announce.
        for (Score score : scores) {
            if (score.candidate.equals(agreeing.get(0)) && score.bits() < best.bits() + LEAD_BITS) {
                return agreeing;
            }
        }
        agreeing.remove(best.candidate);
        agreeing.add(0, best.candidate);
        return agreeing;
    }

    /** The best first, and without the hopeless. */
    private List<Score> score(List<Candidate> candidates, List<Word> words) {
        List<Score> scores = new ArrayList<>();
        for (Candidate candidate : candidates) {
            Score score = new Score(candidate);
            score.credit(ofFirstFile.contains(candidate.charset()) ? FIRST_FILE_BITS : 0);
            score.credit(candidate.isUtf8() && words.stream().allMatch(Word::isUtf8) ? VALID_UTF8_BITS : 0);
            scores.add(score);
        }
        for (int i = 0; i < words.size(); i++) {
            Word word = words.get(i);
            Score leader = scores.get(0);
            for (Score score : scores) {
                String text = Score.read(score.candidate, word);
                score.add(word, text);
                score.credit(word.line() <= LAST_HEADER_LINE && i < 16 && columns.spell(text) ? HEADING_BITS : 0);
                leader = score.bits() < leader.bits() ? score : leader;
            }
            // One word may be damaged.
            if (i > 0) {
                dropHopeless(scores, leader, words.subList(0, i + 1));
            }
        }
        scores.sort((one, other) -> Double.compare(one.bits(), other.bits()));
        return scores;
    }

    private static void dropHopeless(List<Score> scores, Score leader, List<Word> words) {
        double limit = leader.bits() + HOPELESS_BITS;
        for (int i = scores.size() - 1; i >= 0; i--) {
            Score score = scores.get(i);
            if (score.bits() > limit && firstDifference(leader.candidate, score.candidate, words) >= 0) {
                scores.remove(i);
            }
        }
    }

    /**
     * The words on which two agree show the language, but a foreign name among them can mislead. So the winner must
     * also hold its own on the words where they differ.
     */
    private static boolean beats(Score best, Score other, List<Word> words) {
        if (best.candidate.isUtf8()
                && other.candidate.isSingleByte()
                && words.stream().allMatch(Word::isUtf8)) {
            return true; // Unlike ideographs, the letters of a code page hardly ever make valid UTF-8.
        }
        double lead = best.credit() - other.credit();
        boolean close = true;
        for (int i = 0; i < words.size(); i++) {
            String text = Score.read(best.candidate, words.get(i));
            String otherText = Score.read(other.candidate, words.get(i));
            if (!text.equals(otherText)) {
                lead += other.bitsOfWord(i) - best.bitsOfWord(i);
                close &= areClose(text, otherText);
            }
        }
        return lead > -FOREIGN_NAME_BITS
                && other.bits() - best.bits() >= neededLead(best.candidate, other.candidate, close);
    }

    private static double neededLead(Candidate best, Candidate other, boolean close) {
        if (close) {
            // Western lists hold names from so many languages that a poor fit says less about them.
            return CLOSE_LEAD_BITS + (other.bits() == 0 ? 2 : 0);
        }
        return best.isSingleByte() ? LEAD_BITS : IDEOGRAPHS_LEAD_BITS;
    }

    private static boolean areClose(String text, String other) {
        if (isLatin(text)) {
            return isLatin(other) || text.length() == 1;
        }
        int sharedCount = 0;
        for (int i = 0; i < Math.min(text.length(), other.length()); i++) {
            sharedCount += text.charAt(i) > 0x7F && text.charAt(i) == other.charAt(i) ? 1 : 0;
        }
        return sharedCount > text.length() / 2;
    }

    private static boolean isLatin(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > 'ž' && (text.charAt(i) < '\u2000' || text.charAt(i) > '™')) {
                return false;
            }
        }
        return true;
    }

    private static double randomBits(List<Word> words) {
        double bits = RANDOM_FILE_BITS;
        for (Word word : words) {
            for (byte value : word.bytes()) {
                bits += value < 0 ? RANDOM_BYTE_BITS : Language.asciiBits(value);
            }
        }
        return bits;
    }

    /** The index of a word, or -1. */
    private static int firstDifference(Candidate one, Candidate other, List<Word> words) {
        for (int i = 0; i < words.size() && !one.equals(other); i++) {
            if (!one.read(words.get(i).bytes()).equals(other.read(words.get(i).bytes()))) {
                return i;
            }
        }
        return -1;
    }

    private static EncodingDoubt ambiguous(List<Score> scores, List<Score> rivals, List<Word> words) {
        Score best = scores.get(0);
        Word word = words.get(firstDifference(best.candidate, rivals.get(0).candidate, words));
        List<Score> shown = new ArrayList<>(rivals);
        shown.add(0, best);
        // Where the scores are this unsure, the right reading may be a little further behind.
        scores.stream().filter(score -> score.bits() < best.bits() + LEAD_BITS).forEach(shown::add);
        return new EncodingDoubt(
                word.line(),
                "the text is not plainly UTF-8, and fits more than one encoding; name the right one: "
                        + readings(shown, word, words));
    }

    private static EncodingDoubt unknown(List<Score> scores, List<Word> words) {
        Word word = words.get(scores.get(0).worstWord(words));
        return new EncodingDoubt(
                word.line(),
                "the text is not UTF-8, and its encoding cannot be detected reliably; name it with --encoding. It reads "
                        + readings(scores.subList(0, Math.min(3, scores.size())), word, words)
                        + "; --encoding UTF-8 rejects the rows with bad bytes");
    }

    /** Of encodings that agree on all the words, only the likeliest is shown. */
    private static String readings(List<Score> scores, Word word, List<Word> words) {
        StringJoiner readings = new StringJoiner(", ");
        List<Candidate> shown = new ArrayList<>();
        for (Score score : scores) {
            if (shown.size() < MAX_READINGS_SHOWN
                    && shown.stream().allMatch(other -> firstDifference(other, score.candidate, words) >= 0)) {
                shown.add(score.candidate);
                readings.add(reading(score.candidate, word));
            }
        }
        return readings.toString();
    }

    static String reading(Candidate candidate, Word word) {
        StringBuilder text = new StringBuilder();
        Score.read(candidate, word)
                .codePoints()
                .limit(MAX_CHARACTERS_SHOWN)
                .forEach(unit -> text.appendCodePoint(Character.isISOControl(unit) ? '\uFFFD' : unit));
        return "'" + text + "' with --encoding " + CharsetNames.label(candidate.charset());
    }
}
