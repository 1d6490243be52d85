package io.paraload.tests.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.cli.WorkerCommand;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.monitor.LogRotation;
import io.paraload.protocol.queue.KafkaAdmin;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The workers' metrics and health checks, and the local cluster's logs. */
class MonitoringIT {
    private static final HttpClient CLIENT = HttpClient.newBuilder()
            .proxy(HttpClient.Builder.NO_PROXY)
            .version(HttpClient.Version.HTTP_1_1)
            .build();

    private static HttpResponse<String> get(String address, String path) throws Exception {
        return CLIENT.send(
                HttpRequest.newBuilder(URI.create("http://" + address + path))
                        .timeout(Duration.ofMinutes(1))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private static String find(String pattern, String text) {
        Matcher found = Pattern.compile(pattern).matcher(text);
        assertThat(found.find()).as(text).isTrue();
        return found.group(1);
    }

    private static double value(String metrics, String series) {
        return Double.parseDouble(find("(?m)^paraload_worker_" + series + ".*} (\\S+)$", metrics));
    }

    @Test
    void theWorkerThatPdlsNamesCountsALoad() throws Exception {
        TestCluster cluster = TestCluster.shared();
        String address = find(
                "metrics +BES1 +(127\\.0\\.0\\.1:\\d+) +up",
                cluster.run("pdls").expect(0).output());
        assertThat(get(address, "/health"))
                .extracting(HttpResponse::statusCode, HttpResponse::body)
                .containsExactly(200, "up\n");
        assertThat(get(address, "/").statusCode()).isEqualTo(404);
        TestTable table = new TestTable(cluster, "(K INTEGER, DAY DATE) IN (RD1)");
        String before = get(address, "/metrics").body();

        assertThat(table.replace(TestTable.lines(1, 500, "2024-01-01") + "501,never\n")
                        .rowsLoaded())
                .isEqualTo(500);

        String after = get(address, "/metrics").body();
        assertThat(value(after, "rows_total") - value(before, "rows_total")).isEqualTo(501);
        assertThat(value(after, "rejects_total") - value(before, "rejects_total"))
                .isEqualTo(1);
        for (String series : List.of(
                "tasks_total\\{outcome=\"committed\"",
                "task_seconds_total\\{activity=\"converting\"",
                "received_bytes_total")) {
            assertThat(value(after, series)).as(series).isGreaterThan(value(before, series));
        }
        assertThat(after)
                .contains("server=\"BES1\"", "jvm_memory_used_bytes")
                .doesNotContain(cluster.description().backEnd("BES1").server().password());
    }

    /** Under a name of its own, so that it takes none of the other tests' tasks. */
    @Test
    void aWorkerWhosePortIsTakenFindsAnotherAndIsDownWithoutItsServer() throws Exception {
        TestCluster cluster = TestCluster.shared();
        Cluster description = cluster.description();
        try (KafkaAdmin admin = KafkaAdmin.connect(description.kafka())) {
            admin.createMissingTopics("LONELY");
        }
        Path directory = Files.createDirectory(cluster.file("lonely"));
        Files.writeString(
                Cluster.fileIn(directory),
                Files.readString(Cluster.fileIn(cluster.directory()))
                        .replace("BES2", "LONELY")
                        .replace(description.backEnd("BES2").server().password(), "wrong")
                        .replace(description.frontEnd().password(), "wrong"));
        ProcessBuilder command = cluster.command("pdworker", "LONELY");
        command.environment().put("PDDIR", directory.toString());
        Run worker = new Run(command);
        try {
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(worker.outputSoFar()).contains("is taken"));
            String address = find("http://(127\\.0\\.0\\.1:\\d+), since port \\d+ is taken", worker.outputSoFar());

            assertThat(get(address, "/health"))
                    .extracting(HttpResponse::statusCode, HttpResponse::body)
                    .containsExactly(503, "down: its server does not answer\n");
        } finally {
            worker.process().destroy();
            worker.end();
        }
    }

    @Test
    void fullLogsRotateAndTheirWritersGoOn() throws Exception {
        TestCluster cluster = TestCluster.shared();
        List<Path> logs = Stream.of("kafka", "BES2", "worker-BES2")
                .map(name -> cluster.directory().resolve("log/" + name + ".log"))
                .toList();
        for (Path log : logs) {
            Files.writeString(log, "\n".repeat((int) LogRotation.MAX_BYTES), StandardOpenOption.APPEND);
        }

        await().atMost(Duration.ofMinutes(1))
                .until(() -> logs.stream().allMatch(log -> log.toFile().length() < LogRotation.MAX_BYTES));

        assertThat(Path.of(logs.get(2) + ".1")).content().contains(WorkerCommand.READY);
        cluster.execute("BES2", "do $$ begin raise log 'after the rotation'; end $$");
        assertThat(logs.get(1)).content().contains("after the rotation").hasSizeLessThan(1 << 20);
    }
}
