package io.paraload.format.internal.record;

import io.paraload.format.Column;
import io.paraload.format.FieldSpec;
import io.paraload.format.Framing;
import io.paraload.format.InputType;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowFault;
import io.paraload.format.internal.text.Bytes;
import java.util.List;
import java.util.stream.Stream;

/**
 * Steps through a record that has no delimiters, and so also finds its end. In a fixed-size record a varying value has
 * room for its longest; elsewhere it has only its own bytes.
 */
public final class ByteLocator extends Locator implements Framing {
    private static final int BAD_LENGTH = 3;
    private static final int BAD_ROW_LENGTH = 10;

    private final boolean fixed;
    private final boolean bigEndian;
    private final int[] prefixBytes;
    private final int[] valueBytes;
    /** Whether the slots are the same in every record, counted from its start. */
    private final boolean constant;

    private final int fixedBytes;
    private int damagedField = -1;
    private int damageOffset;
    private long damagedValue;
    private long damageLimit;

    public ByteLocator(RecordFormat format) {
        super(format);
        this.fixed = format.kind() == RecordFormat.Kind.FIXED;
        this.bigEndian = format.rules().bigEndian() || format.kind() == RecordFormat.Kind.UNLOAD;
        this.prefixBytes =
                Stream.of(fields).mapToInt(field -> field.type().prefixBytes()).toArray();
        this.valueBytes =
                Stream.of(fields).mapToInt(field -> field.type().valueBytes()).toArray();
        this.constant = Stream.of(fields)
                .noneMatch(field ->
                        field.type().prefixBytes() > 0 || field.repetition().counted());
        long size = 0;
        for (int i = 0; i < fields.length; i++) {
            size += (fields[i].repetition().counted() ? Short.BYTES : 0)
                    + (long) fields[i].slotCount() * ((long) prefixBytes[i] + valueBytes[i]);
        }
        this.fixedBytes = fixed || constant ? (int) Math.min(size, Integer.MAX_VALUE) : 0;
        if (constant) {
            walk(new byte[0], 0, Integer.MAX_VALUE, fields.length);
        }
    }

    @Override
    public int fixedBytes() {
        return fixedBytes;
    }

    @Override
    public int recordEnd(byte[] bytes, int start, int end) {
        damagedField = -1;
        if (fixedBytes > 0) {
            return end - start < fixedBytes ? UNFINISHED : start + fixedBytes;
        }
        return walk(bytes, start, end, fields.length);
    }

    @Override
    boolean locate(byte[] bytes, int start, int end, int fieldCount) {
        damagedField = -1;
        if (fixedBytes > 0 && end - start != fixedBytes) {
            return false;
        }
        if (constant) {
            return true;
        }
        int found = walk(bytes, start, end, fieldCount);
        return fieldCount < fields.length ? found >= 0 : found == end;
    }

    @Override
    int origin(int recordStart) {
        return constant ? recordStart : 0;
    }

    private int walk(byte[] bytes, int start, int end, int fieldCount) {
        int position = start;
        for (int field = 0; field < fieldCount; field++) {
            FieldSpec.Repetition repetition = fields[field].repetition();
            int count = Math.max(1, repetition.elementCount());
            int present = count;
            if (repetition.counted()) {
                if (end - position < Short.BYTES) {
                    return UNFINISHED;
                }
                count = (int) Bytes.signed(bytes, position, Short.BYTES, bigEndian);
                if (count < 0 || count > present) {
                    return broken(field, position - start, count, present);
                }
                present = repetition.padded() ? present : count;
                position += Short.BYTES;
            }
            counts[field] = count;
            int prefix = prefixBytes[field];
            for (int i = 0, slot = firstSlots[field]; i < present; i++, slot++) {
                int room = valueBytes[field];
                int length = room;
                if (prefix > 0) {
                    if (end - position < prefix) {
                        return UNFINISHED;
                    }
                    length = (int) Bytes.signed(bytes, position, prefix, bigEndian);
                    boolean sent = fields[field].type().form() == InputType.Form.SENT;
                    if (sent ? length < NULL : i < count && (length < 0 || length > room)) {
                        return broken(field, position - start, length, sent ? Integer.MAX_VALUE : room);
                    }
                    room = fixed ? room : Math.max(0, length);
                    position += prefix;
                }
                if (end - position < room) {
                    return UNFINISHED;
                }
                starts[slot] = length < 0 ? NULL : position;
                ends[slot] = position + length;
                position += room;
            }
        }
        return position;
    }

    private int broken(int field, int offset, long value, long limit) {
        damagedField = field;
        damageOffset = offset;
        damagedValue = value;
        damageLimit = limit;
        return BROKEN;
    }

    private String damage() {
        return "is " + damagedValue + ", and should be 0 to " + damageLimit
                + "; check the layout, and the byte order, which is " + (bigEndian ? "big" : "little")
                + "-endian unless option srcendian says otherwise";
    }

    @Override
    public String describeDamage(long recordOffset, int bytesLeft) {
        if (damagedField >= 0) {
            return "the length of field " + (damagedField + 1) + ", at byte offset " + (recordOffset + damageOffset)
                    + ", " + damage();
        }
        return Framing.super.describeDamage(recordOffset, bytesLeft)
                + (fixedBytes > 0
                        ? ", and should have " + fixedBytes + "; check the layout, in which line ends count too"
                        : "; check the layout");
    }

    @Override
    RowFault explain(List<Column> columns) {
        return damagedField < 0
                ? new RowFault(BAD_ROW_LENGTH, "", "the record's length is not that of its fields")
                : new RowFault(
                        BAD_LENGTH,
                        nameOf(damagedField, columns),
                        "the length at byte offset " + damageOffset + " of the record " + damage());
    }
}
