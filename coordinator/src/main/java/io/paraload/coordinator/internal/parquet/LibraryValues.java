package io.paraload.coordinator.internal.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.bytestreamsplit.ByteStreamSplitValuesReaderForFLBA;
import org.apache.parquet.column.values.bytestreamsplit.ByteStreamSplitValuesReaderForInteger;
import org.apache.parquet.column.values.bytestreamsplit.ByteStreamSplitValuesReaderForLong;
import org.apache.parquet.column.values.delta.DeltaBinaryPackingValuesReader;
import org.apache.parquet.column.values.deltalengthbytearray.DeltaLengthByteArrayValuesReader;
import org.apache.parquet.column.values.deltastrings.DeltaByteArrayReader;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridValuesReader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.Type;

/** The encodings that the library reads. It reports damage by unchecked exceptions. */
final class LibraryValues extends Values {
    private final LeafType type;
    private final boolean isWide;
    private final ValuesReader reader;

    LibraryValues(LeafType type, Encoding encoding, int count, ByteBuffer page) throws Unreadable {
        this.type = type;
        this.isWide = type.stored() == Type.INT64 || type.stored() == Type.DOUBLE;
        this.reader = readerOf(encoding);
        try {
            reader.initFromPage(count, ByteBufferInputStream.wrap(page.slice()));
        } catch (IOException failure) {
            throw Unreadable.damaged("a page cannot be decoded as " + encoding);
        }
    }

    private ValuesReader readerOf(Encoding encoding) throws Unreadable {
        Type stored = type.stored();
        if (encoding == Encoding.RLE && stored == Type.BOOLEAN) {
            return new RunLengthBitPackingHybridValuesReader(1);
        } else if (encoding == Encoding.DELTA_BINARY_PACKED && (stored == Type.INT32 || stored == Type.INT64)) {
            return new DeltaBinaryPackingValuesReader();
        } else if (encoding == Encoding.DELTA_LENGTH_BYTE_ARRAY && !type.isNumber()) {
            return new DeltaLengthByteArrayValuesReader();
        } else if (encoding == Encoding.DELTA_BYTE_ARRAY && !type.isNumber()) {
            return new DeltaByteArrayReader();
        } else if (encoding == Encoding.BYTE_STREAM_SPLIT && stored != Type.BOOLEAN && stored != Type.BYTE_ARRAY) {
            return !type.isNumber()
                    ? new ByteStreamSplitValuesReaderForFLBA(type.fixedBytes())
                    : isWide ? new ByteStreamSplitValuesReaderForLong() : new ByteStreamSplitValuesReaderForInteger();
        }
        throw Unreadable.damaged("a page of " + stored + " values is encoded as " + encoding);
    }

    @Override
    long nextNumber() {
        return isWide ? reader.readLong() : reader.readInteger();
    }

    @Override
    @SuppressWarnings("ByteBufferBackingArray") // The offset is added.
    void nextBytes() throws Unreadable {
        ByteBuffer value = reader.readBytes().toByteBuffer();
        bytes = value.array();
        start = value.arrayOffset() + value.position();
        end = start + value.remaining();
        if (type.stored() != Type.BYTE_ARRAY && end - start != type.fixedBytes()) {
            throw Unreadable.damaged("a value is not of its column's length");
        }
    }
}
