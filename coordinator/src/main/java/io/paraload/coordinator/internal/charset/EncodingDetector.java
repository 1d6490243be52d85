package io.paraload.coordinator.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.internal.charset.Words.Word;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;

/** Tells the encoding of a text in which ASCII is itself: a pure function of its first bytes and the column names. */
public final class EncodingDetector {
    /** Most files are clear after so many words, and the rest of the sample is then only checked. */
    private static final int FIRST_WORDS = 2000;
    /** So many characters are not valid UTF-8 by chance. */
    private static final int SURE_CHARACTERS = 12;

    private EncodingDetector() {}

    /**
     * Refuses if two readings fit, or none.
     *
     * @param whole whether the head is all of the file
     * @param ofFirstFile what the first file of the load may be in, if this is a later one and that is not Unicode
     */
    public static Choice detect(byte[] head, boolean whole, List<String> columnNames, List<Charset> ofFirstFile)
            throws EncodingDoubt {
        try {
            return detect(wordsOf(head, whole, FIRST_WORDS), columnNames, ofFirstFile);
        } catch (EncodingDoubt early) {
            return detect(wordsOf(head, whole, Integer.MAX_VALUE), columnNames, ofFirstFile);
        }
    }

    private static List<Word> wordsOf(byte[] head, boolean whole, int maxCount) {
        int limit = head.length;
        // The sample may end within a character.
        while (!whole && limit > Math.max(0, head.length - Words.MAX_RUN_BYTES) && (head[limit - 1] & 0xFF) >= '0') {
            limit--;
        }
        return new Words(head, 0, limit, 1).distinct(limit, maxCount);
    }

    private static Choice detect(List<Word> words, List<String> columnNames, List<Charset> ofFirstFile)
            throws EncodingDoubt {
        if (words.isEmpty() && !ofFirstFile.isEmpty()) {
            return Choice.open(new Judge(List.of(), ofFirstFile), withUtf8(), ofFirstFile.get(0));
        }
        int good = 0;
        int bad = 0;
        boolean odd = false;
        boolean anyValid = false;
        for (Word word : words) {
            String text = new String(word.bytes(), UTF_8);
            boolean valid = word.isUtf8();
            anyValid |= valid;
            odd |= Utf8.isOdd(text);
            for (int i = 0; i < text.length(); i++) {
                boolean damaged = !valid && text.charAt(i) == '\uFFFD';
                bad += damaged ? 1 : 0;
                good += !damaged && text.charAt(i) > 0x7F ? 1 : 0;
            }
        }
        // A few bad bytes among good characters are damage, and their rows are rejected.
        if ((bad == 0 && !odd) || (good >= SURE_CHARACTERS && good >= 3 * bad)) {
            return Choice.of(UTF_8);
        }
        Judge judge = new Judge(columnNames, ofFirstFile);
        List<Candidate> chosen = judge.choose(anyValid || good >= 2 * bad ? withUtf8() : Candidates.ALL, words);
        return chosen.get(0).isUtf8() ? Choice.of(UTF_8) : Choice.among(judge, chosen, words);
    }

    private static List<Candidate> withUtf8() {
        List<Candidate> all = new ArrayList<>(Candidates.ALL);
        all.add(Utf8.CANDIDATE);
        return all;
    }
}
