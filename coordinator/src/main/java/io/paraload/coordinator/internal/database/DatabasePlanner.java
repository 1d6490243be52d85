package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.internal.plan.InputPlan;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.coordinator.split.Layout;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ForeignLeaves;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.dictionary.catalog.TableLoads;
import io.paraload.dictionary.table.Suggestions;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.OwnTable;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Plans a load of a user's own table: checks and locks it, reads the head of the input, and chooses the writers. */
public record DatabasePlanner(
        String loadId, LoadRequest request, Database database, Connection session, Consumer<String> notices) {
    private static final int OLDEST_SERVER = 15;

    /** Below this, one transaction is as quick as several, and commits as one. */
    private static final long SMALL_INPUT_BYTES = 8 << 20;

    /** It is {@code recorded} if the load keeps a record and receipts. */
    public record Planned(
            LoadPlan plan, CatalogTable table, CommitChoice commit, List<ColumnSequence> sequences, boolean recorded) {
        public WriterAssignment writers() {
            return commit.writers();
        }
    }

    /** {@code connections} is the most for each server, or 0. */
    public Planned plan(ServerValues server, int connections, Timeouts timeouts) throws LoadFailure, SQLException {
        CatalogTable table = lock(timeouts);
        server.findZoneOn(session);
        InputPlan fields = detect(table, server);
        checkRights(table, fields.names());

        Optional<String> noRecord =
                request.checks().dryRun() ? Optional.of("") : new TableLoads(session).prepare(false);
        boolean resumes = request.committing().resume();
        List<TableLoads.Entry> entries = resumes && noRecord.isEmpty()
                ? new TableLoads(session).of(table.root().oid(), request.table())
                : List.of();
        int earlier = DatabaseHistory.writerCount(entries);
        int wanted = earlier > 0 ? earlier : connections > 0 ? connections : isSmall(fields) ? 1 : 0;
        WriterAssignment.Site home = new WriterAssignment.Site(database.name(), database, Sessions.freeCount(session));
        CommitChoice commit = chooseWriters(
                new WriterAssignment.Choice(request, table, fields.names(), home, wanted, earlier > 0, true),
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
        announce(writers, fields, noRecord);
        announceWhatIsLeftAlone(table.root());

        List<ColumnSequence> sequences = ColumnSequence.readAll(session, table, fields.names());
        List<Task> tasks = tasks(fields, table, commit, sequences, noRecord.isEmpty());
        Layout layout = new Layout(
                fields.columns(),
                writers.root(),
                writers.all().stream().map(WriterAssignment.Writer::name).toList(),
                false,
                request.sieve(null));
        Map<Integer, List<String>> names = tasks.stream()
                .collect(Collectors.toMap(
                        Task::getIndex,
                        task -> writers.all().get(task.getIndex()).holders().stream()
                                .map(WriterAssignment.Holder::label)
                                .toList()));
        return new Planned(
                LoadPlan.of(request, layout, fields, tasks, resumption, timeouts)
                        .naming(names),
                table,
                commit,
                sequences,
                noRecord.isEmpty());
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

    private CatalogTable lock(Timeouts timeouts) throws LoadFailure, SQLException {
        int version = session.getMetaData().getDatabaseMajorVersion();
        if (version < OLDEST_SERVER) {
            throw new LoadFailure(
                    Reason.CLUSTER,
                    database + " runs PostgreSQL " + version + "; the oldest that can be loaded is " + OLDEST_SERVER);
        }
        Sql.execute(
                session,
                "set lock_timeout = " + Math.max(1, request.storing().lockWait().toMillis()));
        String written = request.table().toString();
        OptionalLong oid = CatalogTable.find(session, written);
        if (oid.isEmpty()) {
            List<String> similar = CatalogTable.namesLike(session, written);
            throw new LoadFailure(
                    Reason.TABLE,
                    "there is no table " + written + " in " + database + "; "
                            + Suggestions.orElse(written.replaceFirst(".*\\.", ""), similar, "create it first"));
        }
        if (!CatalogTable.tryLock(session, oid.getAsLong())) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "the table " + written + " is locked by another load; try again when that has ended");
        }
        // First, since what an interrupted load has left may hold locks that reading the catalog waits for.
        try (DatabaseRecovery recovery = new DatabaseRecovery(session, timeouts.silence(), notices)) {
            recovery.run(oid.getAsLong());
        }
        CatalogTable table = CatalogTable.read(session, oid.getAsLong());
        Member root = table.root();
        if ("rpf".indexOf(root.kind()) < 0) {
            throw new LoadFailure(
                    Reason.TABLE,
                    root.label() + " is "
                            + (root.kind() == 'v' || root.kind() == 'm'
                                    ? "a view; load the table behind it"
                                    : "not a table"));
        }
        if (root.rights().restricted()) {
            throw new LoadFailure(
                    Reason.RIGHTS,
                    root.label()
                            + " has row security for this user, which COPY cannot follow; load it as its owner, or as a role with BYPASSRLS");
        }
        return table;
    }

    private InputPlan detect(CatalogTable table, ServerValues server) throws LoadFailure, SQLException {
        boolean mayBeFilled = table.hasTriggers(Member.ON_INSERT);
        Target.Trap money =
                table.columns().stream().anyMatch(column -> column.typeName().equals("money"))
                                && Sql.query(session, "select 1.5::money::text", row -> row.getString(1))
                                        .get(0)
                                        .contains(",")
                        ? Target.Trap.MONEY_WITH_COMMA
                        : Target.Trap.MONEY_WITH_POINT;
        List<Target> targets = table.columns().stream()
                .map(column -> {
                    boolean notNull = column.notNull() && !mayBeFilled;
                    ColumnType type = Objects.requireNonNullElse(column.type(), ColumnType.of(TypeKind.TEXT));
                    return new Target(
                            new Column(column.name(), type, notNull, null),
                            column.generated(),
                            notNull && column.defaultText().isEmpty(),
                            column.typeName().equals("money")
                                    ? money
                                    : column.type() == null
                                                    && column.typeName()
                                                            .matches("(date|timestamp).*|ts(tz)?(multi)?range.*")
                                            ? Target.Trap.INNER_DATES
                                            : Target.Trap.NONE);
                })
                .toList();
        InputPlan fields = InputPlan.detect(request, targets, server, notices);
        return fields.names().stream()
                .map(table::column)
                .filter(column -> column.type() == null)
                .findFirst()
                .map(column -> fields.asText(column.name() + " is of type " + column.typeName()))
                .orElse(fields);
    }

    private void checkRights(CatalogTable table, List<String> loaded) throws LoadFailure, SQLException {
        Member.Rights rights = table.root().rights();
        boolean updates = request.checks().duplicates() == Duplicates.DUPLICATES_UPDATE;
        String lacking = !rights.insertable().containsAll(loaded)
                ? "INSERT"
                : request.storing().replace() && !rights.mayClear()
                        ? "TRUNCATE or DELETE, for -d,"
                        : updates && !mayUpdateSomeColumn(table)
                                ? "UPDATE and SELECT, for --on-conflict update,"
                                : request.checks().verify() && !rights.mayRead() ? "SELECT, for --verify," : "";
        if (!lacking.isEmpty()) {
            throw new LoadFailure(
                    Reason.RIGHTS,
                    database.user() + " needs " + lacking + " on "
                            + table.root().label() + "; its owner can grant that");
        }
    }

    /** The server says whether they are the right ones. */
    private boolean mayUpdateSomeColumn(CatalogTable table) throws SQLException {
        String query =
                "select has_any_column_privilege(id, 'UPDATE') and has_any_column_privilege(id, 'SELECT') from cast(? as oid) id";
        return Sql.query(session, query, row -> row.getBoolean(1), table.root().oid())
                .get(0);
    }

    private boolean isSmall(InputPlan fields) {
        CsvReading csv = Objects.requireNonNull(fields.csv());
        List<Path> files = request.input().files();
        return !request.committing().eachForItself()
                && ((files.size() == 1 && csv.isFirstFileInHand())
                        || (request.input().isRereadable()
                                && !csv.isFirstFilePacked()
                                && files.stream()
                                                .mapToLong(file -> file.toFile().length())
                                                .sum()
                                        < SMALL_INPUT_BYTES));
    }

    private void announce(WriterAssignment writers, InputPlan fields, Optional<String> noRecord) {
        writers.remarks().forEach(notices);
        if (!fields.textReason().isEmpty()) {
            notices.accept("The server parses the values, because " + fields.textReason() + ".");
        }
        if (request.checks().dryRun()) {
            return;
        }
        noRecord.ifPresent(cause -> notices.accept("This load cannot be resumed, because " + cause + "."));
    }

    private void announceWhatIsLeftAlone(Member root) throws SQLException {
        if (request.storing().replace()
                && !root.isPartitioned()
                && !Sql.query(session, "select from pg_inherits where inhparent = ?::oid", row -> true, root.oid())
                        .isEmpty()) {
            notices.accept("-d leaves the rows of the tables that inherit from " + root.label() + ".");
        }
        String rules =
                "select quote_ident(rulename) from pg_rewrite where ev_class = ?::oid and ev_type = '3' and ev_enabled <> 'D' order by 1";
        for (String rule : Sql.query(session, rules, row -> row.getString(1), root.oid())) {
            notices.accept("The rule " + rule + " is ignored, as in COPY.");
        }
    }

    private List<Task> tasks(
            InputPlan fields, CatalogTable table, CommitChoice commit, List<ColumnSequence> sequences, boolean recorded)
            throws SQLException {
        WriterAssignment writers = commit.writers();
        OwnTable.Builder own = OwnTable.newBuilder()
                .setWritesReceipt(recorded)
                .setShared(writers.share())
                .setTaskCount(writers.all().size());
        if (table.root().rights().mayRead()) {
            for (ColumnSequence sequence : sequences) {
                own.addSequenceRanges(sequence.range(session));
            }
        }
        Task common = fields.newTask(request, name -> name)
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
                    .setOwnTable(own.setBounded(bounded).setPreparedSuffix(commit.suffixAt(writer.site())));
            writer.holders()
                    .forEach(holder -> task.addPartitions(Relation.newBuilder()
                            .setSchema(holder.member().schema())
                            .setName(holder.member().name())));
            tasks.add(task.build());
        }
        return tasks;
    }
}
