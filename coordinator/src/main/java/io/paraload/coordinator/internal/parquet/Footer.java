package io.paraload.coordinator.internal.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.paraload.format.internal.text.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.EncryptionAlgorithm;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;

/** What the end of a Parquet file says: its columns, and where their values lie. Statistics and indexes are not kept. */
public final class Footer {
    /** The library's own limit. */
    private static final int MAX_FOOTER_BYTES = 100 << 20;

    private static final int HEAP_SHARE = 4;
    private static final int MAGIC_BYTES = 4;
    private static final int TRAILER_BYTES = Integer.BYTES + MAGIC_BYTES;
    private static final int WINDOW_BYTES = 1 << 20;

    /** The values of one leaf column in one row group. */
    record Chunk(long start, long sizeBytes, long unpackedBytes, long valueCount, CompressionCodec codec) {}

    /** Has a chunk for each leaf. */
    record Group(long rowsBefore, long rowCount, List<Chunk> chunks) {}

    private final List<Field> columns;
    private final List<Group> groups;
    private final long dataEnd;

    private Footer(List<Field> columns, List<Group> groups, long dataEnd) {
        this.columns = columns;
        this.groups = groups;
        this.dataEnd = dataEnd;
    }

    public static Footer of(ParquetSource source) throws IOException {
        long end = source.sizeBytes() - TRAILER_BYTES;
        byte[] trailer = new byte[TRAILER_BYTES];
        if (end > MAGIC_BYTES) {
            source.read(end, trailer, 0, TRAILER_BYTES);
        }
        String magic = new String(trailer, Integer.BYTES, MAGIC_BYTES, ISO_8859_1);
        long length = Bytes.word(trailer, 0) & 0xFFFFFFFFL;
        if (magic.equals("PARE")) {
            throw Unreadable.encrypted();
        }
        if (!magic.equals("PAR1") || length > end - MAGIC_BYTES) {
            throw Unreadable.damaged("it does not end in a footer");
        }
        if (length > MAX_FOOTER_BYTES) {
            throw new Unreadable(
                    "its footer is longer than the limit of " + (MAX_FOOTER_BYTES >> 20) + " MiB",
                    "write it as several files, or with larger row groups");
        }
        if (length > Runtime.getRuntime().maxMemory() / HEAP_SHARE) {
            throw Unreadable.tooLarge("its footer needs");
        }
        return parse(new SourceStream(source, end - length, end, WINDOW_BYTES), end - length);
    }

    private static Footer parse(SourceStream stream, long dataEnd) throws IOException {
        Collector found = new Collector(dataEnd);
        try {
            Util.readFileMetaData(stream, found);
        } catch (UncheckedIOException refusal) {
            throw refusal.getCause();
        } catch (IOException | RuntimeException | StackOverflowError | OutOfMemoryError failure) {
            // A damaged length can ask for any amount of memory, and the request is all that fails.
            throw stream.explain("its footer cannot be read");
        }
        if (found.isEncrypted) {
            throw Unreadable.encrypted();
        }
        SchemaReader schema = new SchemaReader(found.schema);
        List<Field> columns = withDurations(schema.columns(), found.arrowSchema);
        // Some old writers leave the total at 0.
        if (!found.hasTotal || (found.statedRows != 0 && found.statedRows != found.rowsBefore)) {
            throw Unreadable.damaged(
                    "its row groups have " + found.rowsBefore + " rows, and its footer says " + found.statedRows);
        }
        if (found.groups.stream().anyMatch(group -> group.chunks().size() != schema.leafCount())) {
            throw Unreadable.damaged("a row group has other columns than the schema");
        }
        return new Footer(columns, found.groups, dataEnd);
    }

    private static List<Field> withDurations(List<Field> columns, String arrowSchema) throws Unreadable {
        if (arrowSchema.isEmpty()) {
            return columns;
        }
        List<Field> changed = new ArrayList<>(columns);
        ArrowDurations.in(arrowSchema, columns.size()).forEach((position, digits) -> {
            if (columns.get(position) instanceof Field.Leaf leaf) {
                changed.set(
                        position,
                        new Field.Leaf(
                                leaf.name(),
                                leaf.level(),
                                leaf.repetition(),
                                leaf.index(),
                                leaf.path(),
                                leaf.type().asDuration(digits)));
            }
        });
        return changed;
    }

    private static final class Collector extends Util.FileMetaDataConsumer {
        final List<Group> groups = new ArrayList<>();
        final long dataEnd;
        List<SchemaElement> schema = List.of();
        String arrowSchema = "";
        long statedRows;
        long rowsBefore;
        boolean hasTotal;
        boolean isEncrypted;

        Collector(long dataEnd) {
            this.dataEnd = dataEnd;
        }

        @Override
        public void setSchema(List<SchemaElement> elements) {
            schema = elements;
        }

