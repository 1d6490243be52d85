package io.paraload.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.cli.WorkerCommand;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Server;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.queue.KafkaSettings;
import io.paraload.protocol.queue.KafkaTaskQueue;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Loopback;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.worker.Worker;
import io.paraload.worker.WorkerSettings;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Workers of BES1 that a test adds to a cluster, each with a database or a login of its own. */
final class ExtraWorkers {
    private final TestCluster cluster;
    private final List<Worker> inProcess = new CopyOnWriteArrayList<>();
    private final List<Run> processes = new ArrayList<>();

    ExtraWorkers(TestCluster cluster) {
        this.cluster = cluster;
    }

    /** The same cluster, as a host with another cluster.json knows it. */
    TestCluster host(Server bes1, KafkaSettings kafka) throws Exception {
        TestCluster host =
                new TestCluster(Files.createTempDirectory(cluster.file("."), "host"), Distribution.TREE, List.of());
        Files.createDirectory(host.directory());
        Cluster right = cluster.description();
        List<BackEnd> backEnds = new ArrayList<>(right.backEnds());
        backEnds.set(0, new BackEnd(bes1, settings(host)));
        new Cluster(
                        host.directory(),
                        right.encoding(),
                        kafka,
                        right.frontEnd(),
                        backEnds,
                        right.rdareas(),
                        right.network(),
                        right.keptLoads())
                .write();
        return host;
    }

    private static WorkerSettings settings(TestCluster host) {
        return new WorkerSettings("BES1", Loopback.HOST, 0, 4, host.directory().resolve("spool"), null);
    }

    /** Runs pdworker, and returns its address. */
    String launch(TestCluster host) throws Exception {
        Run run = new Run(host.command("pdworker", "--no-metrics", "BES1"));
        processes.add(run);
        await().atMost(Duration.ofMinutes(2))
                .until(() -> !run.process().isAlive() || run.outputSoFar().contains(WorkerCommand.READY));
        assertThat(run.outputSoFar()).contains(WorkerCommand.READY);
        return run.outputSoFar().replaceFirst("(?s).*" + WorkerCommand.READY + " for \\w+ at (\\S+).*", "$1");
    }

    /** One that does not ask the front end, and so has only its tasks to go by. */
    Worker start(Server server) throws Exception {
        return start(server, new KafkaTaskQueue(cluster.description().kafka()));
    }

    private Worker start(Server server, TaskQueue queue) throws Exception {
        Worker worker = Worker.start(settings(cluster), cluster.description().network(), server.dataSource(), queue);
        inProcess.add(worker);
        return worker;
    }

    /** As one of an earlier release, it neither hears of a server's identity nor speaks of one. */
    Worker startOld(Server server) throws Exception {
        TaskQueue kafka = new KafkaTaskQueue(cluster.description().kafka());
        return start(server, new TaskQueue() {
            @Override
            public CoordinatorEnd coordinate(
                    String loadId, Consumer<Result> onResult, Consumer<QueueException> onFailure)
                    throws QueueException {
                return kafka.coordinate(loadId, onResult, onFailure);
            }

            @Override
            public WorkerEnd serve(String name, String address, WorkerListener listener) throws QueueException {
                return kafka.serve(name, address, new OldListener(listener));
            }
        });
    }

    private record OldListener(TaskQueue.WorkerListener worker) implements TaskQueue.WorkerListener {
        @Override
        public void onTask(Task task, TaskQueue.WorkerEnd replies) {
            worker.onTask(task.toBuilder().clearServerIdentity().clearInquiry().build(), new OldReplies(replies));
        }

        @Override
        public void onDecision(Decision decision) {
            worker.onDecision(decision);
        }
    }

    private record OldReplies(TaskQueue.WorkerEnd queue) implements TaskQueue.WorkerEnd {
        @Override
        public void publish(Result result) {
            queue.publish(
                    result.hasAccepted()
                            ? result.toBuilder()
                                    .setAccepted(
                                            result.getAccepted().toBuilder().clearChecksIdentity())
                                    .build()
                            : result);
        }

        @Override
        public void close() {
            queue.close();
        }
    }

    void stop() throws Exception {
        processes.forEach(run -> run.process().destroy());
        inProcess.parallelStream().forEach(Worker::close);
        for (Run run : processes) {
            run.end();
        }
    }
}
