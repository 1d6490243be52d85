package io.paraload.cli;

import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.ReturnCode;
import io.paraload.protocol.queue.KafkaTaskQueue;
import io.paraload.protocol.queue.QueueException;
import io.paraload.worker.Worker;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
        name = "pdworker",
        description = "Runs one worker in the foreground, until it is sent SIGTERM or Ctrl-C. "
                + "The workers of one back end share its tasks.",
        footer = {"", "Example:", "  pdworker BES1"})
public final class WorkerCommand extends Command {
    /** Begins the line that a worker prints once it has its share of the tasks. */
    public static final String READY = "pdworker: ready";

    @Parameters(paramLabel = "SERVER", description = "The back end to serve.")
    private String server;

    WorkerCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, IOException, QueueException, InterruptedException {
        Cluster cluster = cluster();
        BackEnd backEnd = cluster.backEnd(server);
        cluster.requireKafka();
        Worker worker =
                Worker.start(backEnd.worker(), backEnd.server().dataSource(), new KafkaTaskQueue(cluster.kafka()));
        Runtime.getRuntime().addShutdownHook(new Thread(worker::close));
        out.println(READY + " for " + backEnd.name() + " at " + worker.address());
        new CountDownLatch(1).await();
        return ReturnCode.NORMAL;
    }
}