        @Override
        public void setNumRows(long count) {
            statedRows = count;
            hasTotal = true;
        }

        @Override
        public void addRowGroup(RowGroup group) {
            if (group.getNum_rows() < 0) {
                throw new UncheckedIOException(Unreadable.damaged("a row group has a negative number of rows"));
            }
            if (group.getNum_rows() > 0) {
                groups.add(new Group(
                        rowsBefore,
                        group.getNum_rows(),
                        group.getColumns().stream().map(this::chunkOf).toList()));
                rowsBefore = Math.addExact(rowsBefore, group.getNum_rows());
            }
        }

        private Chunk chunkOf(ColumnChunk chunk) {
            if (chunk.isSetCrypto_metadata()) {
                throw new UncheckedIOException(Unreadable.encrypted());
            }
            ColumnMetaData column = chunk.getMeta_data();
            long dictionary = column.getDictionary_page_offset();
            long start = dictionary >= MAGIC_BYTES && dictionary < column.getData_page_offset()
                    ? dictionary
                    : column.getData_page_offset();
            long size = column.getTotal_compressed_size();
            if (start < MAGIC_BYTES || size < 0 || size > dataEnd - start) {
                throw new UncheckedIOException(
                        chunk.isSetFile_path() && !chunk.getFile_path().isEmpty()
                                ? new Unreadable("it only describes other Parquet files", "load those")
                                : Unreadable.damaged("a column lies outside the file"));
            }
            return new Chunk(
                    start,
                    size,
                    Math.max(size, Math.min(column.getTotal_uncompressed_size(), 1L << 40)),
                    column.getNum_values(),
                    column.getCodec());
        }

        @Override
        public void setEncryptionAlgorithm(EncryptionAlgorithm algorithm) {
            isEncrypted = true;
        }

        @Override
        public void setVersion(int version) {}

        @Override
        public void addKeyValueMetaData(KeyValue pair) {
            if (ArrowDurations.KEY.equals(pair.getKey()) && pair.isSetValue()) {
                arrowSchema = pair.getValue();
            }
        }

        @Override
        public void setCreatedBy(String writer) {}

        @Override
        public void setFooterSigningKeyMetadata(byte[] key) {}
    }

    List<Field> columns() {
        return columns;
    }

    /** Those that have rows. */
    List<Group> groups() {
        return groups;
    }

    long dataEnd() {
        return dataEnd;
    }

    public List<String> columnNames() {
        return columns.stream().map(Field::name).toList();
    }

    public long rowCount() {
        return groups.stream().mapToLong(Group::rowCount).sum();
    }

    /** Whether the column at that position may have times that PostgreSQL rounds. */
    public boolean hasNanoseconds(int position) {
        return columns.get(position).leaves().stream()
                .anyMatch(leaf -> leaf.type().hasNanoseconds());
    }

    List<Field.Leaf> leavesAt(List<Integer> positions) {
        return positions.stream()
                .flatMap(position -> columns.get(position).leaves().stream())
                .toList();
    }

    /** For each row group, the bytes that those columns take in the file. */
    public List<Long> groupBytes(List<Integer> positions) {
        List<Field.Leaf> leaves = leavesAt(positions);
        return groups.stream()
                .map(group -> leaves.stream()
                        .mapToLong(leaf -> group.chunks().get(leaf.index()).sizeBytes())
                        .sum())
                .toList();
    }

    /** Roughly how long the records of those columns are, in the row group or in all of them. */
    static long recordBytes(Group group, List<Field.Leaf> leaves) {
        double bytes = 0;
        for (Field.Leaf leaf : leaves) {
            Chunk chunk = group.chunks().get(leaf.index());
            bytes += Math.max((double) chunk.unpackedBytes(), (double) chunk.valueCount() * Integer.BYTES);
        }
        return (long) Math.min(bytes, 0x1p40);
    }

    public long recordBytes(List<Integer> positions) {
        List<Field.Leaf> leaves = leavesAt(positions);
        return groups.stream().mapToLong(group -> recordBytes(group, leaves)).sum();
    }

    /** Refuses a column that cannot be read, before any row is. */
    public void check(List<Integer> positions) throws IOException {
        for (int position : positions) {
            for (Field.Leaf leaf : columns.get(position).leaves()) {
                String obstacle = !leaf.type().obstacle().isEmpty()
                        ? leaf.type().obstacle()
                        : groups.stream()
                                        .anyMatch(group ->
                                                group.chunks().get(leaf.index()).codec() == CompressionCodec.LZO)
                                ? "is compressed with LZO"
                                : "";
                if (!obstacle.isEmpty()) {
                    throw new Unreadable(
                            "the column " + leaf.shownPath() + " " + obstacle + ", which is not supported",
                            "write it in another form, or leave it out of the table or of --columns");
                }
            }
        }
    }
}
