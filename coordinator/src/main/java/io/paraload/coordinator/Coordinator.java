package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.dictionary.AccessDenied;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.Network;
import io.paraload.protocol.queue.TaskQueue;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Runs one load: checks it and its user, takes its locks, and plans it. */
public final class Coordinator {
    private final Servers servers;
    private final TaskQueue queue;
    private final Network network;
    private final Consumer<String> notices;
    private volatile Mailbox mailbox = new Mailbox();
    private volatile boolean cancelled;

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
        mailbox = new Mailbox();
        if (cancelled) {
            cancel();
        }
        try (Load load = new Load(queue, network, mailbox, notices)) {
            checkReadable(request.input().files());
            try (Dictionary dictionary = Dictionary.open(servers)) {
                Heartbeat heartbeat = Heartbeat.start(dictionary, load.id(), mailbox);
                try (heartbeat) {
                    return load.run(request, plan(load.id(), request, dictionary), dictionary);
                }
            }
        } catch (LoadFailure failure) {
            return LoadResult.refused(failure);
        } catch (AccessDenied denied) {
            return LoadResult.refused(new LoadFailure(Reason.RIGHTS, Server.describe(denied)));
        } catch (SQLException failure) {
            return LoadResult.refused(
                    new LoadFailure(Reason.CLUSTER, servers.frontEnd().explain(failure), failure));
        }
    }

    /** Makes the load roll back, unless it is already decided. For any thread. */
    public void cancel() {
        cancelled = true;
        mailbox.fail(new LoadFailure(Reason.CANCELLED, "the load was cancelled by a signal"));
    }

    private LoadPlan plan(String loadId, LoadRequest request, Dictionary dictionary) throws LoadFailure, SQLException {
        Account account = dictionary.users().signIn(request.user(), request.password());
        StoredTable table = lock(request, account, dictionary);
        // With the locks in hand, any earlier load of these RDAREAs has ended or is an orphan.
        Recovery.settleOrphans(dictionary).forEach(notices);
        Resumption resumption = request.committing().resume()
                ? Resumption.find(request, table, dictionary)
                : Resumption.fromScratch(loadId, request, table);
        LoadPlan plan = LoadPlan.of(loadId, request, table, dictionary.rdareas(), resumption, network.timeouts());
        for (String server : plan.servers()) {
            servers.backEnd(server); // Else we could neither fence nor settle there.
        }
        return plan;
    }

    private static void checkReadable(List<Path> files) throws LoadFailure {
        for (Path file : files) {
            if (!Files.isReadable(file) || Files.isDirectory(file)) {
                String cause = Files.isDirectory(file)
                        ? "it is a directory"
                        : Files.notExists(file) ? "no such file" : "permission denied";
                throw new LoadFailure(Reason.INPUT, "cannot read the input file " + file + ": " + cause);
            }
        }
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
