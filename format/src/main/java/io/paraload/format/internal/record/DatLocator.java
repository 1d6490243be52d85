package io.paraload.format.internal.record;

import io.paraload.format.Column;
import io.paraload.format.FieldSpec;
import io.paraload.format.RecordFormat;
import io.paraload.format.RecordScanner;
import io.paraload.format.RowFault;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.FieldCursor;
import java.util.List;

/** A slot is a field of a DAT record, with its quotes. */
final class DatLocator extends Locator {
    private final FieldCursor cursor;
    private int foundCount;
    private int failedField;
    private String cause = "";

    DatLocator(RecordFormat format) {
        super(format);
        this.cursor = new FieldCursor(format.dialect());
    }

    @Override
    boolean locate(byte[] bytes, int start, int end, int fieldCount) {
        int contentEnd = RecordScanner.contentEnd(bytes, start, end);
        cursor.reset(bytes, start, contentEnd);
        foundCount = 0;
        for (int field = 0; field < fieldCount; field++) {
            FieldSpec spec = fields[field];
            counts[field] = spec.slotCount();
            if (spec.repetition().counted() && !readCount(field)) {
                return false;
            }
            for (int slot = firstSlots[field]; slot < firstSlots[field] + counts[field]; slot++) {
                starts[slot] = cursor.position();
                if (!next(field)) {
                    return false;
                }
                ends[slot] = cursor.position() - 1;
            }
        }
        return fieldCount < fields.length
                || cursor.position() > contentEnd
                || fail(
                        fieldCount,
                        "the row goes on after field " + foundCount
                                + ", which should be its last; *skipdata* in a -c file passes over a field");
    }

    private boolean next(int field) {
        if (cursor.next()) {
            foundCount++;
            return true;
        }
        return fail(
                field,
                cursor.isMalformed()
                        ? "field " + (foundCount + 1) + " opens with a quote that does not close at its end"
                        : "the row has only " + foundCount + (foundCount == 1 ? " field" : " fields"));
    }

    /** An empty one, or a star, is a null column. */
    private boolean readCount(int field) {
        if (!next(field)) {
            return false;
        }
        cursor.trimBlanks();
        int length = cursor.end() - cursor.start();
        boolean none = length == 0 || (length == 1 && cursor.bytes()[cursor.start()] == '*');
        counts[field] = none ? 0 : length > 5 ? -1 : Bytes.digits(cursor.bytes(), cursor.start(), length);
        return (counts[field] >= 0 && counts[field] <= fields[field].slotCount())
                || fail(
                        field,
                        "field " + foundCount + " is not a count of 0 to " + fields[field].slotCount() + " elements");
    }

    private boolean fail(int field, String why) {
        failedField = field;
        cause = why;
        return false;
    }

    @Override
    RowFault explain(List<Column> columns) {
        return new RowFault(RowFault.BAD_FIELDS, nameOf(failedField, columns), cause);
    }
}
