package io.paraload.deploy;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Coordinator;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.dictionary.Definer;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.DatDialect;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.queue.KafkaTaskQueue;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** A table on a test cluster. Its definition and its loads run in this process, through the real Kafka and workers. */
final class TestTable {
    private static final AtomicInteger NUMBERS = new AtomicInteger();

    record Part(String rdarea, String server, String relation) {}

    private final TestCluster cluster;
    private final String name = "T" + NUMBERS.incrementAndGet();

    /** The definition is what follows the name, where {@code $T} stands for the name. */
    TestTable(TestCluster cluster, String definition) throws Exception {
        this.cluster = cluster;
        try (Dictionary dictionary = Dictionary.open(cluster.description().servers())) {
            Script script = new Script(("CREATE TABLE $T " + definition + ";").replace("$T", name));
            for (Optional<Script.Entry> entry = script.next(); entry.isPresent(); entry = script.next()) {
                new Definer(dictionary, "PARALOAD").run(entry.get());
            }
        }
    }

    String name() {
        return name;
    }

    /** On the front end. */
    String sqlName() {
        return "paraload." + name;
    }

    List<Part> parts() throws Exception {
        try (Connection connection = cluster.connect("FES1")) {
            return Sql.query(
                    connection,
                    "select rdarea, server, relation from _paraload.placement where table_name = ? order by 1, 3",
                    row -> new Part(row.getString(1), row.getString(2), row.getString(3)),
                    name);
        }
    }

    String relation(int partIndex) throws Exception {
        return parts().get(partIndex).relation();
    }

    /** On any of its back ends. */
    String parent() throws Exception {
        return relation(0).replaceFirst("\\d+$", "0");
    }

    /** Each row as PostgreSQL spells it, through the front end. */
    List<String> rows() throws Exception {
        return cluster.query("FES1", "select t::text from " + sqlName() + " t order by 1");
    }

    String value(String expression) throws Exception {
        return cluster.query("FES1", "select " + expression + " from " + sqlName())
                .get(0);
    }

    LoadResult replace(String rows) throws Exception {
        return load(rows, true, StorePath.STORE_PATH_AUTO);
    }

    LoadResult append(String rows) throws Exception {
        return load(rows, false, StorePath.STORE_PATH_AUTO);
    }

    /** As pdload does with an extdat statement. */
    LoadResult load(String rows, boolean replace, StorePath path) throws Exception {
        return load(cluster.write(name + ".csv", rows), replace, path);
    }

    LoadResult load(Path file, boolean replace, StorePath path) throws Exception {
        return load(file, replace, path, new LoadRequest.Committing(false, false));
    }

    LoadResult load(Path file, boolean replace, StorePath path, LoadRequest.Committing committing) throws Exception {
        Cluster description = cluster.description();
        LoadRequest request = new LoadRequest(
                new TableName("PARALOAD", name),
                "PARALOAD",
                false,
                new InputSpec(List.of(file), DatDialect.extended(description.encoding(), ','), 1, 8 << 20, 2, 0),
                new LoadRequest.Errors(cluster.file(name + ".err"), null, 0),
                new LoadRequest.Storing(replace, path, null, Duration.ofMinutes(1)),
                committing,
                Password.NONE);
        return new Coordinator(
                        description.servers(),
                        new KafkaTaskQueue(description.kafka()),
                        description.network(),
                        notice -> {})
                .load(request);
    }

    /** Starts pdload on its standard input, so that the test decides how far the load gets. */
    Run loadFromPipe(String... options) throws Exception {
        ProcessBuilder command = cluster.command("pdload", options);
        command.command()
                .addAll(List.of(
                        name, cluster.write("pipe.ctl", "source /dev/stdin\n").toString()));
        return new Run(command);
    }

    /** Has amcheck read every page and every index. */
    void verify() throws Exception {
        for (Part part : parts()) {
            String relation = "'" + part.relation() + "'::regclass";
            assertThat(cluster.query(
                            part.server(), "select msg from verify_heapam(" + relation + ", check_toast => true)"))
                    .isEmpty();
            assertThat(cluster.query(
                            part.server(),
                            "select indisvalid::text, bt_index_parent_check(indexrelid, true, true)"
                                    + " from pg_index where indrelid = " + relation))
                    .doesNotContain("false");
        }
    }

    /** Lines "key,text" for the keys from {@code first} to {@code last}. */
    static String lines(int first, int last, String text) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(key -> key + "," + text + "\n")
                .collect(joining());
    }

    static <T> Future<T> inBackground(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        new Thread(task).start();
        return task;
    }

    static void assertLoaded(LoadResult result, long rowCount, StorePath path) {
        assertThat(result.failure()).isNull();
        assertThat(result.errorFiles()).isEmpty();
        assertThat(result.rowsLoaded()).isEqualTo(rowCount);
        assertThat(result.rdareas()).extracting(RdareaResult::path).containsOnly(path);
    }
}
