package io.paraload.coordinator.internal.range;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Layout;
import io.paraload.coordinator.split.RangeSplitter;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Splitter;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.DatDialect;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.protocol.internal.RepeatFilter;
import io.paraload.protocol.message.RangeOrder;
import io.paraload.protocol.message.RangeProgress;
import io.paraload.protocol.message.RangeReport;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.stream.RowBatch;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One load's reading, by the real dealer and the real splitter, from a seed that also picks the input and the faults.
 * What the tasks get must be what one reader of the whole input gives them.
 */
final class RangeSimulation implements RangeDealer.Effects {
    private static final List<String> RDAREAS = List.of("A", "B", "C");
    private static final List<String> PIECES = List.of(
            "\n1|",
            "\n12|",
            "\r\n2|",
            "\nx|",
            "\"",
            "\"\"",
            "|\"",
            "\"\n",
            "ポ",
            "表",
            "a",
            "\n",
            "\n7|b\n8|c",
            "z".repeat(40));
    private static final int MAX_RECORD_BYTES = 600;

    private record Event(long atMillis, long order, Runnable action) {}

    private static final class Host {
        final String address;
        final int millisPerChunk;
        final Set<Integer> cancelled = new HashSet<>();
        /** Its messages keep their order. */
        long busyUntilMillis;

        boolean dead;
        boolean unheard;
        boolean seesOtherFile;
        int unreachedTask = -1;

        Host(String address, int millisPerChunk) {
            this.address = address;
            this.millisPerChunk = millisPerChunk;
        }
    }

    /** What the tasks and the error file have got, as "place line record". */
    private static final class Received implements RowSink {
        final List<Map.Entry<Long, String>> rows = new ArrayList<>();

        @Override
        public void rows(int rdareaIndex, long firstLine, byte[] bytes, int offset, int length) {
            byte[] framed = ByteBuffer.allocate(Long.BYTES + length)
                    .putLong(firstLine)
                    .put(bytes, offset, length)
                    .array();
            RowBatch batch = new RowBatch(framed, 0, framed.length, () -> {});
            while (batch.nextRow()) {
                rows.add(Map.entry(
                        batch.lineNumber(),
                        RDAREAS.get(rdareaIndex) + " "
                                + new String(
                                        framed,
                                        batch.recordStart(),
                                        batch.recordEnd() - batch.recordStart(),
                                        ISO_8859_1)));
            }
        }

        @Override
        public void reject(Reject reject) {
            rows.add(Map.entry(
                    reject.getLine(),
                    reject.getCause() + " " + reject.getRecord().toString(ISO_8859_1)));
        }

        @Override
        public void flush() {}

        List<String> inOrder(LongUnaryOperator lines, Tally tally) {
            return rows.stream()
                    .sorted(Map.Entry.comparingByKey())
                    .map(row -> tally.placeOf(lines.applyAsLong(row.getKey())) + " " + row.getValue())
                    .toList();
        }
    }

    private final Random random;
    private final Layout layout;
    private final InputSpec input;
    private final List<byte[]> texts = new ArrayList<>();
    private final Map<String, Host> hosts = new LinkedHashMap<>();
    private final Queue<Event> future =
            new PriorityQueue<>(Comparator.comparingLong(Event::atMillis).thenComparingLong(Event::order));
    private final Set<String> sights = new TreeSet<>();
    private long nowMillis;
    private long eventCount;

    // Of the current pass.
    private RangeDealer dealer;
    private Received received;
    private List<RepeatFilter> filters;
    private Tally tally;

    RangeSimulation(int seed, Path directory) throws IOException {
        random = new Random(new SplittableRandom(seed).nextLong());
        List<Path> files = new ArrayList<>();
        for (int count = 1 + random.nextInt(3); files.size() < count; ) {
            String text = random.nextInt(8) == 0
                    ? ""
                    : "3|"
                            + random.ints(random.nextInt(60), 0, PIECES.size())
                                    .mapToObj(PIECES::get)
                                    .collect(joining()) + (random.nextInt(8) == 0 ? "" : "a\"\n");
            texts.add(text.getBytes(TextEncoding.SHIFT_JIS.charset()));
            files.add(Files.write(directory.resolve("rows" + files.size()), texts.get(files.size())));
        }
        DatDialect dialect =
                new DatDialect(TextEncoding.SHIFT_JIS, (byte) '|', random.nextInt(4) > 0, (byte) '"', false);
        input = new InputSpec(
                files,
                dialect,
                random.nextInt(3) == 0 ? 1 + random.nextInt(6) : 1,
                random.nextInt(8) == 0 ? 60 : MAX_RECORD_BYTES,
                1,
                1 + random.nextInt(64));
        List<Partition.Branch> branches = IntStream.range(0, RDAREAS.size())
                .mapToObj(i ->
                        new Partition.Branch(new Bound.Hash(RDAREAS.size(), i), new Partition.Leaf(i, RDAREAS.get(i))))
                .toList();
        layout = new Layout(
                List.of(
                        new Column("K", ColumnType.of(TypeKind.INTEGER), true, null),
                        new Column("V", ColumnType.of(TypeKind.TEXT), false, null)),
                new Partition.Split(0, Partition.Strategy.HASH, List.of(0), branches),
                RDAREAS);
    }

