package io.paraload.coordinator.internal.charset;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.paraload.coordinator.internal.charset.Words.Word;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The encodings that one file may be in. All of them give the same text for what has been read, so any can decode it.
 * The thread that reads the file narrows them; any thread may ask.
 */
public final class Choice {
    /** With fewer bytes beyond ASCII in different words, they may all be strays in a file of UTF-8. */
    private static final int AMPLE_BYTES = 64;

    /** How much better a word must read as UTF-8 to contradict the choice. It grows with the evidence. */
    private static final double LEAST_UTF8_LEAD_BITS = 2;

    private static final double MORE_UTF8_LEAD_BITS = 8;
    /** Among millions of words in two-byte characters, many are valid UTF-8 by chance. */
    private static final double MORE_UTF8_LEAD_OVER_PAIRS_BITS = 26;

    private final @Nullable Judge judge;
    private final boolean needsChecking;
    private final Set<String> notUtf8 = new HashSet<>();
    private int notUtf8Bytes;
    private long firstLineNotUtf8;
    private List<Candidate> candidates;
    private List<Word> judged;
    private volatile List<Charset> charsets;

    private Choice(@Nullable Judge judge, List<Candidate> candidates, List<Word> judged, List<Charset> charsets) {
        this.judge = judge;
        this.candidates = candidates;
        this.judged = judged;
        this.charsets = charsets;
        for (Word word : judged) {
            weigh(word);
        }
        this.needsChecking = judge != null
                && (charsets.size() > 1
                        || notUtf8Bytes < AMPLE_BYTES
                        || CharsetNames.own(charsets.get(0)).isEmpty());
    }

    /** One that nothing will change. */
    public static Choice of(Charset charset) {
        return new Choice(null, List.of(), List.of(), List.of(charset));
    }

    static Choice among(Judge judge, List<Candidate> candidates, List<Word> judged) {
        return new Choice(judge, candidates, judged, charsetsOf(candidates));
    }

    /** For a file that has shown only ASCII. */
    static Choice open(Judge judge, List<Candidate> candidates, Charset meanwhile) {
        List<Charset> charsets = new ArrayList<>(charsetsOf(candidates));
        charsets.remove(meanwhile);
        charsets.add(0, meanwhile);
        return new Choice(judge, candidates, List.of(), List.copyOf(charsets));
    }

    private static List<Charset> charsetsOf(List<Candidate> candidates) {
        List<Charset> charsets = new ArrayList<>();
        for (Candidate candidate : candidates) {
            charsets.add(candidate.charset());
        }
        return List.copyOf(charsets);
    }

    /** The likeliest. */
    public Charset charset() {
        return charsets.get(0);
    }

    public List<Charset> charsets() {
        return charsets;
    }

    /** Whether later text could change or contradict it. Ample Japanese is spared the check, to be read in parallel. */
    public boolean needsChecking() {
        return needsChecking;
    }

    /** The same bytes, each given out only once {@link #charset()} is right for it. */
    public InputStream check(InputStream text) {
        return new CheckedText(text, this);
    }

    /** Counts a word as evidence against UTF-8, if it is that. */
    synchronized void weigh(Word word) {
        if (notUtf8Bytes < AMPLE_BYTES && !word.isUtf8() && notUtf8.add(new String(word.bytes(), ISO_8859_1))) {
            firstLineNotUtf8 = firstLineNotUtf8 == 0 ? word.line() : firstLineNotUtf8;
            for (byte value : word.bytes()) {
                notUtf8Bytes += value < 0 ? 1 : 0;
            }
        }
    }

    synchronized boolean isSingleByte() {
        for (Candidate candidate : candidates) {
            if (!candidate.isSingleByte()) {
                return false;
            }
        }
        return true;
    }

    synchronized boolean agreesOn(byte[] word) {
        String text = candidates.get(0).read(word);
        for (Candidate candidate : candidates) {
            if (!candidate.read(word).equals(text)) {
                return false;
            }
        }
        return true;
    }

    /** The first of the later words is one on which the encodings differ. */
    synchronized void settle(List<Word> later) throws EncodingDoubt {
        if (judge == null) {
            throw new IllegalStateException(charsets + " was not detected");
        }
        List<Word> words = new ArrayList<>(judged);
        words.addAll(later);
        List<Candidate> left = new ArrayList<>(candidates);
        if (!later.get(0).isUtf8()) {
            left.remove(Utf8.CANDIDATE);
        }
        candidates = judge.choose(left, words);
        judged = words;
        charsets = charsetsOf(candidates);
        for (Word word : later) {
            weigh(word);
        }
    }

    /** Fails if a word that is valid UTF-8 is more likely that than chance. */
    synchronized void checkNotUtf8(Word word) throws EncodingDoubt {
        if (candidates.contains(Utf8.CANDIDATE)) {
            return;
        }
        Candidate chosen = candidates.get(0);
        double bits = Double.MAX_VALUE;
        for (Candidate candidate : candidates) {
            bits = Math.min(bits, candidate.bitsOf(word.bytes()));
        }
        double neededLead = LEAST_UTF8_LEAD_BITS
                + (chosen.isSingleByte() ? MORE_UTF8_LEAD_BITS : MORE_UTF8_LEAD_OVER_PAIRS_BITS)
                        * Math.min(1, notUtf8Bytes / (double) AMPLE_BYTES);
        if (bits - Utf8.CANDIDATE.bitsOf(word.bytes()) > neededLead) {
            throw new EncodingDoubt(
                    word.line(),
                    "the text is UTF-8 here" + (notUtf8.isEmpty() ? "" : ", but not in line " + firstLineNotUtf8)
                            + "; name the right encoding: "
                            + Judge.reading(Utf8.CANDIDATE, word) + ", which rejects the rows with bad bytes, or "
                            + Judge.reading(chosen, word));
        }
    }
}
