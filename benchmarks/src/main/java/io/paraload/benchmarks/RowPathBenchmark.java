package io.paraload.benchmarks;

import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.DatRowDecoder;
import io.paraload.format.RecordScanner;
import io.paraload.format.TextEncoding;
import io.paraload.worker.page.HeapPages;
import io.paraload.worker.page.TupleEncoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Nanoseconds per row of a worker's loop, without network or disk. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(RowPathBenchmark.ROW_COUNT)
@Fork(value = 1, jvmArgs = "-XX:+UseSerialGC")
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH calls setUp first.
public class RowPathBenchmark {
    static final int ROW_COUNT = 50_000;

    @Param({"false", "true"})
    public boolean japanese;

    private byte[] bytes;
    private int[] rowEnds;
    private DatRowDecoder decoder;
    private TupleEncoder tuple;

    @Setup
    public void setUp() throws IOException {
        Inputs inputs = new Inputs(Files.createTempDirectory("paraload-jmh"));
        Path file = (japanese ? inputs.japanese(0.01) : inputs.plain(0.01)).file();
        bytes = Files.readAllBytes(file);
        Files.delete(file);
        Files.delete(inputs.directory());
        DatDialect dialect =
                japanese ? DatDialect.extended(TextEncoding.SHIFT_JIS, ',') : DatDialect.plain(TextEncoding.UTF_8, '|');
        RecordScanner scanner = new RecordScanner(dialect);
        rowEnds = IntStream.iterate(0, start -> scanner.recordEnd(bytes, start, bytes.length))
                .skip(1)
                .limit(ROW_COUNT)
                .toArray();
        List<Column> columns = Lineitem.layout().columns();
        decoder = new DatRowDecoder(dialect, columns);
        tuple = new TupleEncoder(IntStream.range(0, columns.size()).toArray(), columns.size());
    }

    @Benchmark
    public int toPages() {
        return fill(new HeapPages(16, 1, 100, false));
    }

    @Benchmark
    public int toPagesWithChecksums() {
        return fill(new HeapPages(16, 1, 100, true));
    }

    private int fill(HeapPages pages) {
        int start = 0;
        for (int end : rowEnds) {
            tuple.begin();
            if (!decoder.decode(bytes, start, end, tuple)) {
                throw new IllegalStateException(
                        decoder.explain(bytes, start, end).cause());
            }
            while (!pages.add(tuple)) {
                pages.nextRun();
            }
            start = end;
        }
        return pages.runBytes();
    }
}
