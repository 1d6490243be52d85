package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.internal.Notice;
import java.util.function.Consumer;

/** Says how many rows have been read, each time that reaches another multiple of the interval. */
final class RowCountNotices {
    private final long intervalRows;
    private final Consumer<Notice> notices;
    private long toldRows;

    /** With an interval of 0, it says nothing. */
    RowCountNotices(long intervalRows, Consumer<Notice> notices) {
        this.intervalRows = intervalRows;
        this.notices = notices;
    }

    synchronized void note(long rowCount) {
        while (intervalRows > 0 && toldRows + intervalRows <= rowCount) {
            toldRows += intervalRows;
            notices.accept(Notice.Id.ROWS_READ.with(toldRows + " rows read"));
        }
    }
}
