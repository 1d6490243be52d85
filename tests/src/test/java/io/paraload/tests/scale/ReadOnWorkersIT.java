package io.paraload.tests.scale;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Coordinator;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.ReadOptions;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.queue.KafkaTaskQueue;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.tests.fixtures.DuckDb;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Workers that read give what the command gives, and the command reads where they cannot. */
@Slow(minutes = 2)
class ReadOnWorkersIT {
    private static final String PLACEMENT = " FIX HASH HASH6 BY K IN (RD1, RD2, RD3, RD4)";

    private SharingCluster sharing;
    private TestCluster cluster;

    @BeforeEach
    void connect() throws Exception {
        sharing = SharingCluster.get();
        cluster = sharing.cluster;
    }

    @AfterEach
    void stopReaders() throws Exception {
        sharing.stopReaders();
    }

    private Run.Ending load(TestTable table, Path file, String... options) throws Exception {
        ProcessBuilder command = cluster.command("pdload", options);
        command.command().addAll(List.of(table.name(), "--input", file.toString()));
        return new Run(command).end();
    }

    @Test
    void randomInputsLoadAsWithOneReader() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, N INTEGER, V TEXT)" + PLACEMENT);
        int first = Integer.getInteger("firstSeed", 0);
        for (int seed = first; seed < first + Integer.getInteger("seeds", 7); seed++) {
            if (seed % 7 == 4) {
                sharing.start(sharing.reader());
            }
            RandomInput input = new RandomInput(seed, sharing.shared);
            assertThat(outcome(
                            table,
                            input,
                            "workers",
                            "--range-bytes=" + input.rangeBytes(),
                            "--compress-rows=" + (seed % 2 == 0 ? "on" : "off")))
                    .as("seed %d, %s", seed, input)
                    .isEqualTo(outcome(table, input, "command", "--threads=1"));
        }
    }

    @Test
    void filesOfDifferentLayoutsGetTheirOwnSuppliedValues() throws Exception {
        TestTable table =
                new TestTable(cluster, "(K INTEGER, N INTEGER DEFAULT 7, V TEXT, F TEXT, S TEXT)" + PLACEMENT);
        Path first = sharing.write("first.csv", "k,v\n" + TestTable.lines(1, 5000, "a") + "x,a\n");
        Path second = sharing.write("second.csv", "n;k\n" + "1;0\n".repeat(5000) + "x;0\n");
        cluster.run(
                        "pdload",
                        table.name(),
                        "--read-on=workers",
                        "--range-bytes=9000",
                        "--set=s=a\tb",
                        "--file-column=f",
                        "--input",
                        first.toString(),
                        second.toString())
                .expect(4, "The input was read by", "first.csv, line=5002", "second.csv, line=5002", "1 more file");
        assertThat(table.value("count(*) filter (where s = e'a\\tb' and (n, k > 0, f) in ((7, true, '" + first
                        + "'), (1, false, '" + second + "')))"))
                .isEqualTo("10000");
    }

    @Test
    void rowGroupsAreReadTasks() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, N SMALLINT, V TEXT)" + PLACEMENT);
        Path file = DuckDb.write(
                sharing.shared.resolve("groups.parquet"),
                "select 'v' || i as v, 0 as unused, i || if(i = 9000, 'x', '') as k, if(i = 17000, 99999, 1) as n from range(1, 20001) rows(i)",
                "row_group_size 2048");
        Path text = sharing.write("after.csv", "k,n,v\n0,x,v\n0,1,v0\n");
        List<List<String>> outcomes = new ArrayList<>();
        for (String place : List.of("workers", "command")) {
            String said = cluster.run(
                            "pdload",
                            "-d",
                            table.name(),
                            "--read-on=" + place,
                            "--range-bytes=30000",
                            "--rejects=groups.csv",
                            "--input",
                            file.toString(),
                            text.toString())
                    .expect(
                            4,
                            "read=20002, rejected=3",
                            "groups.parquet, row=9000, column=K",
                            "groups.parquet, row=17000, column=N",
                            "after.csv, line=2")
                    .output();
            assertThat(said.contains("The input was read by")).as(said).isEqualTo(place.equals("workers"));
            assertThat(table.value("count(distinct v) filter (where v = 'v' || k)"))
                    .isEqualTo("19999");
            assertThat(cluster.file("groups.csv"))
                    .hasContent("K,N,V\n\"9000x\",1,\"v9000\"\n\"17000\",99999,\"v17000\"\n");
            outcomes.add(
                    cluster.query("FES1", "select input_digest from _paraload.loads order by number desc limit 1"));
        }
        assertThat(outcomes.get(0)).isEqualTo(outcomes.get(1));
    }

    /** The code, the rows, the error files and the counts. */
    private List<String> outcome(TestTable table, RandomInput input, String place, String... options) throws Exception {
        ProcessBuilder command = cluster.command("pdload", "--read-on", place);
        command.command().addAll(List.of(options));
        command.command().addAll(input.arguments(cluster, table.name(), "random"));
        String said = new Run(command).end().expect(4).output();
        assertThat(said.contains("The input was read by")).as(said).isEqualTo(place.equals("workers"));
        List<String> outcome = new ArrayList<>(table.rows());
        said.lines()
                .filter(line -> line.contains("read=") || line.contains("KFPL90107"))
                .forEach(line -> outcome.add(line.replaceFirst(" in [\\d.]+ s", "")));
        for (String name : Pattern.compile("(?:/\\S*)?(?:random\\.messages|/error)\\b")
                .matcher(said)
                .results()
                .map(java.util.regex.MatchResult::group)
                .distinct()
                .toList()) {
            outcome.addAll(Files.readAllLines(cluster.file(name)));
        }
        assertThat(outcome).as(said).anyMatch(line -> line.contains("line="));
        for (Path file : List.of(cluster.file("random.rejects"), cluster.file("random.data"))) {
            outcome.add(Files.exists(file) ? Files.readString(file, ISO_8859_1) : "");
            Files.deleteIfExists(file);
        }
        outcome.addAll(cluster.query("FES1", "select input_digest from _paraload.loads order by number desc limit 1"));
        return outcome;
    }

    /** One quoted field holds more lookalike records than a guess looks at, and they repeat the keys of real ones. */
    @Test
    void aWrongGuessLoadsNoWrongRowAndFailsNothing() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT)" + PLACEMENT + " PRIMARY KEY (K)");
        String lookalikes = TestTable.lines(1, 100, "lookalike").repeat(100) + "no row\n".repeat(20_000);
        Path file = sharing.write(
                "guess.csv",
                TestTable.lines(1, 999, "v") + "1000,\"\n" + lookalikes + "\"\n" + TestTable.lines(1001, 2000, "v"));
        load(table, file, "--read-on=workers", "--range-bytes=20000", "--max-errors=0", "--path=copy", "--quote=\"")
                .expect(0, "guess.csv, line ", "guessed wrong", "read=2000, rejected=0");
        SharingCluster.assertHolds(table, 2000);
        assertThat(table.value("max(length(v))")).isEqualTo(Integer.toString(lookalikes.length() + 1));
    }

    @Test
    void aLoadThatFailsNamesTheRightLines() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V INTEGER)" + PLACEMENT);
        Path bad = sharing.write(
                "bad.csv", TestTable.lines(1, 50_000, "1") + "0,x\n" + TestTable.lines(50_001, 90_000, "1"));
        load(table, bad, "--read-on=workers", "--range-bytes=9000", "--max-errors=0")
                .expect(8, "--max-errors 0", "bad.csv, line=50001");
        Path open = sharing.write("open.csv", TestTable.lines(1, 200_000, "1") + "0,\"x\n");
        load(table, open, "--read-on=workers", "--range-bytes=90000", "--quote=\"")
                .expect(8, "open.csv, line 200001: a quote");
        assertThat(table.rows()).isEmpty();
    }

    @Test
    void theCommandReadsWhereWorkersCannotAndSaysWhy() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT)" + PLACEMENT + " PRIMARY KEY (K)");
        Path file = sharing.write("small.csv", "1,first\n1,second\n2,b\n");
        load(table, file, "--read-on=workers", "--on-conflict=skip")
                .expect(0, "The command reads the input, because the order of the rows");
        assertThat(table.rows()).containsExactly("(1,first)", "(2,b)");

        Path outside = cluster.write("outside.csv", "3,c\n");
        load(table, outside, "--read-on=workers").expect(8, "no worker can read it", "inputDirectories");
        load(table, outside, "--read-on=auto").expect(0, "because it is smaller than 64 MiB");
        table.loadFromPipe("--read-on=workers").end().expect(0, "because it is a pipe");
        assertThat(table.rows()).hasSize(3);
    }

    @Test
    void aBigFileIsReadByTheWorkersUnaskedAndTheReportsShowThem() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT)" + PLACEMENT);
        Path file = sharing.write("big.csv", TestTable.lines(1, 70_000, "v".repeat(1000)));
        load(table, file, "--report=r.json").expect(0, "The input was read by");
        SharingCluster.assertHolds(table, 70_000);
        Map<String, Object> report = JSON.std.mapFrom(cluster.file("r.json").toFile());
        assertThat(report).containsEntry("readOn", "workers");
        assertThat(sumOfReaders("bytesRead")).isGreaterThanOrEqualTo(Files.size(file));
        assertThat(sumOfReaders("bytesSavedByCompression")).as("on loopback").isZero();

        load(table, file, "-d", "--report=r.json", "--compress-rows=on").expect(0);
        SharingCluster.assertHolds(table, 70_000);
        assertThat(sumOfReaders("bytesSavedByCompression")).isGreaterThan(Files.size(file) / 4);

        load(table, file, "-d", "--report=r.html").expect(0);
        assertThat(cluster.file("r.html")).content().contains("id=\"readers\"", "id=\"reader-totals\"");
        load(table, Files.move(file, cluster.file("big.csv")), "-d")
                .expect(0, "The command reads the input, because no worker can read it");
        SharingCluster.assertHolds(table, 70_000);
        Files.delete(cluster.file("big.csv"));
    }

    private long sumOfReaders(String field) throws Exception {
        return ((List<?>) JSON.std.mapFrom(cluster.file("r.json").toFile()).get("readers"))
                .stream()
                        .mapToLong(reader -> ((Number) ((Map<?, ?>) reader).get(field)).longValue())
                        .sum();
    }

    @Test
    void aReadTaskThatComesTwiceIsDoneOnce() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT)" + PLACEMENT);
        assertThat(loadThroughQueue(table, UnaryOperator.identity())).isEmpty();
        SharingCluster.assertHolds(table, 5000);
    }

    @Test
    void aWorkerOfAnEarlierReleaseGetsItsRowsFromTheCommand() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT)" + PLACEMENT);
        assertThat(loadThroughQueue(
                        table,
                        result -> result.hasAccepted()
                                ? result.toBuilder()
                                        .setAccepted(
                                                result.getAccepted().toBuilder().clearTakesPeers())
                                        .build()
                                : result))
                .contains("runs an earlier release");
        SharingCluster.assertHolds(table, 5000);
    }

    /** Every message is delivered twice. Returns why the command has read, or "". */
    private String loadThroughQueue(TestTable table, UnaryOperator<Result> edit) throws Exception {
        Cluster description = cluster.description();
        LoadSettings settings = new LoadSettings();
        settings.files = List.of(sharing.write(table.name() + ".csv", TestTable.lines(1, 5000, "v")));
        settings.readOptions =
                new ReadOptions(ReadOptions.Place.WORKERS, true, 3000, ReadPlan.Compression.COMPRESSION_AUTO);
        LoadRequest request = settings.request(new TableName("PARALOAD", table.name()), "PARALOAD", Password.NONE);
        TaskQueue queue = new RepeatingQueue(new KafkaTaskQueue(description.kafka()), edit);
        assertThat(new Coordinator(description.servers(), queue, description.network(), notice -> {})
                        .load(request)
                        .failure())
                .isNull();
        return request.meter().recorder().readers().commandReason();
    }
}
