package io.paraload.coordinator.internal.parquet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.apache.arrow.flatbuf.Duration;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.TimeUnit;
import org.apache.arrow.flatbuf.Type;

/** Parquet has no type for a duration. pandas and Polars store plain integers, and their unit in a schema of Arrow's. */
final class ArrowDurations {
    static final String KEY = "ARROW:schema";

    /** Since Arrow 0.15, this comes before a message's length. */
    private static final int CONTINUATION = -1;

    private ArrowDurations() {}

    /** By the position of each column that is one: its unit, as the digits of a second. */
    static Map<Integer, Integer> in(String encoded, int columnCount) throws Unreadable {
        Map<Integer, Integer> digits = new HashMap<>();
        try {
            ByteBuffer bytes =
                    ByteBuffer.wrap(Base64.getMimeDecoder().decode(encoded)).order(ByteOrder.LITTLE_ENDIAN);
            bytes.position(bytes.getInt() == CONTINUATION ? 2 * Integer.BYTES : Integer.BYTES);
            Message message = Message.getRootAsMessage(bytes);
            Schema schema = message.headerType() == MessageHeader.Schema ? (Schema) message.header(new Schema()) : null;
            // A program that rewrites a file may keep the schema of the file that it read.
            for (int i = 0; schema != null && schema.fieldsLength() == columnCount && i < columnCount; i++) {
                if (schema.fields(i).typeType() == Type.Duration) {
                    digits.put(i, digitsOf(((Duration) schema.fields(i).type(new Duration())).unit()));
                }
            }
        } catch (RuntimeException failure) {
            throw Unreadable.damaged("its Arrow schema cannot be read");
        }
        return digits;
    }

    private static int digitsOf(short unit) {
        return switch (unit) {
            case TimeUnit.SECOND -> 0;
            case TimeUnit.MILLISECOND -> LeafType.MILLIS;
            case TimeUnit.MICROSECOND -> LeafType.MICROS;
            case TimeUnit.NANOSECOND -> LeafType.NANOS;
            default -> throw new IllegalArgumentException("there is no unit " + unit);
        };
    }
}
