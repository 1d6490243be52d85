package io.paraload.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.internal.Internal;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * A record with what the coordinator has added to it: its edited form, LOB values and sequence numbers.
 *
 * <pre>
 * int32 length of it all | int32 lines | byte kind | part: as it was read | part: as edited | a part for each supplied column
 * part: int32 length | bytes        a length below 0 is a mark, and a FAULT is followed by a part that says why
 * </pre>
 */
public final class Envelope {
    public static final int NULL = -1;
    /** The record as it was read stands, or the column's own field. */
    public static final int AS_READ = -2;

    public static final int FAULT = -3;

    private static final int KIND_OFFSET = 2 * Integer.BYTES;
    private static final int HEADER_BYTES = KIND_OFFSET + 1;
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

    /** The order is on the wire. */
    public enum Kind {
        ROW,
        /** Read, and left out on request. */
        SKIPPED
    }

    private static final Kind[] KINDS = Kind.values();

    /** Bytes, or with a length below 0 a mark. */
    public record Part(int length, ByteBuffer bytes) {
        public static Part of(byte[] bytes) {
            return new Part(bytes.length, ByteBuffer.wrap(bytes));
        }

        public static Part marked(int mark) {
            return new Part(mark, ByteBuffer.allocate(0));
        }

        public static Part fault(String cause) {
            byte[] text = cause.getBytes(UTF_8);
            return new Part(
                    FAULT,
                    ByteBuffer.allocate(Integer.BYTES + text.length)
                            .putInt(text.length)
                            .put(text)
                            .flip());
        }
    }

    private Envelope() {}

    public static ByteBuffer of(Kind kind, int lineCount, List<Part> parts) {
        int length = HEADER_BYTES
                + parts.stream()
                        .mapToInt(part -> Integer.BYTES + part.bytes().remaining())
                        .sum();
        ByteBuffer envelope = ByteBuffer.allocate(length)
                .putInt(length)
                .putInt(lineCount)
                .put((byte) List.of(KINDS).indexOf(kind));
        parts.forEach(part -> envelope.putInt(part.length()).put(part.bytes().duplicate()));
        return envelope.flip();
    }

    static Framing framing() {
        return new Framing() {
            @Override
            public int recordEnd(byte[] bytes, int start, int end) {
                return end - start < HEADER_BYTES || intAt(bytes, start) > end - start
                        ? UNFINISHED
                        : start + intAt(bytes, start);
            }

            @Override
            public int lineCount(byte[] bytes, int start) {
                return intAt(bytes, start + Integer.BYTES);
            }
        };
    }

    public static Kind kindOf(byte[] bytes, int start) {
        return KINDS[bytes[start + KIND_OFFSET]];
    }

    /** The record as it was read. */
    public static ByteBuffer original(byte[] bytes, int start) {
        return ByteBuffer.wrap(bytes, firstPart(start) + Integer.BYTES, intAt(bytes, firstPart(start)));
    }

    @Internal
    public static int firstPart(int start) {
        return start + HEADER_BYTES;
    }

    @Internal
    public static int nextPart(byte[] bytes, int part) {
        int length = intAt(bytes, part);
        return length == FAULT ? nextPart(bytes, part + Integer.BYTES) : part + Integer.BYTES + Math.max(0, length);
    }

    @Internal
    public static int intAt(byte[] bytes, int index) {
        return (int) INT.get(bytes, index);
    }
}
