package io.paraload.worker.page;

import static io.paraload.worker.testing.TestServer.server;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.worker.store.Row;
import io.paraload.worker.testing.SampleTable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TupleEncoderTest {
    private static final SampleTable TEXTS = SampleTable.withKey(
            ColumnType.of(TypeKind.TEXT), ColumnType.of(TypeKind.TEXT), ColumnType.of(TypeKind.BIGINT));

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void formsTheServersTuplesOfRandomValuesAndNulls(long seed) throws Exception {
        assertSameTuples(SampleTable.WIDE, SampleTable.wideLines(seed, 500));
    }

    @Test
    void alignsTextOnBothSidesOfTheShortHeadersLimit() throws Exception {
        List<String> lines = new ArrayList<>();
        for (int before = 1; before <= 8; before++) {
            for (int length = 124; length <= 129; length++) {
                lines.add("1," + "a".repeat(before) + "," + "b".repeat(length) + ",-1");
            }
        }
        assertSameTuples(TEXTS, lines);
    }

    @Test
    void holdsDroppedColumnsAsNulls() throws Exception {
        String table = server().newTableName();
        server().run("create table %s (x int, k int not null, c1 text, y text, c2 text, c3 bigint, z int);"
                        .formatted(table)
                + "alter table %s drop x, drop y, drop z".formatted(table));
        List<String> lines = List.of("1,a,b,2", "2,,b,", "3,a,b,4");
        server().copyCsv(table, lines);

        assertSameTuples(new ServerPages(table), new TupleEncoder(new int[] {1, 2, 4, 5}, 7), TEXTS, lines);
    }

    @Test
    void ordersTheFieldsOfAnIntervalAsTheServerDoes() throws Exception {
        ServerPages expected = ServerPages.load("(a boolean, b interval)", List.of("t,-14 months 3 days 5 seconds"));
        Row row = out -> {
            out.writeBoolean(true);
            out.writeInterval(-14, 3, 5_000_000);
            return true;
        };

        List<byte[]> pages =
                new PageWriter(expected.xid(), 100).write(new TupleEncoder(new int[] {0, 1}, 2), List.of(row));

        assertThat(ServerPages.tuplesOf(pages)).isEqualTo(ServerPages.tuplesOf(expected.heap()));
    }

    @Test
    void leavesToTheServerJustTheTuplesThatItWouldShorten() throws Exception {
        SampleTable table = SampleTable.withKey(ColumnType.of(TypeKind.TEXT));
        List<String> lines = IntStream.concat(IntStream.rangeClosed(1990, 2040), IntStream.of(100_000))
                .mapToObj(length -> length + "," + "a".repeat(length))
                .toList();
        ServerPages stored = ServerPages.load("(" + table.definitions() + ")", lines);
        TupleEncoder tuple = PageWriter.encoderFor(table);

        List<String> tooLong = new ArrayList<>();
        for (String line : lines) {
            tuple.begin();
            table.reader(false).apply(line).writeTo(tuple);
            if (tuple.needsToast()) {
                tooLong.add(line.substring(0, line.indexOf(',')));
            }
        }

        assertThat(tooLong)
                .hasSizeBetween(2, lines.size() - 1)
                .isEqualTo(server().list("select k from " + stored.table()
                        + " where pg_column_compression(c1) is not null order by k"));
    }

    private static void assertSameTuples(SampleTable table, List<String> lines) throws Exception {
        assertSameTuples(
                ServerPages.load("(" + table.definitions() + ")", lines), PageWriter.encoderFor(table), table, lines);
    }

    private static void assertSameTuples(
            ServerPages expected, TupleEncoder tuple, SampleTable table, List<String> lines) throws Exception {
        List<byte[]> pages = new PageWriter(expected.xid(), 100)
                .write(tuple, lines.stream().map(table.reader(false)).toList());

        assertThat(ServerPages.tuplesOf(pages))
                .hasSameSizeAs(lines)
                .containsExactlyElementsOf(ServerPages.tuplesOf(expected.heap()));
    }
}
