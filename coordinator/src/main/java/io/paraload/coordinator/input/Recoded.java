package io.paraload.coordinator.input;

import io.paraload.coordinator.internal.charset.CharsetNames;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;
import java.util.function.Supplier;

/** A text in another encoding. It stops at the first byte that it cannot carry over. */
public final class Recoded extends BlockStream {
    private static final int BLOCK_BYTES = 64 << 10;

    private final Supplier<Charset> from;
    private final String option;
    private final CharsetEncoder encoder;
    private final ByteBuffer undecoded = ByteBuffer.allocate(BLOCK_BYTES);
    private final CharBuffer characters = CharBuffer.allocate(BLOCK_BYTES);
    private final ByteBuffer encoded = ByteBuffer.allocate(4 * BLOCK_BYTES).limit(0);
    private CharsetDecoder decoder;
    private long line = 1;
    private char previous;
    private boolean ended;

    public Recoded(InputStream source, Charset from, Charset to) {
        this(source, () -> from, to, "");
    }

    /** The encoding may change to one that reads the earlier bytes the same. */
    Recoded(InputStream source, Supplier<Charset> from, Charset to, String option) {
        super(source);
        this.from = from;
        this.option = option;
        this.decoder = from.get().newDecoder();
        this.encoder = to.newEncoder();
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        while (!encoded.hasRemaining() && !ended) {
            refill();
        }
        int count = Math.min(length, encoded.remaining());
        encoded.get(bytes, offset, count);
        return count == 0 && length > 0 ? -1 : count;
    }

    private void refill() throws IOException {
        int count = source.read(undecoded.array(), undecoded.position(), undecoded.remaining());
        ended = count < 0;
        if (!from.get().equals(decoder.charset())) {
            decoder = from.get().newDecoder();
        }
        undecoded.limit(undecoded.position() + Math.max(0, count)).position(0);
        CoderResult decoding = decoder.decode(undecoded, characters.clear(), ended);
        undecoded.compact();
        CoderResult encoding = encoder.encode(characters.flip(), encoded.clear(), ended);
        encoded.flip();
        char[] done = characters.array();
        int doneCount = characters.position();
        for (int i = 0; i < doneCount; i++) {
            if (done[i] <= '\r') {
                line += done[i] == '\r' || (done[i] == '\n' && (i > 0 ? done[i - 1] : previous) != '\r') ? 1 : 0;
            }
        }
        previous = doneCount > 0 ? done[doneCount - 1] : previous;
        if (encoding.isError() || characters.hasRemaining()) {
            throw new IOException("line " + line + " has a character that " + encoder.charset()
                    + ", the encoding of the first file, lacks; load this file by itself");
        }
        if (decoding.isError()) {
            throw new IOException("line " + line + " has bytes that are not " + CharsetNames.label(decoder.charset())
                    + " text; fix them, or name another encoding" + option);
        }
    }
}
