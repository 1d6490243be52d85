package io.paraload.coordinator.split;

import io.paraload.dictionary.table.IndexKey;
import io.paraload.format.RowDecoder;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.stream.Stream;

/** The last cluster key that each RDAREA has taken. For the thread whose turn it is. */
final class KeyOrder {
    private final IndexKey key;
    private final int[] columns;
    private final Charset charset;
    private final KeyValue[][] last;
    private final boolean[] begun;
    private KeyValue[] next;

    /** Text is ordered as in the input's encoding, in which it was sorted. */
    KeyOrder(IndexKey key, int rdareaCount, Charset charset) {
        this.key = key;
        this.charset = charset;
        this.columns =
                key.parts().stream().mapToInt(IndexKey.Part::column).sorted().toArray();
        this.last = Stream.generate(this::newKey).limit(rdareaCount).toArray(KeyValue[][]::new);
        this.begun = new boolean[rdareaCount];
        this.next = newKey();
    }

    private KeyValue[] newKey() {
        return Stream.generate(() -> KeyValue.orderedIn(charset))
                .limit(columns.length)
                .toArray(KeyValue[]::new);
    }

    enum Verdict {
        TAKEN,
        OUT_OF_ORDER,
        DUPLICATE
    }

    /** Takes a good row, unless its key comes before the last, or is unique and equals it. */
    Verdict offer(RowDecoder decoder, byte[] bytes, int start, int end, int rdarea) {
        decoder.decodeColumns(bytes, start, end, columns, next);
        int order = 0;
        for (int i = 0; begun[rdarea] && order == 0 && i < columns.length; i++) {
            IndexKey.Part part = key.parts().get(i);
            int place = Arrays.binarySearch(columns, part.column());
            order = part.descending()
                    ? last[rdarea][place].compareTo(next[place])
                    : next[place].compareTo(last[rdarea][place]);
        }
        if (order < 0) {
            return Verdict.OUT_OF_ORDER;
        }
        if (order == 0 && begun[rdarea] && key.unique()) {
            return Verdict.DUPLICATE;
        }
        KeyValue[] spare = last[rdarea];
        last[rdarea] = next;
        next = spare;
        begun[rdarea] = true;
        return Verdict.TAKEN;
    }

    int[] columns() {
        return columns.clone();
    }
}
