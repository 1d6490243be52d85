package io.paraload.coordinator.internal.charset;

import java.nio.charset.Charset;
import java.util.List;

/** An encoding that a file may be in. Not a record, since a record's first {@code equals} adds 30 ms to the start. */
final class Candidate {
    /** A language that is written in it, and how unusual that is. */
    record Use(Language language, double bits) {}

    private final Charset charset;
    private final double bits;
    private final List<Use> uses;

    Candidate(Charset charset, double bits, List<Use> uses) {
        this.charset = charset;
        this.bits = bits;
        this.uses = uses;
    }

    Charset charset() {
        return charset;
    }

    /** How unusual it is, before any text is seen. */
    double bits() {
        return bits;
    }

    List<Use> uses() {
        return uses;
    }

    boolean isSingleByte() {
        return uses.get(0).language() instanceof Alphabet;
    }

    boolean isUtf8() {
        return uses.get(0).language() instanceof Utf8;
    }

    String read(byte[] word) {
        return new String(word, charset);
    }

    /** In the language that suits it best. */
    double bitsOf(byte[] word) {
        char[] text = read(word).toCharArray();
        double least = Double.MAX_VALUE;
        for (Use use : uses) {
            least = Math.min(least, use.language().bits(word, text));
        }
        return least;
    }
}
