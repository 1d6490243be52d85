package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.format.DateOrder;
import io.paraload.format.RecordScanner;
import io.paraload.format.internal.textfile.TextDecoder;
import java.util.Arrays;
import java.util.List;

/** The {@link ValueKinds} of each field of a delimited file. For any thread. */
final class FieldKinds {
    private final int[] kinds;
    private final DateOrder dateOrder;
    private final char separator;
    private boolean allEndInSeparator = true;

    FieldKinds(int fieldCount, char separator, DateOrder dateOrder) {
        this.separator = separator;
        this.kinds = new int[fieldCount];
        this.dateOrder = dateOrder;
    }

    synchronized List<Integer> all() {
        return Arrays.stream(kinds).boxed().toList();
    }

    synchronized boolean allEndInSeparator() {
        return allEndInSeparator;
    }

    /** {@code usual} knows the records that are no rows. */
    RecordScreen newScreen(RecordScreen usual, TextDecoder decoder) {
        return new Screen(usual, decoder);
    }

    private final class Screen implements RecordScreen, TextDecoder.Visitor {
        private final RecordScreen usual;
        private final TextDecoder decoder;
        private final ValueKinds values = new ValueKinds(dateOrder);
        private final int[] ofChunk = new int[kinds.length];

        /** No further value can change the type of a column that has text. */
        private final boolean[] open = new boolean[kinds.length];

        private boolean endInSeparator;

        Screen(RecordScreen usual, TextDecoder decoder) {
            this.usual = usual;
            this.decoder = decoder;
        }

        @Override
        public void beginChunk(byte[] bytes, int length) {
            Arrays.fill(ofChunk, 0);
            endInSeparator = true;
            synchronized (FieldKinds.this) {
                for (int field = 0; field < open.length; field++) {
                    open[field] = (kinds[field] & ValueKinds.TEXT) == 0;
                }
            }
        }

        @Override
        public Verdict judge(byte[] bytes, int start, int end, int lineCount) {
            Verdict verdict = usual.judge(bytes, start, end, lineCount);
            if (verdict == Verdict.ROW) {
                decoder.visit(bytes, start, end, open, this);
                int last = RecordScanner.contentEnd(bytes, start, end) - 1;
                endInSeparator &= last >= start && bytes[last] == separator;
            }
            return verdict == Verdict.FATAL ? verdict : Verdict.SKIPPED;
        }

        @Override
        public void accept(int field, byte[] bytes, int start, int end) {
            ofChunk[field] |= values.of(bytes, start, end);
        }

        @Override
        public void endChunk() {
            synchronized (FieldKinds.this) {
                Arrays.setAll(kinds, field -> kinds[field] | ofChunk[field]);
                allEndInSeparator &= endInSeparator;
            }
        }

        @Override
        public String reasonFor(Verdict verdict) {
            return usual.reasonFor(verdict);
        }
    }
}
