package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextDecoder;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.Arrays;
import java.util.List;

/** The {@link ValueKinds} of each field of delimited files. For any thread. */
final class FieldKinds {
    private final int[] kinds;
    private final CsvOptions options;
    private final char separator;
    private boolean allEndInSeparator = true;

    FieldKinds(int fieldCount, char separator, CsvOptions options) {
        this.separator = separator;
        this.kinds = new int[fieldCount];
        this.options = options;
    }

    /**
     * An empty string is text. But a writer that puts even numbers in quotes writes null as {@code ""} too, so it does not
     * count where the column's other values all have quotes.
     */
    synchronized List<Integer> all() {
        int both = ValueKinds.EMPTY_STRING | ValueKinds.BARE;
        return Arrays.stream(kinds)
                .map(seen -> (seen & both) == both ? seen & ~ValueKinds.BARE : seen & ~both)
                .boxed()
                .toList();
    }

    synchronized boolean allEndInSeparator() {
        return allEndInSeparator;
    }

    /** {@code usual} knows the records that are no rows. */
    RecordScreen newScreen(RecordScreen usual, TextFormat format, TextDecoder decoder) {
        return new Screen(usual, format, decoder);
    }

    private final class Screen implements RecordScreen, TextDecoder.Visitor {
        private final RecordScreen usual;
        private final Syntax syntax;
        private final TextDecoder decoder;
        private final ValueKinds values = new ValueKinds(options.dateOrder());
        private final UsualRows usualRows;
        private final boolean hasEmptyStrings;

        /** With those of the chunk at hand, which may yet be split anew. */
        private final int[] seen = new int[kinds.length];

        /** No further value can change the type of a column that has text. */
        private final boolean[] open = new boolean[kinds.length];

        private byte[] record = new byte[0];
        private boolean hasNews;
        private boolean endInSeparator;

        Screen(RecordScreen usual, TextFormat format, TextDecoder decoder) {
            this.usual = usual;
            this.syntax = format.syntax();
            this.decoder = decoder;
            this.usualRows = new UsualRows(format, values, seen);
            this.hasEmptyStrings = !TextOptions.nullWordsOf(options).contains("");
        }

        @Override
        public void beginChunk(byte[] bytes, int length) {
            endInSeparator = true;
            synchronized (FieldKinds.this) {
                System.arraycopy(kinds, 0, seen, 0, seen.length);
            }
            noteNews();
        }

        private void noteNews() {
            for (int field = 0; field < open.length; field++) {
                open[field] = (seen[field] & ValueKinds.TEXT) == 0;
            }
            usualRows.update();
            hasNews = false;
        }

        @Override
        public Verdict judge(byte[] bytes, int start, int end, int lineCount) {
            Verdict verdict = usual.judge(bytes, start, end, lineCount);
            if (verdict == Verdict.ROW) {
                int contentEnd = syntax.contentEnd(bytes, start, end);
                if (!usualRows.has(bytes, start, contentEnd)) {
                    visit(bytes, start, end);
                }
                endInSeparator &= contentEnd > start && bytes[contentEnd - 1] == separator;
            }
            return verdict == Verdict.FATAL ? verdict : Verdict.SKIPPED;
        }

        private void visit(byte[] bytes, int start, int end) {
            record = bytes;
            decoder.visit(bytes, start, end, open, this);
            if (hasNews) {
                noteNews();
            }
        }

        @Override
        @SuppressWarnings("ReferenceEquality") // A value that has been copied has escapes, or is not ASCII.
        public void accept(int field, byte[] bytes, int start, int end) {
            boolean isQuoted =
                    bytes == record && start > 0 && syntax.quote() != Syntax.NONE && bytes[start - 1] == syntax.quote();
            boolean isString = hasEmptyStrings && (isQuoted || syntax.format().hasBackslashEscapes());
            int kind = start == end
                    ? (isString ? ValueKinds.EMPTY_STRING : 0)
                    : values.of(bytes, start, end) | (isQuoted ? 0 : ValueKinds.BARE);
            hasNews |= (kind & ~seen[field]) != 0;
            seen[field] |= kind;
        }

        @Override
        public void endChunk() {
            synchronized (FieldKinds.this) {
                Arrays.setAll(kinds, field -> kinds[field] | seen[field]);
                allEndInSeparator &= endInSeparator;
            }
        }

        @Override
        public String reasonFor(Verdict verdict) {
            return usual.reasonFor(verdict);
        }
    }
}
