package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.TableAccess;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.control.PreparedReading;
import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.coordinator.internal.input.TargetTable;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.coordinator.internal.run.LoadContext;
import io.paraload.coordinator.internal.run.LoadSession;
import io.paraload.coordinator.internal.run.LoadTarget;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.format.Column;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A table that pddef made. Its locks last as long as the dictionary's session. */
public final class ClusterTarget implements LoadTarget {
    private final LoadContext context;
    private final Dictionary dictionary;
    private final ServerValues values;
    private final String firstLoadId;
    private final Account account;
    private final Optional<Jobs.Point> unfinishedJob;
    private Resumption resumption;
    private final ClusterPlanner planner;
    private @Nullable JobRun job;

    /** Checks the user and the request, takes the locks, and settles what earlier loads have left. */
    public ClusterTarget(LoadContext context, String firstLoadId, Dictionary dictionary, ServerValues values)
            throws LoadFailure, SQLException {
        this.context = context;
        this.firstLoadId = firstLoadId;
        this.dictionary = dictionary;
        this.values = values;
        LoadRequest request = context.request();
        this.account = dictionary.users().signIn(request.user(), request.password());
        TableAccess access = new TableAccess(dictionary);
        StoredTable table = access.share(request.table());
        dictionary
                .users()
                .requireToLoad(account, request.table(), request.storing().replace());
        TableRules.checkPlacement(request, table.definition());
        TableRules.checkInsertOnly(request, table, dictionary);
        List<String> rdareas = lockRdareas(access, table, request);
        ReferenceGuard guard =
                new ReferenceGuard(dictionary, table, rdareas, request.storing().replace());
        guard.lock();
        // With the locks in hand, any earlier load that bears on this one has ended or is an orphan.
        Recovery.settleOrphans(dictionary).stream().map(Notice::warning).forEach(context.notices());
        this.unfinishedJob = JobRun.unfinished(dictionary, table, request);
        this.resumption = Resumption.of(firstLoadId, request, new ClusterHistory(request, table, dictionary));
        this.planner = new ClusterPlanner(
                table,
                rdareas,
                dictionary.rdareas(),
                dictionary.indexes().of(table),
                guard.references(request.wording(), context.notices()),
                guard.referrers(),
                context.network().timeouts());
        for (String server : planner.servers()) {
            dictionary.servers().backEnd(server); // Else we could neither fence nor settle there.
        }
        planner.checkNamedIndexes(request);
    }

    private static List<String> lockRdareas(TableAccess access, StoredTable table, LoadRequest request)
            throws LoadFailure, SQLException {
        Directions directions = request.directions();
        String only = directions.rows().rdarea();
        if (only == null && !request.perRdarea()) {
            return access.lockRows(table, true, request.wording());
        }
        List<String> rdareas = access.lock(table, only);
        if (only != null
                && (directions.course().job() != null || directions.course().clearsJob())) {
            access.lock(table, null); // A table has one synchronization point, whichever RDAREAs the job loads.
        }
        return rdareas;
    }

    @Override
    public TargetTable describe() {
        List<Column> columns = planner.table().definition().columns().stream()
                .map(column -> column.resolve(
                        resumption.start().defaultTime(), context.request().user()))
                .toList();
        return new TargetTable(
                columns.stream()
                        .map(column -> TableColumn.of(
                                new Target(column, false, column.notNull() && column.defaultValue() == null)))
                        .toList(),
                columns.stream()
                        .filter(column -> column.type().needsServer())
                        .collect(Collectors.toMap(
                                Column::name, column -> column.type().toString())),
                values,
                new TargetTable.ClusterServices(this::open, dictionary.sequences(), account),
                column -> Optional.empty());
    }

    private ReadableByteChannel open(Path file) throws IOException {
        String server = context.request().directions().format().server();
        return server.isEmpty()
                ? InputFiles.openChannel(file)
                : Channels.newChannel(new RemoteFile(context.queue(), context.network(), server, file));
    }

    @Override
    public LoadSession plan(String loadId, LoadRequest request, InputPlan input) {
        return new ClusterSession(
                dictionary,
                context.network(),
                request.table(),
                request.user(),
                loadId,
                planner.plan(loadId, request, input, resumption),
                job);
    }

    @Override
    public LoadResult store(InputPlan input, Stretch stretch) throws LoadFailure, SQLException {
        LoadRequest request = context.request();
        resumption = resumption.withInputOf(request);
        Directions.Course course = request.directions().course();
        if (course.splitDirectory() != null) {
            return InputDivision.run(
                    request,
                    planner.plan(firstLoadId, request, input, resumption),
                    course.splitDirectory(),
                    context.cancellation(),
                    context.notices());
        }
        PendingIndexes pending = new PendingIndexes(dictionary, planner, request, context.notices());
        boolean defers = pending.deferIfAsked();
        LoadResult result = course.job() != null && input.spec().reading() instanceof PreparedReading prepared
                ? runJob(
                        new JobRun(
                                dictionary,
                                planner.table(),
                                keepingReferences(course.job()),
                                request.directions().spelling(),
                                prepared,
                                context.notices()),
                        stretch)
                : stretch.load(-1);
        if (!defers && result.failure() == null && !request.checks().dryRun()) {
            pending.build(context.cancellation());
        }
        return result;
    }

    /** A point would commit the loss of the old rows before it is known whether their keys come back. */
    private Directions.Job keepingReferences(Directions.Job asked) {
        if (unfinishedJob.isPresent() || !planner.replacesRowsInUse()) {
            return asked;
        }
        context.notices()
                .accept(Notice.remark("The job " + asked.name()
                        + " commits only at its end, because other rows refer to those that -d replaces."));
        return new Directions.Job(asked.name(), Long.MAX_VALUE);
    }

    private LoadResult runJob(JobRun run, Stretch stretch) throws LoadFailure, SQLException {
        job = run;
        if (unfinishedJob.isPresent()) {
            context.cancellation().await(() -> {
                run.passOver(unfinishedJob.get());
                return true;
            });
        }
        return run.run(unfinishedJob.isPresent(), stretch);
    }
}
