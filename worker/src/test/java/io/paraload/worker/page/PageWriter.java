package io.paraload.worker.page;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.worker.store.Row;
import io.paraload.worker.testing.SampleTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Drives the page writer as the direct store does, and keeps the pages. */
final class PageWriter {
    /** So short that every test uses the buffer again, with the last run's bytes still in it. */
    private static final int RUN_PAGES = 2;

    private final List<byte[]> written = new ArrayList<>();
    private final HeapPages pages;

    PageWriter(int xid, int fillFactor) {
        pages = new HeapPages(RUN_PAGES, xid, fillFactor, true);
    }

    static TupleEncoder encoderFor(SampleTable table) {
        int count = table.columns().size();
        return new TupleEncoder(IntStream.range(0, count).toArray(), count);
    }

    List<byte[]> write(TupleEncoder tuple, List<Row> rows) {
        for (Row row : rows) {
            tuple.begin();
            assertThat(row.writeTo(tuple)).as("the row is good").isTrue();
            while (!pages.add(tuple)) {
                keepRun();
            }
        }
        pages.finishPage();
        keepRun();
        return written;
    }

    private void keepRun() {
        for (int start = 0; start < pages.runBytes(); start += Page.BYTES) {
            written.add(Arrays.copyOfRange(pages.run(), start, start + Page.BYTES));
        }
        pages.nextRun();
    }

    byte[] visibilityMap() {
        return pages.visibilityMap();
    }
}
