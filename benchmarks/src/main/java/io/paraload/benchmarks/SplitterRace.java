package io.paraload.benchmarks;

import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Layout;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Splitter;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.Sql;
import io.paraload.format.DatDialect;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.message.Reject;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The splitter alone against DuckDB's CSV reader, both in this process, after a round to warm up. */
record SplitterRace(Input input, int roundCount) {
    private interface Reader {
        long countRows() throws SQLException;
    }

    List<Standing> run() throws IOException, SQLException {
        Layout layout = Lineitem.layout();
        try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:")) {
            Sql.execute(duckDb, "set threads = 1; set autoinstall_known_extensions = false");
            String columns = layout.columns().stream()
                    .map(column -> column.name() + ": '" + column.type().postgresType() + "'")
                    .collect(Collectors.joining(", "));
            String from =
                    " from read_csv(?, delim = '|', quote = '', auto_detect = false, columns = {" + columns + "})";
            Map<String, Reader> readers = new LinkedHashMap<>();
            readers.put("Paraload's splitter, 1 thread", () -> split(layout, 1));
            readers.put("Paraload's splitter, 2 threads", () -> split(layout, 2));
            readers.put("DuckDB, 1 thread, all columns", () -> count(duckDb, "select count(columns(*))" + from));
            readers.put("DuckDB, 1 thread, the key alone", () -> count(duckDb, "select count(l_shipdate)" + from));
            return race(readers);
        }
    }

    private List<Standing> race(Map<String, Reader> readers) throws IOException, SQLException {
        List<Standing> standings = new ArrayList<>();
        List<Long> counts = new ArrayList<>();
        for (Map.Entry<String, Reader> reader : readers.entrySet()) {
            standings.add(new Standing(reader.getKey(), new ArrayList<>()));
            counts.add(reader.getValue().countRows());
        }
        if (counts.stream().distinct().count() != 1) {
            throw new IOException("the readers count different rows: " + counts);
        }
        long pid = ProcessHandle.current().pid();
        for (int round = 0; round < roundCount; round++) {
            int index = 0;
            for (Reader reader : readers.values()) {
                double cpuBefore = Usage.secondsOfFamily(pid);
                long start = System.nanoTime();
                reader.countRows();
                double seconds = (System.nanoTime() - start) / 1e9;
                Standing.Cpu cpu = new Standing.Cpu(Usage.secondsOfFamily(pid) - cpuBefore, 0, 0, 0);
                standings.get(index++).laps().add(new Standing.Lap(seconds, cpu, 0, 0));
            }
        }
        return standings;
    }

    private long count(Connection duckDb, String query) throws SQLException {
        return Sql.query(duckDb, query, row -> row.getLong(1), input.file().toString())
                .get(0);
    }

    private long split(Layout layout, int threadCount) {
        DatDialect dialect = DatDialect.plain(TextEncoding.UTF_8, '|');
        InputSpec spec = new InputSpec(List.of(input.file()), dialect, 1, 32 << 10, threadCount, 0);
        try (Splitter splitter = new Splitter(layout, spec, new Nowhere())) {
            Tally tally = splitter.start().join();
            return IntStream.range(0, Lineitem.RANGE_COUNT)
                    .mapToLong(tally::rowsSent)
                    .sum();
        }
    }

    /** The rows have been routed and laid out for the network by the time that they get here. */
    private static final class Nowhere implements RowSink {
        @Override
        public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {}

        @Override
        public void reject(Reject reject) throws IOException {
            throw new IOException("line " + reject.getLine() + ": " + reject.getCause());
        }

        @Override
        public void flush() {}
    }
}
