package io.paraload.coordinator.internal.charset;

import io.paraload.coordinator.split.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/**
 * Passes bytes on unchanged, after holding each word against the choice of encoding. It reads in blocks of a fixed
 * size, so the outcome does not depend on how the bytes arrive or are asked for.
 */
final class CheckedText extends BulkInputStream {
    /** What is read beyond a word, to settle the encoding if that word calls for it. */
    private static final int LOOKAHEAD_BYTES = 64 << 10;

    private static final int BLOCK_BYTES = 256 << 10;
    /** Of each block. To weigh them all would slow a file that only repeats a few. */
    private static final int WEIGHED_WORDS = 64;

    private final InputStream source;
    private final Choice choice;
    private final byte[] buffer = new byte[BLOCK_BYTES + LOOKAHEAD_BYTES + Words.MAX_RUN_BYTES];
    /** The bytes that mean the same in all the encodings left, where those take one for each character. */
    private final boolean[] agreed = new boolean[256];

    private int position;
    private int checked;
    private int limit;
    private long line = 1;
    private boolean ended;

    CheckedText(InputStream source, Choice choice) {
        this.source = source;
        this.choice = choice;
        Arrays.fill(agreed, 0, 0x80, true);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        if (position == checked && !ended) {
            refill();
        }
        int count = Math.min(length, checked - position);
        System.arraycopy(buffer, position, bytes, offset, count);
        position += count;
        return count == 0 && length > 0 ? -1 : count;
    }

    private void refill() throws IOException {
        System.arraycopy(buffer, checked, buffer, 0, limit - checked);
        limit -= checked;
        position = 0;
        checked = 0;
        limit += source.readNBytes(buffer, limit, buffer.length - limit);
        boolean last = limit < buffer.length;
        int stop = last ? limit : BLOCK_BYTES;
        Words words = new Words(buffer, 0, limit, line);
        for (int count = 0; words.next(stop); count++) {
            check(words);
            if (count < WEIGHED_WORDS) {
                choice.weigh(words.word());
            }
        }
        checked = last ? limit : words.leadingLetters(stop);
        line = words.lineAt(checked);
        ended = last;
    }

    private void check(Words words) throws EncodingDoubt {
        int start = words.start();
        int end = words.end();
        if (Utf8.isWellFormed(buffer, start, end)) {
            choice.checkNotUtf8(words.word());
        }
        if (choice.charsets().size() > 1 && !isAgreed(start, end)) {
            if (!choice.agreesOn(Arrays.copyOfRange(buffer, start, end))) {
                choice.settle(new Words(buffer, start, limit, words.lineAt(start))
                        .distinct(Math.min(limit, start + LOOKAHEAD_BYTES), Integer.MAX_VALUE));
            } else if (choice.isSingleByte()) {
                for (int i = start; i < end; i++) {
                    agreed[buffer[i] & 0xFF] = true;
                }
            }
        }
    }

    private boolean isAgreed(int start, int end) {
        for (int i = start; i < end; i++) {
            if (!agreed[buffer[i] & 0xFF]) {
                return false;
            }
        }
        return true;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