    /** Checks the promises, and returns what happened on the way. */
    Set<String> run() {
        Received expected = new Received();
        Splitter one = new Splitter(layout, input, expected);
        String expectedFailure = one.start()
                .handle((whole, failure) -> failure == null ? "" : failure.getMessage())
                .join();

        List<ReadPlan.File> files = texts.stream()
                .map(text -> ReadPlan.File.newBuilder()
                        .setSizeBytes(text.length)
                        .setTakesRanges(true)
                        .build())
                .toList();
        RangePlan plan =
                new RangePlan(files, null, input.firstLine(), 1 + random.nextInt(random.nextBoolean() ? 20 : 200), 1);
        RangeDealer.Outcome end = pass(plan, false, random.nextInt(5) == 0);
        if (end.ending() == RangeDealer.Ending.MISREAD) {
            sights.add("misread");
            end = pass(plan, true, false);
            end = end.ending() == RangeDealer.Ending.COMPLETE ? pass(plan, false, false) : end;
        }
        plan.noteFilesIn(tally);
        sights.add(end.ending().name());
        List<String> whole = expected.inOrder(LongUnaryOperator.identity(), one.tally());
        switch (end.ending()) {
            case COMPLETE -> {
                assertThat(expectedFailure).matches("|-r .* whose last line is " + (end.line() - 1));
                assertThat(received.inOrder(plan::absolute, tally)).isEqualTo(whole);
                assertThat(tally.digest()).isEqualTo(one.tally().digest());
                assertThat(tally.rowsSkipped()).isEqualTo(one.tally().rowsSkipped());
                assertThat(tally.rowsSent(0)).isEqualTo(one.tally().rowsSent(0));
            }
            case BAD_INPUT ->
                assertThat(input.files().get(end.file()) + ", line " + end.line() + ": " + end.cause())
                        .isEqualTo(expectedFailure);
            case WOUND_DOWN -> {
                if (expectedFailure.isEmpty()) {
                    assertThat(received.inOrder(plan::absolute, tally))
                            .isSubsetOf(whole)
                            .doesNotHaveDuplicates();
                }
            }
            case MISREAD -> throw new AssertionError("a wrong guess after the survey");
            case NO_READERS ->
                assertThat(hosts.values()).allMatch(host -> host.dead || host.unheard || host.unreachedTask >= 0);
        }
        return sights;
    }

    private RangeDealer.Outcome pass(RangePlan plan, boolean isSurvey, boolean fails) {
        future.clear();
        hosts.clear();
        received = new Received();
        filters = Stream.generate(RepeatFilter::new).limit(RDAREAS.size() + 1).toList();
        tally = new Splitter(layout, input, received).tally();
        dealer = new RangeDealer(plan, isSurvey, 15_000, this, nowMillis);
        addHost();
        for (int count = random.nextInt(4); count > 0; count--) {
            after(random.nextBoolean() ? 0 : random.nextInt(3000), this::addHost);
        }
        for (int count = random.nextInt(3); count > 0; count--) {
            after(random.nextInt(3000), this::injectFault);
        }
        if (fails) {
            after(random.nextInt(2000), dealer::windDown);
        }
        long deadline = nowMillis + 36_000_000;
        Optional<RangeDealer.Outcome> end = dealer.advance(nowMillis);
        for (; end.isEmpty(); end = dealer.advance(nowMillis)) {
            assertThat(nowMillis).as("the pass ends").isLessThan(deadline);
            if (future.isEmpty() || future.peek().atMillis() > nowMillis + 1000) {
                nowMillis += 1000;
            } else {
                nowMillis = future.peek().atMillis();
                future.remove().action().run();
            }
        }
        return end.get();
    }

    private void after(long millis, Runnable action) {
        future.add(new Event(nowMillis + millis, eventCount++, action));
    }

    private void addHost() {
        Host host = new Host("h" + hosts.size(), random.nextInt(5) == 0 ? 5000 : 1 + random.nextInt(100));
        hosts.put(host.address, host);
        int slotCount = 1 + random.nextInt(3);
        dealer.join(host.address, slotCount);
        dealer.join(host.address, slotCount); // Its read task was delivered twice.
    }

