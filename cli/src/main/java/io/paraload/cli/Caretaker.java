package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Dictionary;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs beside each worker, so that a cluster mends itself: it settles orphaned loads, and forgets old records. */
final class Caretaker {
    private static final Logger LOG = LoggerFactory.getLogger(Caretaker.class);
    private static final Duration PAUSE = Duration.ofSeconds(5);

    private Cluster cluster;
    private List<String> lastTroubles = List.of();

    Caretaker(Cluster cluster) {
        this.cluster = cluster;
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
        } catch (Refusal mistake) {
            troubles.add(String.valueOf(mistake.getMessage()));
        }
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            troubles.addAll(Recovery.settleOrphans(dictionary));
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
}
