package io.paraload.format.internal.textfile;

import io.paraload.format.CsvFormat;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.JsonScanner;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the field of each key by its bytes, and works that out only when it first sees a spelling. For one thread. */
public final class JsonKeys {
    /** Further spellings, which only a file that uses keys as data has, are worked out each time. */
    private static final int MAX_KEPT = 4096;

    private static final int MAX_KEPT_BYTES = 256;

    /** One spelling of a key. */
    public static final class Key {
        private final byte[] written;
        private final String name;
        private final int field;

        private Key(byte[] written, String name, int field) {
            this.written = written;
            this.name = name;
            this.field = field;
        }

        public String name() {
            return name;
        }

        /** Its place in the format, or {@link ColumnNames#NONE} if it is ignored. */
        public int field() {
            return field;
        }
    }

    private final Set<String> ignored;
    private final ColumnNames names;
    private final @Nullable Key[] table = new Key[2 * MAX_KEPT];
    private int keptCount;

    public JsonKeys(List<FieldFormat> fields) {
        this.ignored = fields.stream()
                .filter(field -> field.use() == CsvFormat.Use.IGNORED)
                .map(FieldFormat::key)
                .collect(Collectors.toSet());
        this.names = new ColumnNames(fields.stream()
                .map(field -> field.use() == CsvFormat.Use.IGNORED ? "" : field.key())
                .toList());
    }

    /** That of the scanner's member, in the text that it was opened on. */
    public Key of(JsonScanner member, byte[] bytes) {
        int start = member.keyStart();
        int end = member.keyEnd();
        int slot = hash(bytes, start, end) & (table.length - 1);
        for (Key key = table[slot]; key != null; key = table[slot]) {
            if (Arrays.equals(bytes, start, end, key.written, 0, key.written.length)) {
                return key;
            }
            slot = (slot + 1) & (table.length - 1);
        }
        String name = member.key();
        Key key = new Key(
                Arrays.copyOfRange(bytes, start, end),
                name,
                ignored.contains(name) ? ColumnNames.NONE : names.placeOfKey(name));
        if (keptCount < MAX_KEPT && end - start <= MAX_KEPT_BYTES) {
            table[slot] = key;
            keptCount++;
        }
        return key;
    }

    private static int hash(byte[] bytes, int start, int end) {
        long hash = 0;
        for (int i = start; i < end; i += Long.BYTES) {
            hash = (hash ^ (Bytes.word(bytes, i) << (Byte.SIZE * Math.max(0, i + Long.BYTES - end))))
                    * 0x9E3779B97F4A7C15L;
            hash ^= hash >>> Integer.SIZE;
        }
        return (int) ((hash * 0x9E3779B97F4A7C15L) >>> Integer.SIZE);
    }
}
