package io.paraload.coordinator.internal.parquet;

import java.io.IOException;
import java.util.zip.CRC32;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;

/** Reads the pages of one column chunk, verifies their checksums, and decompresses them. For one thread. */
final class PageReader {
    /** All columns use this buffer for a page until it is decompressed. */
    private static final int PACKED_BUFFER = 0;

    /** And this for a dictionary, until it is converted or copied. */
    private static final int DICTIONARY_BUFFER = 1;

    /** Its content is the first {@code length} bytes, and is valid until the next page is read. */
    @SuppressWarnings("ArrayRecordComponent") // A view of a buffer, which is never compared.
    record Page(PageHeader header, byte[] bytes, int length) {}

    private final SourceStream chunk;
    private final CompressionCodec codec;
    private final PageMemory memory;
    private final int ownBuffer;

    /** {@code column} counts those that are being read. */
    PageReader(SourceStream chunk, CompressionCodec codec, PageMemory memory, int column) {
        this.chunk = chunk;
        this.codec = codec;
        this.memory = memory;
        this.ownBuffer = DICTIONARY_BUFFER + 1 + column;
    }

    Page next() throws IOException {
        PageHeader header = readHeader();
        int packedLength = header.getCompressed_page_size();
        int length = header.getUncompressed_page_size();
        // The second version keeps a page's levels outside its compression.
        DataPageHeaderV2 second = header.getData_page_header_v2();
        long levelBytes = second == null
                ? 0
                : Integer.toUnsignedLong(second.getRepetition_levels_byte_length())
                        + Integer.toUnsignedLong(second.getDefinition_levels_byte_length());
        boolean isPacked = codec != CompressionCodec.UNCOMPRESSED && (second == null || second.isIs_compressed());
        if (packedLength > chunk.bytesLeft()
                || levelBytes > Math.min(packedLength, length)
                || (!isPacked && length != packedLength)) {
            throw Unreadable.damaged("the lengths in a page's header cannot be right");
        }
        int buffer = header.getType() == PageType.DICTIONARY_PAGE ? DICTIONARY_BUFFER : ownBuffer;
        byte[] stored = memory.buffer(isPacked ? PACKED_BUFFER : buffer, packedLength);
        chunk.readNBytes(stored, 0, packedLength);
        verify(header, stored);
        if (!isPacked) {
            return new Page(header, stored, length);
        }
        byte[] page = memory.buffer(buffer, length);
        int kept = (int) levelBytes;
        System.arraycopy(stored, 0, page, 0, kept);
        Codecs.unpack(
                codec, new Codecs.Span(stored, kept, packedLength - kept), new Codecs.Span(page, kept, length - kept));
        return new Page(header, page, length);
    }

    private PageHeader readHeader() throws IOException {
        try {
            return Util.readPageHeader(chunk);
        } catch (IOException | RuntimeException | StackOverflowError | OutOfMemoryError failure) {
            throw chunk.explain("a page's header cannot be read");
        }
    }

    private static void verify(PageHeader header, byte[] stored) throws Unreadable {
        if (header.isSetCrc()) {
            CRC32 checksum = new CRC32();
            checksum.update(stored, 0, header.getCompressed_page_size());
            if ((int) checksum.getValue() != header.getCrc()) {
                throw Unreadable.damaged("a page does not match its checksum");
            }
        }
    }
}
