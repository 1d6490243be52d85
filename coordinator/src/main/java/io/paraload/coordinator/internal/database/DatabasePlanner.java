package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.coordinator.internal.plan.TaskEncoder;
import io.paraload.coordinator.split.Layout;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ForeignLeaves;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.dictionary.catalog.TableLoads;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.OwnTable;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Plans a load of a user's own table: chooses the writers and the way to commit, and makes their tasks. */
public record DatabasePlanner(
        String loadId, LoadRequest request, Database database, Connection session, Consumer<Notice> notices) {
    /** The default of HikariCP. An application's pool does not say how large it is. */
    private static final int USUAL_POOL_SIZE = 10;

    /** It is {@code recorded} if the load keeps a record and receipts. */
    public record Planned(
            LoadPlan plan, CatalogTable table, CommitChoice commit, TableUpkeep upkeep, boolean recorded) {
        public WriterAssignment writers() {
            return commit.writers();
        }
    }

    /** {@code connections} is the most for each server, or 0. */
    Planned plan(CatalogTable table, InputPlan input, ServerValues server, int connections, Timeouts timeouts)
            throws LoadFailure, SQLException {
        String foreignTargets = TableUpkeep.foreignTargetsOf(session, table);
        Optional<String> noRecord =
                request.checks().dryRun() ? Optional.of("") : new TableLoads(session).prepare(false);
        boolean resumes = request.committing().resume();
        List<TableLoads.Entry> entries = resumes && noRecord.isEmpty()
                ? new TableLoads(session).of(table.root().oid(), request.table())
                : List.of();
        int earlier = DatabaseHistory.writerCount(entries);
        boolean oneWillDo = input.size().isSmall() && !request.committing().eachForItself();
        int wanted = earlier > 0 ? earlier : connections > 0 ? connections : oneWillDo ? 1 : 0;
        WriterAssignment.Site home = new WriterAssignment.Site(database.name(), database, freeConnections(connections));
        CommitChoice commit = chooseWriters(
                new WriterAssignment.Choice(request, table, input.names(), home, wanted, earlier > 0, true, false),
                entries,
                server,
                timeouts);
        WriterAssignment writers = commit.writers();
        for (WriterAssignment.Site site : writers.sites()) {
            if (noRecord.isEmpty() && !site.equals(home)) {
                try (Connection other = site.database().connect(timeouts.silence())) {
                    noRecord = new TableLoads(other).prepare(true).map(cause -> "on " + site.name() + ", " + cause);
                }
            }
        }
        if (resumes && noRecord.isPresent()) {
            throw Resumption.refusal(noRecord.get());
        }
        Resumption resumption = Resumption.of(
                loadId, request, new DatabaseHistory(request, table, entries, writers, timeouts.silence()));
        announce(writers, input, table.root());
        if (!request.checks().dryRun()) {
            noRecord.ifPresent(
                    cause -> notices.accept(Notice.remark("This load cannot be resumed, because " + cause + ".")));
        }

        List<ColumnSequence> sequences = ColumnSequence.readAll(session, table, input.names());
        OwnTable own =
                OwnTable.newBuilder().setWritesReceipt(noRecord.isEmpty()).build();
        List<Task> tasks = tasks(
                input, table, writers, sequences, site -> own.toBuilder().setPreparedSuffix(commit.suffixAt(site)));
        return new Planned(
                planOf(input, writers, tasks, resumption, timeouts),
                table,
                commit,
                new TableUpkeep(this, table, writers, sequences, foreignTargets),
                noRecord.isEmpty());
    }

    LoadPlan planOf(
            InputPlan input, WriterAssignment writers, List<Task> tasks, Resumption resumption, Timeouts timeouts) {
        Layout layout = new Layout(
                input.columns(),
                writers.root(),
                writers.all().stream().map(WriterAssignment.Writer::name).toList(),
                false,
                request.sieve(null));
        Map<Integer, List<String>> names = tasks.stream()
                .collect(Collectors.toMap(
                        Task::getIndex,
                        task -> writers.all().get(task.getIndex()).holders().stream()
                                .map(this::shownName)
                                .toList()));
        return LoadPlan.of(request, layout, input, tasks, resumption, timeouts).naming(names);
    }

    /** The user knows a new table by the name that it will have. */
    private String shownName(WriterAssignment.Holder holder) {
        return request.storing().isUnseen() ? request.meter().recorder().tableNameOr(request.table()) : holder.label();
    }

    private int freeConnections(int asked) throws SQLException {
        int free = Sessions.freeCount(session);
        return database.isBorrowed() && asked == 0 ? Math.min(free, USUAL_POOL_SIZE - 1) : free;
    }

    private CommitChoice chooseWriters(
            WriterAssignment.Choice choice, List<TableLoads.Entry> earlier, ServerValues server, Timeouts timeouts)
            throws LoadFailure, SQLException {
        try (ForeignLeaves foreign = new ForeignLeaves(session)) {
            WriterAssignment writers = choice.make(session, foreign, server);
            if (choice.exact() && !DatabaseHistory.lastHad(earlier, writers.arrangement(choice.table()))) {
                writers = choice.withoutCaution().make(session, foreign, server);
            }
            CommitChoice.Fewer fewer = count -> choice.withWanted(count).make(session, foreign, server);
            return CommitChoice.make(this, choice, writers, choice.exact() ? null : fewer, timeouts.silence());
        }
    }

    void announce(WriterAssignment writers, InputPlan input, Member root) throws SQLException {
        writers.remarks().stream().map(Notice::remark).forEach(notices);
        if (!input.textReason().isEmpty()) {
            notices.accept(Notice.remark("The server parses the values, because " + input.textReason() + "."));
        }
        announceWhatIsLeftAlone(root);
    }

    private void announceWhatIsLeftAlone(Member root) throws SQLException {
        if (request.storing().replace()
                && !root.isPartitioned()
                && !Sql.query(session, "select from pg_inherits where inhparent = ?::oid", row -> true, root.oid())
                        .isEmpty()) {
            notices.accept(Notice.remark(request.wording().replaceOption()
                    + " leaves the rows of the tables that inherit from " + root.label() + "."));
        }
        String rules =
                "select quote_ident(rulename) from pg_rewrite where ev_class = ?::oid and ev_type = '3' and ev_enabled <> 'D' order by 1";
        for (String rule : Sql.query(session, rules, row -> row.getString(1), root.oid())) {
            notices.accept(Notice.remark("The rule " + rule + " is ignored, as in COPY."));
        }
    }

    /** {@code commitAt} says how a task's transaction ends on that server. */
    List<Task> tasks(
            InputPlan input,
            CatalogTable table,
            WriterAssignment writers,
            List<ColumnSequence> sequences,
            Function<WriterAssignment.Site, OwnTable.Builder> commitAt)
            throws SQLException {
        OwnTable.Builder own = OwnTable.newBuilder()
                .setShared(writers.share())
                .setTaskCount(writers.all().size());
        if (table.root().rights().mayRead()) {
            for (ColumnSequence sequence : sequences) {
                own.addSequenceRanges(sequence.range(session));
            }
        }
        Task common = TaskEncoder.encode(request, input, name -> name, List.of()).toBuilder()
                .setTablePartitionCount(writers.root().leaves().size())
                .build();
        List<Task> tasks = new ArrayList<>();
        for (WriterAssignment.Writer writer : writers.all()) {
            boolean bounded = !table.root().bound().isEmpty()
                    || writer.holders().stream()
                            .map(WriterAssignment.Holder::member)
                            .anyMatch(member ->
                                    member.parent() == 0 && !member.bound().isEmpty());
            Task.Builder task = common.toBuilder()
                    .setId(TaskId.newBuilder()
                            .setLoadId(loadId)
                            .setRdarea(writer.name())
                            .setAttempt(1))
                    .setIndex(tasks.size())
                    .setServer(writer.site().name())
                    .setOwnTable(
                            commitAt.apply(writer.site()).mergeFrom(own.build()).setBounded(bounded));
            writer.holders()
                    .forEach(holder -> task.addPartitions(Relation.newBuilder()
                            .setSchema(holder.member().schema())
                            .setName(holder.member().name())));
            tasks.add(task.build());
        }
        return tasks;
    }
}
