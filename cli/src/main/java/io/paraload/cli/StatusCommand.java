package io.paraload.cli;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.protocol.queue.KafkaAdmin;
import io.paraload.protocol.queue.QueueException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import picocli.CommandLine;

@CommandLine.Command(
        name = "pdls",
        description = "Shows each part of the cluster and its RDAREAs. Returns 0 if all parts are up, else 8.")
final class StatusCommand extends Command {
    private static final int LISTED_RDAREAS = 16;

    private final TextTable table = new TextTable(List.of("PART", "NAME", "ADDRESS", "STATE", "DETAIL"), Set.of());
    private boolean allUp = true;

    @Override
    protected ReturnCode run() throws Refusal {
        Cluster cluster = cluster();
        addServer("front end", cluster.frontEnd(), "reads " + cluster.encoding().label());
        for (BackEnd backEnd : cluster.backEnds()) {
            addServer("back end", backEnd.server(), rdareasOn(cluster, backEnd.name()));
        }
        addKafkaAndWorkers(cluster);
        table.flushTo(out);
        if (!allUp) {
            throw new Refusal("not all parts are up; pdstart starts those of a local cluster, whose logs are in "
                    + cluster.directory().resolve("log"));
        }
        return ReturnCode.NORMAL;
    }

    private static String rdareasOn(Cluster cluster, String server) {
        List<String> names = cluster.rdareas().stream()
                .filter(rdarea -> rdarea.server().equals(server))
                .map(Rdarea::name)
                .toList();
        return names.stream().limit(LISTED_RDAREAS).collect(joining(" "))
                + (names.size() > LISTED_RDAREAS ? " and " + (names.size() - LISTED_RDAREAS) + " more" : "");
    }

    private void addServer(String part, Server server, String detail) {
        String address = server.host() + ":" + server.port();
        try (Connection connection = server.connect()) {
            String version = Sql.query(connection, "show server_version", row -> row.getString(1))
                    .get(0);
            add(part, server.name(), address, true, "PostgreSQL " + version.split(" ", 2)[0] + ", " + detail);
        } catch (SQLException failure) {
            add(part, server.name(), address, false, Ports.isListening(address) ? Server.describe(failure) : "");
        }
    }

    private void addKafkaAndWorkers(Cluster cluster) {
        String brokers = cluster.kafka().bootstrapServers();
        List<List<String>> workers = new ArrayList<>();
        String trouble = "";
        // Kafka's client would keep trying a closed port until its time is up.
        if (Ports.isAnyListening(brokers)) {
            try (KafkaAdmin admin = KafkaAdmin.connect(cluster.kafka())) {
                for (BackEnd backEnd : cluster.backEnds()) {
                    workers.add(admin.workerAddresses(backEnd.name()));
                }
            } catch (QueueException failure) {
                trouble = String.valueOf(failure.getMessage());
            }
        }
        boolean kafkaUp = workers.size() == cluster.backEnds().size();
        add("kafka", "-", brokers, kafkaUp, trouble);
        for (int i = 0; i < cluster.backEnds().size(); i++) {
            String server = cluster.backEnds().get(i).name();
            List<String> live =
                    kafkaUp ? workers.get(i).stream().filter(Ports::isListening).toList() : List.of();
            live.forEach(address -> add("worker", server, address, true, ""));
            if (live.isEmpty()) {
                add("worker", server, "-", false, kafkaUp ? "" : "none can serve without Kafka");
            }
        }
    }

    private void add(String part, String name, String address, boolean up, String detail) {
        allUp &= up;
        table.add(List.of(part, name, address, up ? "up" : "down", detail));
    }
}
