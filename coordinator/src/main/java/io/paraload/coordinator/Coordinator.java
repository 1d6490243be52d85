package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.dictionary.AccessDenied;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.Network;
import io.paraload.protocol.queue.TaskQueue;
import java.sql.SQLException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Runs one load: checks it and its user, takes its locks, and plans it. */
public final class Coordinator {
    private final Servers servers;
    private final TaskQueue queue;
    private final Network network;
    private final Consumer<String> notices;
    private final Cancellation cancellation = new Cancellation();

    public Coordinator(Servers servers, TaskQueue queue, Consumer<String> notices) {
        this(servers, queue, Network.VERSION_1, notices);
    }

    /**
     * Prepares for one load.
     *
     * @param notices told what the operator should know while the load runs
     */
    public Coordinator(Servers servers, TaskQueue queue, Network network, Consumer<String> notices) {
        this.servers = servers;
        this.queue = queue;
        this.network = network;
        this.notices = notices;
    }

    public LoadResult load(LoadRequest request) {
        Mailbox mailbox = cancellation.newMailbox();
        try (Load load = new Load(queue, network, mailbox, notices)) {
            Load.checkReadable(request.input().files());
            try (Dictionary dictionary = Dictionary.open(servers)) {
                Heartbeat heartbeat = Heartbeat.start(dictionary, load.id(), mailbox);
                try (heartbeat;
                        ServerValues values =
                                new ServerValues(servers.frontEnd().dataSource(), request.timeZone())) {
                    LoadPlan plan = plan(load.id(), request, dictionary, values);
                    return load.run(request, plan, new ClusterVenue(dictionary, network, request, load.id()));
                }
            }
        } catch (LoadFailure failure) {
            return LoadResult.refused(failure);
        } catch (ServerValues.UnknownZone unknown) {
            return LoadResult.refused(new LoadFailure(Reason.INPUT, Server.describe(unknown)));
        } catch (AccessDenied denied) {
            return LoadResult.refused(new LoadFailure(Reason.RIGHTS, Server.describe(denied)));
        } catch (SQLException failure) {
            return LoadResult.refused(
                    new LoadFailure(Reason.CLUSTER, servers.frontEnd().explain(failure), failure));
        }
    }

    /** Makes the load roll back, unless it is already decided. For any thread. */
    public void cancel() {
        cancellation.cancel();
    }

    private LoadPlan plan(String loadId, LoadRequest request, Dictionary dictionary, ServerValues values)
            throws LoadFailure, SQLException {
        Account account = dictionary.users().signIn(request.user(), request.password());
        StoredTable table = lock(request, account, dictionary);
        // With the locks in hand, any earlier load of these RDAREAs has ended or is an orphan.
        Recovery.settleOrphans(dictionary).forEach(notices);
        Resumption resumption = Resumption.of(loadId, request, new ClusterHistory(request, table, dictionary));
        LoadPlan plan = new ClusterPlanner(loadId, request, table, dictionary, resumption)
                .plan(values, cancellation, network.timeouts(), notices);
        for (String server : plan.servers()) {
            servers.backEnd(server); // Else we could neither fence nor settle there.
        }
        return plan;
    }

    private static StoredTable lock(LoadRequest request, Account account, Dictionary dictionary)
            throws LoadFailure, SQLException {
        TableName name = request.table();
        if (!dictionary.locks().tryShareTable(name)) {
            throw new LoadFailure(
                    Reason.LOCKED, "the table " + name + " is locked by pddef; try again when that has ended");
        }
        Optional<StoredTable> found = dictionary.findTable(name);
        if (found.isEmpty()) {
            String similar =
                    dictionary.namesLike(name).stream().map(TableName::toString).collect(Collectors.joining(", "));
            throw new LoadFailure(
                    Reason.TABLE,
                    "there is no table " + name + "; "
                            + (similar.isEmpty()
                                    ? "define it with pddef"
                                    : "there is " + similar + " (double quotes keep a name's case)"));
        }
        StoredTable table = found.get();
        dictionary.users().requireToLoad(account, name, request.storing().replace());
        if (request.perRdarea()
                && (!table.definition().isPartitioned() || table.definition().flexibleHash())) {
            String kind = table.definition().isPartitioned() ? "has flexible hash partitioning" : "is not partitioned";
            throw new LoadFailure(
                    Reason.TABLE, "the table " + name + " " + kind + ", which pdparaload does not take; use pdload");
        }
        Optional<String> busy =
                dictionary.locks().tryLockRdareas(table.definition().rdareas());
        if (busy.isPresent()) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "the RDAREA " + busy.get()
                            + " is locked by another load; try again when that has ended. pdls -d load lists them");
        }
        return table;
    }
}
