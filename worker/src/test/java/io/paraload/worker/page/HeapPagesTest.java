package io.paraload.worker.page;

import static io.paraload.worker.testing.TestServer.server;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.worker.testing.SampleTable;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeapPagesTest {
    private static final SampleTable TEXT = SampleTable.withKey(ColumnType.of(TypeKind.TEXT));

    /** At a fill factor of 10, such a row has a page to itself. */
    private static final String LONG_LINE = "1," + "a".repeat(500);

    @ParameterizedTest
    @ValueSource(ints = {100, 70, 10})
    void fillsPagesAsTheServerDoes(int fillFactor) throws Exception {
        List<String> lines = SampleTable.wideLines(fillFactor, 300);
        ServerPages stored = load(SampleTable.WIDE, fillFactor, lines);
        List<byte[]> expected = stored.heap();

        List<byte[]> pages = write(new PageWriter(stored.xid(), fillFactor), SampleTable.WIDE, lines);

        assertThat(pages).hasSameSizeAs(expected).hasSizeGreaterThan(4);
        for (int block = 0; block < pages.size(); block++) {
            assertThat(ServerPages.headerOf(pages.get(block))).isEqualTo(ServerPages.headerOf(expected.get(block)));
            ServerPages.assertChecksum(pages.get(block), block);
        }
    }

    /** Four tuples of 2,000 bytes leave 152, which one of 144 fits with its item, and one of 152 does not. */
    @ParameterizedTest
    @CsvSource({"115, 1", "116, 2"})
    void takesALastTupleOnlyIfItsItemFitsToo(int lastLength, int pageCount) throws Exception {
        List<String> lines = new ArrayList<>(Collections.nCopies(4, "1," + "a".repeat(1968)));
        lines.add("2," + "b".repeat(lastLength));
        ServerPages stored = load(TEXT, 100, lines);

        List<byte[]> pages = write(new PageWriter(stored.xid(), 100), TEXT, lines);

        assertThat(pages).hasSize(pageCount);
        assertThat(ServerPages.tuplesOf(pages)).isEqualTo(ServerPages.tuplesOf(stored.heap()));
    }

    @Test
    void leavesNothingOfAnEarlierRunInAPage() {
        List<String> lines = new ArrayList<>(Collections.nCopies(8, "1," + "~".repeat(1968)));
        lines.add("2," + "b".repeat(201));

        List<byte[]> pages = write(new PageWriter(7, 100), TEXT, lines);

        assertThat(pages).hasSize(3);
        assertThat(Arrays.copyOfRange(pages.get(2), Page.HEADER_BYTES, Page.BYTES))
                .doesNotContain((byte) '~');
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 4, 5, 10})
    void makesTheServersVisibilityMap(int pageCount) throws Exception {
        List<String> lines = Collections.nCopies(pageCount, LONG_LINE);
        byte[] expected = load(TEXT, 10, lines).visibilityMap();
        PageWriter writer = new PageWriter(7, 10);

        assertThat(write(writer, TEXT, lines)).hasSize(pageCount);

        byte[] map = writer.visibilityMap();
        assertThat(ServerPages.headerOf(map)).isEqualTo(ServerPages.headerOf(expected));
        assertThat(Arrays.copyOfRange(map, Page.HEADER_BYTES, map.length))
                .isEqualTo(Arrays.copyOfRange(expected, Page.HEADER_BYTES, Page.BYTES));
        ServerPages.assertChecksum(map, 0);
    }

    @Test
    void goesOnPastSixteenBitsOfBlocksAndOnePageOfTheMap() throws Exception {
        int pageCount = 65_539;
        HeapPages pages = new HeapPages(1, 7, 10, true);
        TupleEncoder tuple = PageWriter.encoderFor(TEXT);
        tuple.begin();
        TEXT.reader(false).apply(LONG_LINE).writeTo(tuple);
        for (int i = 0; i < pageCount; i++) {
            while (!pages.add(tuple)) {
                pages.nextRun();
            }
        }
        pages.finishPage();

        assertThat(server().value("select t_ctid from heap_page_items(?)", pages.run()))
                .isEqualTo("(65538,1)");
        ServerPages.assertChecksum(pages.run(), pageCount - 1);
        byte[] map = pages.visibilityMap();
        ByteArrayOutputStream bits = new ByteArrayOutputStream();
        for (int start = 0; start < map.length; start += Page.BYTES) {
            ServerPages.assertChecksum(Arrays.copyOfRange(map, start, start + Page.BYTES), start / Page.BYTES);
            bits.write(map, start + Page.HEADER_BYTES, Page.BYTES - Page.HEADER_BYTES);
        }
        BitSet set = BitSet.valueOf(bits.toByteArray());
        assertThat(set.cardinality()).isEqualTo(set.length()).isEqualTo(2 * pageCount);
    }

    @Test
    void writesNoPageForNoRows() {
        PageWriter writer = new PageWriter(7, 100);

        assertThat(write(writer, TEXT, List.of())).isEmpty();
        assertThat(writer.visibilityMap()).isEmpty();
    }

    @Test
    void knowsAPageByItsTransaction() throws Exception {
        ServerPages stored = load(TEXT, 100, List.of("1,a"));
        byte[] page = stored.heap().get(0);

        assertThat(HeapPages.isWrittenBy(page, stored.xid())).isTrue();
        assertThat(HeapPages.isWrittenBy(page, stored.xid() + 1)).isFalse();
        assertThat(HeapPages.isWrittenBy(Arrays.copyOf(page, Page.BYTES - 1), stored.xid()))
                .isFalse();
        assertThat(HeapPages.isWrittenBy(new byte[Page.BYTES], 0)).isFalse();
    }

    private static ServerPages load(SampleTable table, int fillFactor, List<String> lines) throws Exception {
        return ServerPages.load("(" + table.definitions() + ") with (fillfactor = " + fillFactor + ")", lines);
    }

    private static List<byte[]> write(PageWriter writer, SampleTable table, List<String> lines) {
        return writer.write(
                PageWriter.encoderFor(table),
                lines.stream().map(table.reader(false)).toList());
    }
}
