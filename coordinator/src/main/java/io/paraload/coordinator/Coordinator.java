package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.cluster.ClusterTarget;
import io.paraload.coordinator.internal.cluster.Heartbeat;
import io.paraload.coordinator.internal.database.AdoptedTarget;
import io.paraload.coordinator.internal.input.InputFormat;
import io.paraload.coordinator.internal.run.Cancellation;
import io.paraload.coordinator.internal.run.LoadContext;
import io.paraload.coordinator.internal.run.LoadSequence;
import io.paraload.dictionary.AccessDenied;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.internal.AdoptedTable;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.Network;
import io.paraload.protocol.queue.TaskQueue;
import java.sql.SQLException;
import java.util.Optional;
import java.util.function.Consumer;

/** Runs one load on a cluster. */
public final class Coordinator {
    private final Servers servers;
    private final TaskQueue queue;
    private final Network network;
    private final Consumer<Notice> notices;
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
        this(notice -> notices.accept(notice.line()), servers, queue, network);
    }

    @Internal
    public Coordinator(Consumer<Notice> notices, Servers servers, TaskQueue queue, Network network) {
        this.servers = servers;
        this.queue = queue;
        this.network = network;
        this.notices = notices;
    }

    @SuppressWarnings("try") // The heartbeat works on its own thread.
    public LoadResult load(LoadRequest request) {
        Optional.ofNullable(request.directions().course().timeLimit()).ifPresent(cancellation::cancelAfter);
        LoadContext context = new LoadContext(request, queue, network, cancellation, notices);
        try (LoadSequence sequence = new LoadSequence(context)) {
            sequence.checkFiles();
            sequence.listPipeIfResuming();
            try (Dictionary dictionary = Dictionary.open(servers);
                    Heartbeat heartbeat = Heartbeat.start(dictionary, sequence);
                    ServerValues values = new ServerValues(
                            servers.frontEnd().dataSource(),
                            InputFormat.of(request).timeZone())) {
                Optional<AdoptedTable> adopted = AdoptedTarget.find(dictionary, request, notices);
                if (adopted.isPresent()) {
                    try (AdoptedTarget target = new AdoptedTarget(context, dictionary, adopted.get())) {
                        target.open();
                        return sequence.run(target);
                    }
                }
                return sequence.run(new ClusterTarget(context, sequence.loadId(), dictionary, values));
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
}
