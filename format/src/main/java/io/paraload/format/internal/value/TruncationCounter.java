package io.paraload.format.internal.value;

import io.paraload.format.Column;
import java.util.ArrayList;
import java.util.List;

/** The values of one row that were cut to fit their columns. */
public final class TruncationCounter {
    public final List<String> strings = new ArrayList<>();
    public int count;
    public String lastColumn = "";

    /** Called for each row, of which few have any. */
    public void clear() {
        if (count > 0) {
            count = 0;
            strings.clear();
        }
    }

    public void add(Column column) {
        count++;
        lastColumn = column.name();
        if (column.type().kind().isText() || column.type().kind().isBinary()) {
            strings.add(lastColumn);
        }
    }
}
