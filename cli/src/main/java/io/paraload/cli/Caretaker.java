package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs beside each worker, so that a cluster mends itself: it settles orphaned loads, forgets old records, and
 * keeps the worker's login up to date. */
final class Caretaker {
    private static final Logger LOG = LoggerFactory.getLogger(Caretaker.class);
    private static final Duration PAUSE = Duration.ofSeconds(5);

    /** Leftovers are rare, and looking for them takes a login to the back end. */
    private static final int ROUNDS_PER_SEARCH = 12;

    private final LinkWatch link = new LinkWatch();
    private final PGSimpleDataSource source;
    private Server server;
    private long roundCount;
    private Cluster cluster;
    private List<String> lastTroubles = List.of();

    Caretaker(Cluster cluster, Server server) {
        this.cluster = cluster;
        this.server = server;
        this.source = server.dataSource();
        link.check(cluster.servers(), server);
    }

    /** For the worker. */
    DataSource dataSource() {
        return source;
    }

    /** Why the worker must take no task, if so. For any thread. */
    Optional<String> veto() {
        return link.veto();
    }

    /** Ends only with the process. */
    void run() throws InterruptedException {
        while (true) {
            Thread.sleep(PAUSE.toMillis());
            makeRound();
        }
    }

    void makeRound() {
        List<String> troubles = new ArrayList<>();
        try {
            cluster = Cluster.read(cluster.directory()); // It may have gained a back end.
            adoptLogin(cluster.backEnd(server.name()).server());
        } catch (Refusal mistake) {
            troubles.add(String.valueOf(mistake.getMessage()));
        }
        link.check(cluster.servers(), server);
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            troubles.addAll(Recovery.settleOrphans(dictionary));
            if (roundCount++ % ROUNDS_PER_SEARCH == 0 && veto().isEmpty()) {
                Recovery.settleLeftovers(dictionary, server.name());
            }
            Recovery.forgetOldLoads(dictionary, cluster.keptLoads());
        } catch (SQLException failure) {
            troubles.add(cluster.frontEnd().explain(failure));
        } catch (RuntimeException bug) {
            LOG.error("A round of recovery failed", bug);
        }
        if (!troubles.equals(lastTroubles)) {
            troubles.forEach(trouble -> LOG.warn("Recovery will try again: {}", trouble));
        }
        lastTroubles = troubles;
    }

    /** Another address takes a restart, since running tasks must end where they began. */
    private void adoptLogin(Server described) {
        if (!described.host().equals(server.host())
                || described.port() != server.port()
                || !described.database().equals(server.database())) {
            return;
        }
        server = described;
        source.setUser(server.user());
        source.setPassword(server.password());
    }
}
