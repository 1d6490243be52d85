package io.paraload.tests.hirdb;

import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Installer;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Schema;
import io.paraload.tests.fixtures.TestCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * A cluster in databases of its own on the shared servers, with RD1 and RD3 on BES1 and RD2 and RD4 on BES2. It has no workers.
 * It is for tests that need all RDAREAs, or users, to themselves.
 */
final class SideCluster implements AutoCloseable {
    private static final AtomicInteger NUMBERS = new AtomicInteger();

    final TestCluster cluster;
    final Schema shop;
    private final String prefix = "side" + NUMBERS.incrementAndGet();
    private final Map<String, String> hosts = new LinkedHashMap<>();

    /** The front end is a database of that shared server, and has that server's roles. */
    SideCluster(String frontEndHost) throws Exception {
        Cluster shared = TestCluster.shared().description();
        cluster =
                new TestCluster(Files.createDirectory(TestCluster.shared().file(prefix)), Distribution.TREE, List.of());
        shop = new Schema(cluster, "SHOP");
        Server frontEnd = database(
                "FES1",
                frontEndHost.equals("FES1")
                        ? shared.frontEnd()
                        : shared.backEnd(frontEndHost).server());
        List<BackEnd> backEnds = new ArrayList<>();
        for (BackEnd backEnd : shared.backEnds()) {
            backEnds.add(new BackEnd(database(backEnd.name(), backEnd.server()), backEnd.worker()));
        }
        List<Rdarea> rdareas = IntStream.rangeClosed(1, 4)
                .mapToObj(number -> new Rdarea("RD" + number, "BES" + (2 - number % 2)))
                .toList();
        Cluster side = new Cluster(
                Files.createDirectory(cluster.directory()),
                shared.encoding(),
                shared.kafka(),
                frontEnd,
                backEnds,
                rdareas,
                shared.network(),
                shared.keptLoads());
        side.write();
        Installer.install(side.servers(), side.encoding(), rdareas);
        Path archive = TestCluster.shared().directory().resolve("cache");
        Files.createSymbolicLink(cluster.directory().resolve("cache"), archive);
    }

    private Server database(String name, Server host) throws Exception {
        String database = prefix + name.toLowerCase(Locale.ROOT);
        TestCluster.shared().execute(host.name(), "create database " + database);
        hosts.put(database, host.name());
        return new Server(name, host.host(), host.port(), database, host.user(), host.password());
    }

    /** The words have blanks between them. */
    Run.Ending run(String commandLine) throws Exception {
        return start(commandLine).end();
    }

    Run start(String commandLine) throws Exception {
        String[] words = commandLine.split(" ", -1);
        return new Run(cluster.command(words[0], Arrays.copyOfRange(words, 1, words.length)));
    }

    Run.Ending pdmod(String statements) throws Exception {
        cluster.write("areas", statements);
        return run("pdmod -a areas");
    }

    @Override
    public void close() {
        try {
            List<String> users = cluster.query("FES1", "select lower(name) from _paraload.users");
            for (Map.Entry<String, String> database : hosts.entrySet()) {
                TestCluster.shared()
                        .execute(database.getValue(), "drop database " + database.getKey() + " with (force)");
            }
            for (String user : users) {
                TestCluster.shared().execute(hosts.get(prefix + "fes1"), "drop role " + user);
            }
        } catch (Exception failure) {
            throw new IllegalStateException(failure);
        }
    }
}
