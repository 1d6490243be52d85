package io.paraload.format.internal.record;

import io.paraload.format.Column;
import io.paraload.format.FieldSpec;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowFault;
import java.util.List;

/** Finds the values of one record. A field has a slot for each value that it may hold. For one thread. */
abstract class Locator {
    /** In place of a start, for a null that the record itself marks. */
    static final int NULL = -1;

    final FieldSpec[] fields;
    final int[] firstSlots;
    final int[] starts;
    final int[] ends;
    /** The elements of each repeated field. */
    final int[] counts;

    Locator(RecordFormat format) {
        this.fields = format.fields().toArray(FieldSpec[]::new);
        this.firstSlots = new int[fields.length];
        int slotCount = 0;
        for (int i = 0; i < fields.length; i++) {
            firstSlots[i] = slotCount;
            slotCount += fields[i].slotCount();
        }
        this.starts = new int[slotCount];
        this.ends = new int[slotCount];
        this.counts = new int[fields.length];
    }

    /** Finds the first {@code fieldCount} fields, and if those are all, checks that the record ends with them. */
    abstract boolean locate(byte[] bytes, int start, int end, int fieldCount);

    /** Why the last record could not be located. */
    abstract RowFault explain(List<Column> columns);

    /** Added to each start and end. */
    int origin(int recordStart) {
        return 0;
    }

    final String nameOf(int field, List<Column> columns) {
        return field < fields.length && fields[field].column() >= 0
                ? columns.get(fields[field].column()).name()
                : "";
    }
}
