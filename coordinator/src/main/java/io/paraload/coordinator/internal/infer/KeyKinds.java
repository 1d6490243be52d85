package io.paraload.coordinator.internal.infer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.format.DateOrder;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.JsonScanner;
import io.paraload.format.internal.textfile.JsonKeys;
import io.paraload.format.internal.textfile.JsonLine;
import io.paraload.format.internal.textfile.SnakeCase;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The keys of files of JSON Lines, in the order in which they first appear, and the {@link ValueKinds} of each. For any thread. */
final class KeyKinds {
    /** So that a file whose keys are data cannot fill the memory. */
    private static final int MAX_KEY_CHARACTERS = 1000;

    private static final int TEXT_STRING = ValueKinds.JSON_STRING | ValueKinds.TEXT;

    private final Map<String, Integer> kinds = new LinkedHashMap<>();
    private final DateOrder dateOrder;
    private final byte[][] nullWords;

    /** Each key's name in snake case. */
    private final Map<String, String> names = new HashMap<>();

    /** For each such name, the key that has it in the file at hand. */
    private final Map<String, String> holders = new HashMap<>();

    private final Set<String> apart = new HashSet<>();
    private int currentFile;

    KeyKinds(CsvOptions options) {
        this.dateOrder = options.dateOrder();
        this.nullWords = TextOptions.nullWordsOf(options).stream()
                .map(word -> word.getBytes(UTF_8))
                .toArray(byte[][]::new);
    }

    /** Those that share a file with another key of the same name in snake case. In different files, such keys are one column. */
    synchronized Set<String> keysApart() {
        return new HashSet<>(apart);
    }

    /** In the order of the input. A key that is a name as it stands keeps it, and else the first does. */
    private void add(String key, int found, int fileIndex) {
        kinds.merge(key, found, (one, other) -> one | other);
        if (fileIndex != currentFile) {
            currentFile = fileIndex;
            holders.clear();
        }
        String name = names.computeIfAbsent(key, SnakeCase::nameFor);
        String holder = apart.contains(key) ? null : holders.putIfAbsent(name, key);
        if (holder != null && !holder.equals(key)) {
            apart.add(key.equals(name) ? holder : key);
            holders.put(name, key.equals(name) ? key : holder);
        }
    }

    synchronized Map<String, Integer> all() {
        return new LinkedHashMap<>(kinds);
    }

    RecordScreen newScreen(TextEncoding encoding, int fileIndex) {
        return new Screen(encoding, fileIndex);
    }

    private final class Screen implements RecordScreen {
        private final JsonLine line;
        private final int fileIndex;
        private final boolean isUtf8;
        private final JsonKeys keys = new JsonKeys(List.of());
        private final ValueKinds values = new ValueKinds(dateOrder);
        private final Map<String, int[]> ofChunk = new LinkedHashMap<>();

        /** That of the chunk's first line, and the kinds of its members. */
        private @Nullable LinePattern pattern;

        private final List<int[]> ofPattern = new ArrayList<>();
        private boolean isFirstLine;

        private boolean isFull;

        Screen(TextEncoding encoding, int fileIndex) {
            this.line = new JsonLine(encoding);
            this.fileIndex = fileIndex;
            this.isUtf8 = encoding == TextEncoding.UTF_8;
        }

        @Override
        public void beginChunk(byte[] bytes, int length) {
            ofChunk.clear();
            ofPattern.clear();
            pattern = null;
            isFirstLine = isUtf8;
            synchronized (KeyKinds.this) {
                isFull = kinds.size() > TableInference.MAX_COLUMNS;
            }
        }

        @Override
        public Verdict judge(byte[] bytes, int start, int end, int lineCount) {
            if (isUsual(bytes, start, end)) {
                return Verdict.SKIPPED;
            }
            boolean opens = line.open(bytes, start, end);
            JsonScanner member = line.members();
            while (opens && member.next()) {
                String key = keys.of(member, line.bytes()).name();
                if (isFull || ofChunk.size() > TableInference.MAX_COLUMNS || key.length() > MAX_KEY_CHARACTERS) {
                    return Verdict.FATAL;
                }
                int[] found = ofChunk.computeIfAbsent(key, name -> new int[1]);
                found[0] |= kindAt(found[0], line.bytes(), member.valueStart(), member.valueEnd());
                if (isFirstLine) {
                    ofPattern.add(found);
                }
            }
            if (isFirstLine) {
                pattern = LinePattern.of(line, bytes, start, end).orElse(null);
                isFirstLine = false;
            }
            return Verdict.SKIPPED;
        }

        /** Whether it has the first line's keys, and no new kind of value. */
        private boolean isUsual(byte[] bytes, int start, int end) {
            LinePattern usual = pattern;
            if (usual == null || !usual.match(bytes, start, end)) {
                return false;
            }
            for (int i = 0; i < ofPattern.size(); i++) {
                int seen = ofPattern.get(i)[0];
                if ((kindAt(seen, bytes, usual.start(i), usual.end(i)) & ~seen) != 0) {
                    return false;
                }
            }
            return true;
        }

        /** A further string cannot change a column that has strings of text. */
        private int kindAt(int seen, byte[] bytes, int start, int end) {
            return (seen & TEXT_STRING) == TEXT_STRING && bytes[start] == '"' ? 0 : kindOf(bytes, start, end);
        }

        private int kindOf(byte[] bytes, int start, int end) {
            return switch (bytes[start]) {
                case 'n' -> 0;
                case '{', '[' -> ValueKinds.JSON_NESTED;
                case '"' ->
                    Bytes.isOneOf(nullWords, bytes, start + 1, end - 1)
                            ? 0
                            : ValueKinds.JSON_STRING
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
                ofChunk.forEach((key, found) -> add(key, found[0], fileIndex));
            }
        }

        @Override
        public String reasonFor(Verdict verdict) {
            return "the objects have more than " + TableInference.MAX_COLUMNS + " different keys, or one of over "
                    + MAX_KEY_CHARACTERS + " characters; load each line into a table with one jsonb column";
        }
    }
}
