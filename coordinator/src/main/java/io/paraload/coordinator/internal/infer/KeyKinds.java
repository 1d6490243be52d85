package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.format.DateOrder;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.text.JsonScanner;
import io.paraload.format.internal.textfile.JsonKeys;
import io.paraload.format.internal.textfile.JsonLine;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The keys of a file of JSON Lines, in the order in which they first appear, and the {@link ValueKinds} of each. For any thread. */
final class KeyKinds {
    /** So that a file whose keys are data cannot fill the memory. */
    private static final int MAX_KEY_CHARACTERS = 1000;

    private final Map<String, Integer> kinds = new LinkedHashMap<>();
    private final DateOrder dateOrder;

    KeyKinds(DateOrder dateOrder) {
        this.dateOrder = dateOrder;
    }

    synchronized Map<String, Integer> all() {
        return new LinkedHashMap<>(kinds);
    }

    RecordScreen newScreen(TextEncoding encoding) {
        return new Screen(new JsonLine(encoding));
    }

    private final class Screen implements RecordScreen {
        private final JsonLine line;
        private final JsonKeys keys = new JsonKeys(List.of());
        private final ValueKinds values = new ValueKinds(dateOrder);
        private final Map<String, int[]> ofChunk = new LinkedHashMap<>();
        private boolean isFull;

        Screen(JsonLine line) {
            this.line = line;
        }

        @Override
        public void beginChunk(byte[] bytes, int length) {
            ofChunk.clear();
            synchronized (KeyKinds.this) {
                isFull = kinds.size() > TableInference.MAX_COLUMNS;
            }
        }

        @Override
        public Verdict judge(byte[] bytes, int start, int end, int lineCount) {
            boolean opens = line.open(bytes, start, end);
            JsonScanner member = line.members();
            while (opens && member.next()) {
                String key = keys.of(member, line.bytes()).name();
                if (isFull || ofChunk.size() > TableInference.MAX_COLUMNS || key.length() > MAX_KEY_CHARACTERS) {
                    return Verdict.FATAL;
                }
                ofChunk.computeIfAbsent(key, name -> new int[1])[0] |=
                        kindOf(line.bytes(), member.valueStart(), member.valueEnd());
            }
            return Verdict.SKIPPED;
        }

        private int kindOf(byte[] bytes, int start, int end) {
            return switch (bytes[start]) {
                case 'n' -> 0;
                case '{', '[' -> ValueKinds.JSON_NESTED;
                case '"' ->
                    ValueKinds.JSON_STRING
                            | (end - start == 2 ? ValueKinds.TEXT : values.of(bytes, start + 1, end - 1));
                default -> {
                    int kind = values.of(bytes, start, end);
                    yield ValueKinds.JSON_SCALAR | (kind == ValueKinds.MAYBE_NUMBER ? ValueKinds.NUMERIC : kind);
                }
            };
        }

        @Override
        public void endChunk() {
            synchronized (KeyKinds.this) {
                ofChunk.forEach((key, found) -> kinds.merge(key, found[0], (one, other) -> one | other));
            }
        }

        @Override
        public String reasonFor(Verdict verdict) {
            return "the objects have more than " + TableInference.MAX_COLUMNS + " different keys, or one of over "
                    + MAX_KEY_CHARACTERS + " characters; load each line into a table with one jsonb column";
        }
    }
}
