package io.paraload.format.internal.value;

import io.paraload.format.ColumnType;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import org.jspecify.annotations.Nullable;

/** A BINARY field holds the bytes themselves. A BLOB field holds the name of a file, which must not pass for them. */
final class BinaryConverter extends ValueConverter {
    private final boolean namesFile;
    private final int maxBytes;

    BinaryConverter(ColumnType type) {
        this.namesFile = type.kind() == TypeKind.BLOB;
        this.maxBytes = type.length();
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        if (namesFile) {
            return Fault.LOB_FILE;
        }
        if (end - start > maxBytes) {
            noteCut();
        }
        out.writeBytes(bytes, start, Math.min(end - start, maxBytes));
        return null;
    }
}
