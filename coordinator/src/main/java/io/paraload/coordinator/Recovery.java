package io.paraload.coordinator;

import io.paraload.coordinator.internal.cluster.ClusterTransactions;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Receipts;
import io.paraload.dictionary.Servers;
import io.paraload.protocol.Protocol;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Carries out a load's stored decision on the servers themselves, when a worker or the coordinator did not. */
public final class Recovery {
    private static final Pattern LOAD_ID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    private Recovery() {}

    /**
     * Settles the loads and definitions whose commands are gone. One with a server that cannot be reached is left for next time.
     *
     * @return a line on each that was decided but is not yet committed everywhere
     */
    public static List<String> settleOrphans(Dictionary dictionary) throws SQLException {
        List<String> pending = new ArrayList<>(dictionary.pendingDefinitions().settle());
        for (LoadRecord orphan : dictionary.loads().decideOrphans()) {
            List<String> unsettled = settle(dictionary, orphan);
            if (!unsettled.isEmpty() && orphan.state().commits()) {
                pending.add("the load " + orphan.id() + " has yet to commit on " + String.join(", ", unsettled)
                        + "; see pdls");
            }
        }
        return pending;
    }

    /** For a load that is decided. Returns the servers where that failed; if there are none, the load has ended. */
    public static List<String> settle(Dictionary dictionary, LoadRecord load) throws SQLException {
        if (load.state() == LoadRecord.State.RUNNING) {
            throw new IllegalArgumentException("the load " + load.id() + " is not decided");
        }
        List<String> unsettled =
                new ClusterTransactions(dictionary.servers(), true).settleAll(load.servers(), load.id(), load::commits);
        if (unsettled.isEmpty()) {
            dictionary.loads().end(load.id());
        }
        return unsettled;
    }

    /**
     * Carries out, on one back end, the decisions of loads that are on record as ended and yet are prepared there. An earlier
     * release leaves those when it settles a load on a copy of the back end, and so does a backup that is restored.
     */
    public static void settleLeftovers(Dictionary dictionary, String server) throws SQLException {
        Servers servers = dictionary.servers();
        for (String name : new ClusterTransactions(servers, false).preparedNames(server)) {
            Optional<String> loadId =
                    Protocol.loadIdOf(name).filter(id -> LOAD_ID.matcher(id).matches());
            Optional<LoadRecord> load =
                    loadId.isEmpty() ? Optional.empty() : dictionary.history().find(loadId.get());
            if (load.isPresent() && load.get().state().hasEnded()) {
                new ClusterTransactions(servers, true).settle(server, load.get().id(), load.get()::commits);
            }
        }
    }

    /** Removes some of the records before the last so many, and their receipts. */
    public static void forgetOldLoads(Dictionary dictionary, int keptCount) throws SQLException {
        List<LoadRecord> old = dictionary.history().retire(keptCount);
        if (old.isEmpty()) {
            return;
        }
        ClusterTransactions transactions = new ClusterTransactions(dictionary.servers(), true);
        for (String server :
                old.stream().flatMap(load -> load.servers().stream()).distinct().toList()) {
            transactions.on(server, backEnd -> {
                new Receipts(backEnd).forget(old.stream().map(LoadRecord::id).toList());
                return true;
            });
        }
        dictionary.history().forget(old);
    }
}
