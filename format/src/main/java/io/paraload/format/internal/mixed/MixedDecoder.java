package io.paraload.format.internal.mixed;

import io.paraload.format.Column;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.format.ServerInput;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads records that begin with a {@link Tag}. They come file by file, so it keeps only the last part's decoder. For one thread. */
public final class MixedDecoder implements RowDecoder {
    private final List<Part> parts;
    private final List<Column> columns;
    private final ServerInput server;
    private final boolean asText;

    private byte[] tag = new byte[0];
    private @Nullable PartDecoder current;

    public MixedDecoder(List<Part> parts, List<Column> columns, ServerInput server, boolean asText) {
        this.parts = parts;
        this.columns = columns;
        this.server = server;
        this.asText = asText;
    }

    /** After this, {@code tag} is the record's. */
    private PartDecoder decoderOf(byte[] bytes, int start) {
        PartDecoder last = current;
        int tagEnd = Tag.endOf(bytes, start);
        return last != null && Arrays.equals(bytes, start, tagEnd, tag, 0, tag.length)
                ? last
                : change(bytes, start, tagEnd);
    }

    private PartDecoder change(byte[] bytes, int start, int tagEnd) {
        int part = Tag.partOf(bytes, start);
        PartDecoder next = current != null && part == Tag.partOf(tag, 0)
                ? current
                : new PartDecoder(parts.get(part), columns, server, asText);
        current = null; // In case the server cannot be asked about a value.
        next.supply(bytes, start, tagEnd);
        tag = Arrays.copyOfRange(bytes, start, tagEnd);
        current = next;
        return next;
    }

    @Override
    public boolean decode(byte[] bytes, int start, int end, RowWriter out) {
        return decoderOf(bytes, start).decode(bytes, start + tag.length, end, out);
    }

    @Override
    public boolean decodeColumns(byte[] bytes, int start, int end, int[] columnIndexes, RowWriter[] outs) {
        return decoderOf(bytes, start).decodeColumns(bytes, start + tag.length, end, columnIndexes, outs);
    }

    @Override
    public RowFault explain(byte[] bytes, int start, int end) {
        return decoderOf(bytes, start).explain(bytes, start + tag.length, end);
    }

    @Override
    public String show(byte[] bytes, int start, int end, int columnIndex) {
        return decoderOf(bytes, start).show(bytes, start + tag.length, end, columnIndex);
    }

    @Override
    public ByteBuffer original(byte[] bytes, int start, int end) {
        int tagEnd = Tag.endOf(bytes, start);
        return ByteBuffer.wrap(bytes, tagEnd, end - tagEnd);
    }
}
