package io.paraload.format.internal.mixed;

import io.paraload.format.Column;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.format.ServerInput;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the load's columns in their order, from a record of one part and from its file's tag. For one thread. */
final class PartDecoder implements RowDecoder {
    private final RowDecoder fields;
    private final RowDecoder others;
    /** For each column: its index among the record's values, or the complement of its index among the others. */
    private final int[] sources;

    private final int ownCount;
    /** Whether the record's values are the first columns, so that they need not be kept. */
    private final boolean leads;

    private final RecordedRow own;
    private final RecordedRow supplied;
    private final int[] oneColumn = new int[1];
    private final RowWriter[] oneWriter = new RowWriter[1];

    private byte[] line = new byte[0];
    private boolean isLineGood;

    PartDecoder(Part part, List<Column> columns, ServerInput server, boolean asText) {
        List<Integer> rest = Stream.concat(
                        part.supplied().stream(),
                        IntStream.range(0, columns.size())
                                .boxed()
                                .filter(place -> !part.own().contains(place)))
                .distinct()
                .toList();
        this.ownCount = part.own().size();
        this.fields = part.layout().newDecoder(part.ownOf(columns), server, asText);
        this.others =
                part.tagFormat().newDecoder(rest.stream().map(columns::get).toList(), server, asText);
        this.sources = new int[columns.size()];
        IntStream.range(0, ownCount).forEach(index -> sources[part.own().get(index)] = index);
        IntStream.range(0, rest.size()).forEach(index -> sources[rest.get(index)] = ~index);
        this.leads = IntStream.range(0, ownCount).allMatch(place -> sources[place] == place);
        this.own = new RecordedRow(leads ? 0 : ownCount);
        this.supplied = new RecordedRow(rest.size());
    }

    /** Converts the values of a tag once, for all the records that follow. */
    void supply(byte[] bytes, int tagStart, int tagEnd) {
        line = Arrays.copyOfRange(bytes, tagStart + Tag.HEADER_BYTES, tagEnd);
        supplied.clear();
        isLineGood = others.decode(line, 0, line.length, supplied);
    }

    @Override
    public boolean decode(byte[] bytes, int start, int end, RowWriter out) {
        own.clear();
        if (!isLineGood || !fields.decode(bytes, start, end, leads ? out : own)) {
            return false;
        }
        for (int place = leads ? ownCount : 0; place < sources.length; place++) {
            int source = sources[place];
            if (source < 0) {
                supplied.replay(~source, out);
            } else {
                own.replay(source, out);
            }
        }
        return true;
    }

    /** One by one, since the record may have them in another order. */
    @Override
    public boolean decodeColumns(byte[] bytes, int start, int end, int[] columnIndexes, RowWriter[] outs) {
        boolean good = isLineGood;
        for (int i = 0; good && i < columnIndexes.length; i++) {
            int source = sources[columnIndexes[i]];
            if (source < 0) {
                supplied.replay(~source, outs[i]);
            } else {
                oneColumn[0] = source;
                oneWriter[0] = outs[i];
                good = fields.decodeColumns(bytes, start, end, oneColumn, oneWriter);
            }
        }
        return good;
    }

    @Override
    public RowFault explain(byte[] bytes, int start, int end) {
        return isLineGood ? fields.explain(bytes, start, end) : others.explain(line, 0, line.length);
    }

    @Override
    public String show(byte[] bytes, int start, int end, int columnIndex) {
        int source = sources[columnIndex];
        return source < 0 ? others.show(line, 0, line.length, ~source) : fields.show(bytes, start, end, source);
    }

    @Override
    public boolean isBlank(byte[] bytes, int start, int end) {
        return fields.isBlank(bytes, start, end);
    }
}
