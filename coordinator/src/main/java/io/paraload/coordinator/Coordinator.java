package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.control.PreparedReading;
import io.paraload.coordinator.internal.cluster.ClusterHistory;
import io.paraload.coordinator.internal.cluster.ClusterPlanner;
import io.paraload.coordinator.internal.cluster.ClusterTarget;
import io.paraload.coordinator.internal.cluster.Heartbeat;
import io.paraload.coordinator.internal.cluster.InputDivision;
import io.paraload.coordinator.internal.cluster.JobRun;
import io.paraload.coordinator.internal.cluster.PendingIndexes;
import io.paraload.coordinator.internal.cluster.ReferenceGuard;
import io.paraload.coordinator.internal.cluster.RemoteFile;
import io.paraload.coordinator.internal.cluster.TableRules;
import io.paraload.coordinator.internal.plan.InputPlan;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.coordinator.internal.run.Cancellation;
import io.paraload.coordinator.internal.run.Load;
import io.paraload.dictionary.AccessDenied;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.protocol.Network;
import io.paraload.protocol.queue.TaskQueue;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Runs one load on a cluster: checks it and its user, takes its locks, and plans it. */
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
        Optional.ofNullable(request.directions().course().timeLimit()).ifPresent(cancellation::cancelAfter);
        try (Load first = newLoad()) {
            if (request.directions().format().server().isEmpty()) {
                Load.checkReadable(request.input().files());
            }
            try (Dictionary dictionary = Dictionary.open(servers);
                    Heartbeat heartbeat = Heartbeat.start(dictionary, first);
                    ServerValues values = new ServerValues(servers.frontEnd().dataSource(), request.timeZone())) {
                return new Session(request, dictionary, heartbeat, first).run(values);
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

    private Load newLoad() {
        return new Load(queue, network, cancellation.newMailbox(), notices);
    }

    /** What happens while the locks are held. */
    private final class Session {
        private final LoadRequest request;
        private final Dictionary dictionary;
        private final Heartbeat heartbeat;
        private final Load first;
        private boolean firstIsUsed;

        Session(LoadRequest request, Dictionary dictionary, Heartbeat heartbeat, Load first) {
            this.request = request;
            this.dictionary = dictionary;
            this.heartbeat = heartbeat;
            this.first = first;
        }

        LoadResult run(ServerValues values) throws LoadFailure, SQLException {
            Account account = dictionary.users().signIn(request.user(), request.password());
            TableAccess access = new TableAccess(dictionary);
            StoredTable table = access.share(request.table());
            dictionary
                    .users()
                    .requireToLoad(account, request.table(), request.storing().replace());
            TableRules.checkPlacement(request, table.definition());
            TableRules.checkInsertOnly(request, table, dictionary);
            String only = request.directions().rows().rdarea();
            List<String> rdareas = access.lock(table, only);
            Directions.Course course = request.directions().course();
            if (only != null && (course.job() != null || course.clearsJob())) {
                access.lock(table, null); // A table has one synchronization point, whichever RDAREAs the job loads.
            }
            // With the locks in hand, any earlier load of these RDAREAs has ended or is an orphan.
            Recovery.settleOrphans(dictionary).forEach(notices);
            Optional<Jobs.Point> point = JobRun.unfinished(dictionary, table, request);
            Resumption resumption = Resumption.of(first.id(), request, new ClusterHistory(request, table, dictionary));
            ClusterPlanner planner = new ClusterPlanner(
                    table,
                    rdareas,
                    dictionary.rdareas(),
                    dictionary.indexes().of(table),
                    new ReferenceGuard(dictionary, table, notices)
                            .prepare(rdareas, request.storing().replace()),
                    network.timeouts());
            for (String server : planner.servers()) {
                servers.backEnd(server); // Else we could neither fence nor settle there.
            }
            planner.checkNamedIndexes(request);
            InputPlan fields = cancellation.await(
                    () -> planner.fields(this::open, request, resumption, values, dictionary, account, notices));
            try (PreparedReading prepared =
                    fields.input().reading() instanceof PreparedReading reading ? reading : null) {
                if (course.splitDirectory() != null) {
                    return InputDivision.run(
                            request,
                            planner.plan(first.id(), request, fields, resumption),
                            course.splitDirectory(),
                            cancellation,
                            notices);
                }
                PendingIndexes pending = new PendingIndexes(dictionary, planner, request, notices);
                boolean defers = pending.deferIfAsked();
                LoadResult result = prepared == null || course.job() == null
                        ? first.run(
                                request,
                                planner.plan(first.id(), request, fields, resumption),
                                new ClusterTarget(dictionary, network, request, first.id(), null),
                                -1)
                        : runJob(
                                new JobRun(
                                        dictionary,
                                        table,
                                        course.job(),
                                        request.directions().spelling(),
                                        prepared,
                                        notices),
                                point,
                                planner,
                                fields,
                                resumption);
                if (!defers && result.failure() == null && !request.checks().dryRun()) {
                    pending.build(cancellation);
                }
                return result;
            }
        }

        private ReadableByteChannel open(Path file) throws IOException {
            String server = request.directions().format().server();
            return server.isEmpty()
                    ? FileChannel.open(file)
                    : Channels.newChannel(new RemoteFile(queue, network, server, file));
        }

        private LoadResult runJob(
                JobRun job, Optional<Jobs.Point> point, ClusterPlanner planner, InputPlan fields, Resumption resumption)
                throws LoadFailure, SQLException {
            if (point.isPresent()) {
                cancellation.await(() -> {
                    job.passOver(point.get());
                    return true;
                });
            }
            return job.run(point.isPresent(), savedRejects -> {
                try (Load later = firstIsUsed ? newLoad() : null) {
                    Load load = later != null ? later : first;
                    firstIsUsed = true;
                    heartbeat.follow(load);
                    LoadRequest stretch = savedRejects < 0 ? request : request.appending();
                    return load.run(
                            stretch,
                            planner.plan(load.id(), stretch, fields, resumption),
                            new ClusterTarget(dictionary, network, stretch, load.id(), job),
                            savedRejects);
                }
            });
        }
    }
}
