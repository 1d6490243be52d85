package io.paraload.tests.parquet;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;

/** A Parquet file of one row group and one page for each leaf, for the forms and faults that DuckDB does not write. */
final class MadeFile {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final List<SchemaElement> schema = new ArrayList<>();
    private final List<ColumnChunk> chunks = new ArrayList<>();

    CompressionCodec codec = CompressionCodec.UNCOMPRESSED;
    Consumer<PageHeader> pageChange = header -> {};
    Consumer<FileMetaData> footerChange = footer -> {};

    /** The fields are those of one column, each group before its members. */
    MadeFile(SchemaElement... fields) {
        out.writeBytes("PAR1".getBytes(US_ASCII));
        schema.add(new SchemaElement("schema").setNum_children(1));
        schema.addAll(List.of(fields));
    }

    static SchemaElement leaf(FieldRepetitionType repetition, Type type, String name) {
        return new SchemaElement(name).setRepetition_type(repetition).setType(type);
    }

    static SchemaElement group(FieldRepetitionType repetition, String name, int memberCount) {
        return new SchemaElement(name).setRepetition_type(repetition).setNum_children(memberCount);
    }

    static ByteBuffer buffer() {
        return ByteBuffer.allocate(1000).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Each digit is a level, and becomes a run of its own. */
    static ByteBuffer putLevels(ByteBuffer page, String digits) {
        page.putInt(2 * digits.length());
        digits.chars().forEach(digit -> page.put((byte) 2).put((byte) (digit - '0')));
        return page;
    }

    /** With the values 1, 2, 3 and so on. */
    MadeFile withIntegers(String repetitions, String definitions) throws IOException {
        ByteBuffer page = putLevels(putLevels(buffer(), repetitions), definitions);
        for (int i = 1; i <= definitions.length(); i++) {
            page.putInt(i);
        }
        return withPage(definitions.length(), page);
    }

    /** The page is what has been put into the buffer. It gets a checksum. */
    MadeFile withPage(int valueCount, ByteBuffer page) throws IOException {
        CRC32 checksum = new CRC32();
        byte[] content = new byte[page.position()];
        page.get(0, content);
        checksum.update(content);
        PageHeader header = new PageHeader(PageType.DATA_PAGE, page.position(), page.position())
                .setCrc((int) checksum.getValue())
                .setData_page_header(new DataPageHeader(valueCount, Encoding.PLAIN, Encoding.RLE, Encoding.RLE));
        pageChange.accept(header);
        int start = out.size();
        Util.writePageHeader(header, out);
        out.writeBytes(content);
        int size = out.size() - start;
        chunks.add(new ColumnChunk(start)
                .setMeta_data(
                        new ColumnMetaData(Type.INT32, List.of(), List.of(), codec, valueCount, size, size, start)));
        return this;
    }

    byte[] withRows(long rowCount) throws IOException {
        FileMetaData footer = new FileMetaData(1, schema, rowCount, List.of(new RowGroup(chunks, 0, rowCount)));
        footerChange.accept(footer);
        int start = out.size();
        Util.writeFileMetaData(footer, out);
        out.write(buffer().putInt(out.size() - start).array(), 0, Integer.BYTES);
        out.writeBytes("PAR1".getBytes(US_ASCII));
        return out.toByteArray();
    }
}