    private void injectFault() {
        Host host = List.copyOf(hosts.values()).get(random.nextInt(hosts.size()));
        switch (random.nextInt(5)) {
            case 0 -> {
                host.dead = true;
                after(random.nextInt(1000), () -> dealer.lose(host.address, "killed"));
            }
            case 1 -> {
                // Cut off from the command, it goes on sending rows to the workers.
                host.unheard = true;
                after(60_000, () -> dealer.lose(host.address, "silent"));
            }
            case 2 ->
                host.busyUntilMillis =
                        nowMillis + random.nextInt(50_000); // It is frozen, or its store fails for a while.
            case 3 -> host.unreachedTask = host.unreachedTask < 0 ? random.nextInt(RDAREAS.size()) : host.unreachedTask;
            default -> host.seesOtherFile = true;
        }
    }

    @Override
    public void assign(String reader, RangeOrder order) {
        Host host = hosts.get(reader);
        host.cancelled.remove(order.getRange());
        Queue<Runnable> chunks = new ArrayDeque<>();
        RangeSplitter splitter = new RangeSplitter(layout, input, order);
        RangeReport[] soFar = {
            RangeReport.newBuilder().setRange(order.getRange()).setStart(-1).build()
        };
        byte[] text = texts.get(order.getFile());
        int from = (int) RangeSplitter.firstOffset(order);
        Syntax syntax = Syntax.csv(TextEncoding.SHIFT_JIS, '|')
                .withQuote(input.dialect().extended() ? '"' : Syntax.NONE);
        try {
            Optional<String> damage = splitter.split(
                    new ByteArrayInputStream(text, from, text.length - from),
                    syntax,
                    recorder(host, order, chunks, splitter, soFar));
            RangeReport.Builder report = splitter.report();
            damage.ifPresent(report::setDamage);
            step(host, order, chunks, soFar, report.build());
        } catch (IOException | InputException | InterruptedException impossible) {
            throw new AssertionError(impossible);
        }
    }

    /** Keeps what each chunk sends, to be sent when its time comes. */
    private RowSink recorder(
            Host host, RangeOrder order, Queue<Runnable> chunks, RangeSplitter splitter, RangeReport[] soFar) {
        List<Runnable> sends = new ArrayList<>();
        return new RowSink() {
            @Override
            public void rows(int task, long firstLine, byte[] rows, int offset, int length) {
                byte[] copy = Arrays.copyOfRange(rows, offset, offset + length);
                sends.add(() -> {
                    if (task != host.unreachedTask && isNew(task, firstLine)) {
                        received.rows(task, firstLine, copy, 0, length);
                    }
                });
            }

            @Override
            public void reject(Reject reject) {
                sends.add(() -> {
                    if (!host.unheard && isNew(RDAREAS.size(), reject.getLine())) {
                        received.reject(reject);
                    }
                });
            }

            @Override
            public void flush() {
                List<Runnable> ofChunk = order.getScanOnly() ? List.of() : List.copyOf(sends);
                RangeReport report = splitter.report().build();
                sends.clear();
                chunks.add(() -> {
                    ofChunk.forEach(Runnable::run);
                    soFar[0] = report;
                });
            }
        };
    }

    private boolean isNew(int filter, long line) {
        boolean isNew = filters.get(filter).isNew(line);
        sights.add(isNew ? "rows" : "a repeat");
        return isNew;
    }

    private void step(Host host, RangeOrder order, Queue<Runnable> chunks, RangeReport[] soFar, RangeReport whole) {
        after(Math.max(host.millisPerChunk, host.busyUntilMillis - nowMillis), () -> {
            if (host.dead) {
                return;
            }
            if (host.seesOtherFile) {
                report(host, order, soFar[0].toBuilder().setReaderFailure("another file"));
            } else if (chunks.isEmpty()) {
                report(host, order, whole.toBuilder());
            } else {
                chunks.remove().run();
                if (host.cancelled.contains(order.getRange())) {
                    report(host, order, soFar[0].toBuilder().setCancelled(true));
                    return;
                }
                if (!host.unheard) {
                    dealer.onProgress(
                            host.address,
                            RangeProgress.newBuilder()
                                    .setRange(order.getRange())
                                    .setBytesFetched(soFar[0].getEnd() - soFar[0].getStart())
                                    .build(),
                            nowMillis);
                }
                step(host, order, chunks, soFar, whole);
            }
        });
    }

    private void report(Host host, RangeOrder order, RangeReport.Builder report) {
        if (host.unreachedTask >= 0) {
            report.addUnreached(host.unreachedTask);
        }
        if (!host.unheard) {
            dealer.onReport(
                    host.address, report.setScanOnly(order.getScanOnly()).build(), nowMillis);
        }
    }

    @Override
    public void cancel(String reader, int range) {
        hosts.get(reader).cancelled.add(range);
    }

    @Override
    public void dismiss(String reader, String cause) {
        hosts.get(reader).dead = true;
    }

    @Override
    public void onConfirmed(RangeReport report) {
        tally.addRange(report);
    }
}
