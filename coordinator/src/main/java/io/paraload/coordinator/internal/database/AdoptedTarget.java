package io.paraload.coordinator.internal.database;

import io.paraload.codec.internal.TaskFeatures;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.cluster.ClusterSession;
import io.paraload.coordinator.internal.input.InputFormat;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.coordinator.internal.input.TargetTable;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.coordinator.internal.run.LoadContext;
import io.paraload.coordinator.internal.run.LoadSession;
import io.paraload.coordinator.internal.run.LoadTarget;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ForeignLeaves;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.internal.AdoptedRelations;
import io.paraload.dictionary.internal.AdoptedTable;
import io.paraload.dictionary.internal.AdoptedTables;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.message.OwnTable;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A table that a cluster has adopted. It is planned from the catalog as {@code --db} plans, and then locked, stored,
 * committed and recovered as the cluster's own tables are. Its lock lasts as long as the dictionary's session.
 */
public final class AdoptedTarget implements LoadTarget, AutoCloseable {
    // On each back end. They do not depend on what is free, so that a resumed load has the same writers.
    private static final int PARTITION_WRITERS = 8;
    private static final int SHARING_WRITERS = 4;

    private final LoadContext context;
    private final LoadRequest request;
    private final Dictionary dictionary;
    private final AdoptedTable adopted;
    private final Shards shards;
    private final ServerValues values;
    private @Nullable CatalogTable catalog;

    public AdoptedTarget(LoadContext context, Dictionary dictionary, AdoptedTable adopted) throws SQLException {
        this.context = context;
        this.request = context.request();
        this.dictionary = dictionary;
        this.adopted = adopted;
        this.shards = new Shards(
                dictionary.servers(),
                context.network().timeouts().silence().plus(request.storing().lockWait()));
        this.values = new ServerValues(
                shards.database(adopted.server()).dataSource(),
                InputFormat.of(request).timeZone());
    }

    /** The one that the request names, if it names an adopted one. */
    public static Optional<AdoptedTable> find(Dictionary dictionary, LoadRequest request, Consumer<Notice> notices)
            throws LoadFailure, SQLException {
        Optional<AdoptedTable> found =
                lookUp(new AdoptedTables(dictionary.connection()), request.table(), request.user());
        if (found.isEmpty() || dictionary.findTable(request.table()).isEmpty()) {
            return found;
        }
        if (found.get().recordedName().equals(request.table())) {
            throw new LoadFailure(
                    Reason.TABLE,
                    request.table()
                            + " is the name of both an adopted table and one that pddef made; release the one, or drop the other");
        }
        notices.accept(Notice.warning(
                "Warning: this loads " + request.table() + ", which pddef made. For the adopted table, write "
                        + found.get().label() + "."));
        return Optional.empty();
    }

    /** A name in quotes may be spelled as PostgreSQL has it. One in the user's own schema may have been written without any. */
    static Optional<AdoptedTable> lookUp(AdoptedTables tables, TableName written, String user) throws SQLException {
        List<String> names = List.of(Names.toPostgres(written.name()), written.name());
        List<String> schemas = new ArrayList<>(List.of(Names.toPostgres(written.owner()), written.owner()));
        if (written.owner().equals(user)) {
            schemas.add("public");
        }
        return tables.named(names).stream()
                .filter(table -> schemas.contains(table.schema()))
                .min(Comparator.comparingInt((AdoptedTable table) -> schemas.indexOf(table.schema()))
                        .thenComparingInt(table -> names.indexOf(table.name())));
    }

    static void lock(Dictionary dictionary, AdoptedTable table) throws LoadFailure, SQLException {
        if (!dictionary.locks().tryOwnAdopted(table.id())) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "the table " + table.label()
                            + " is locked by another load; try again when that has ended. pdls -d load lists them");
        }
        if (!new AdoptedTables(dictionary.connection())
                .named(List.of(table.name()))
                .contains(table)) {
            throw new LoadFailure(Reason.TABLE, "the table " + table.label() + " has just been released");
        }
    }

    /** Checks the user and the request, takes the lock, settles what earlier loads have left, and reads the catalog. */
    public void open() throws LoadFailure, SQLException {
        Account account = dictionary.users().signIn(request.user(), request.password());
        if (request.csv() == null || request.directions().storage().defersIndexes()) {
            throw new LoadFailure(
                    Reason.TABLE,
                    adopted.label() + " is an adopted table, "
                            + (request.csv() == null
                                    ? "which takes its file from --input FILE, and not from a control file"
                                    : "whose indexes cannot be left to pdrorg; leave out -i n and -i x"));
        }
        request.meter().recorder().nameTable(adopted.label());
        lock(dictionary, adopted);
        Recovery.settleOrphans(dictionary).stream().map(Notice::warning).forEach(context.notices());
        catalog = context.cancellation().await(() -> {
            Connection home = home();
            Sql.execute(
                    home,
                    "set lock_timeout = "
                            + Math.max(1, request.storing().lockWait().toMillis()));
            values.findZoneOn(home);
            long oid = CatalogTable.find(home, adopted.quoted())
                    .orElseThrow(() -> new LoadFailure(
                            Reason.TABLE,
                            "the adopted table " + adopted.label() + " is no longer on " + adopted.server()
                                    + "; pdmod --release forgets it"));
            CatalogTable table = shards.read(adopted.server(), oid);
            if (account.login() != null) {
                TableChecks.checkRole(home, Names.toPostgres(account.name()), adopted.server(), table.root(), request);
            }
            return table;
        });
    }

    private Connection home() throws SQLException {
        return shards.on(adopted.server());
    }

    @Override
    public TargetTable describe() throws SQLException {
        return CatalogTargets.describe(home(), Objects.requireNonNull(catalog), values);
    }

    @Override
    public LoadSession plan(String loadId, LoadRequest stretch, InputPlan input) throws LoadFailure, SQLException {
        return context.cancellation().await(() -> plan(loadId, stretch, Objects.requireNonNull(catalog), input));
    }

    private LoadSession plan(String loadId, LoadRequest stretch, CatalogTable table, InputPlan input)
            throws LoadFailure, SQLException {
        Database database = shards.database(adopted.server());
        TableChecks.checkRights(home(), database.user(), table.root(), request, input.names());
        DatabasePlanner planner = new DatabasePlanner(loadId, stretch, database, home(), context.notices());

        String foreignTargets = TableUpkeep.foreignTargetsOf(home(), table);
        WriterAssignment.Choice choice;
        WriterAssignment writers;
        try (ForeignLeaves foreign = new ForeignLeaves(home())) {
            Map<String, String> backEndByLeaf = shards.backEndsOf(table, adopted.server(), foreign);
            WriterAssignment.Site home = new WriterAssignment.Site(adopted.server(), database, 0);
            choice = new WriterAssignment.Choice(
                    request,
                    table,
                    input.names(),
                    home,
                    writerCount(table, input, Set.copyOf(backEndByLeaf.values())),
                    true,
                    true,
                    true);
            writers = onBackEnds(choice.make(home(), foreign, values), choice, backEndByLeaf);
        }
        Resumption resumption = Resumption.of(
                loadId,
                request,
                new AdoptedHistory(
                        dictionary,
                        adopted,
                        new DatabaseHistory(
                                request,
                                table,
                                List.of(),
                                writers,
                                dictionary.servers().silence())));
        for (WriterAssignment.Site site : writers.sites()) {
            new AdoptedRelations(shards.on(site.name()))
                    .replace(
                            adopted,
                            writers.all().stream()
                                    .filter(writer -> writer.site().equals(site))
                                    .flatMap(writer -> writer.holders().stream().map(WriterAssignment.Holder::member))
                                    .toList());
        }

        planner.announce(writers, input, table.root());
        List<ColumnSequence> sequences = ColumnSequence.readAll(home(), table, input.names());
        List<Task> tasks =
                planner
                        .tasks(
                                input,
                                table,
                                writers,
                                sequences,
                                site -> OwnTable.newBuilder().setAdopted(true))
                        .stream()
                        .map(this::forWorker)
                        .toList();
        LoadPlan plan = planner.planOf(
                input, writers, tasks, resumption, context.network().timeouts());
        return new AdoptedSession(
                new ClusterSession(
                        dictionary, context.network(), adopted.recordedName(), request.user(), loadId, plan, null),
                new TableUpkeep(planner, table, writers, sequences, foreignTargets),
                choice.needOfOrder(home()));
    }

    private int writerCount(CatalogTable table, InputPlan input, Set<String> backEnds) throws SQLException {
        int count = input.size().isSmall() && !request.committing().eachForItself()
                ? 1
                : table.root().isPartitioned() ? PARTITION_WRITERS : SHARING_WRITERS;
        for (String backEnd : backEnds) {
            count = Math.min(
                    count,
                    Sql.query(shards.on(backEnd), "show max_prepared_transactions", row -> row.getInt(1))
                            .get(0));
        }
        return Math.max(1, count);
    }

    /** The same writers, each on its back end by the cluster's name and login. */
    private WriterAssignment onBackEnds(
            WriterAssignment chosen, WriterAssignment.Choice choice, Map<String, String> backEndByLeaf)
            throws LoadFailure, SQLException {
        if (!shards.isFrontEnd(adopted.server())) {
            return chosen;
        }
        List<WriterAssignment.Writer> writers = new ArrayList<>();
        for (WriterAssignment.Writer writer : chosen.all()) {
            if (writer.site().equals(choice.home())) {
                String why = choice.needOfOrder(home())
                        .orElseGet(() -> chosen.remarks()
                                .get(0)
                                .replaceFirst(
                                        "^The server routes the rows, because | is loaded through its foreign table, which is slower|\\.$",
                                        ""));
                throw new LoadFailure(
                        Reason.TABLE,
                        "the rows of " + adopted.label() + " must pass through " + adopted.server()
                                + ", where no worker stores (" + why.replaceFirst("\\.$", "")
                                + "); change that, or load it with --db");
            }
            String backEnd = Objects.requireNonNull(
                    backEndByLeaf.get(writer.holders().get(0).label()));
            writers.add(new WriterAssignment.Writer(
                    writer.name(), new WriterAssignment.Site(backEnd, shards.database(backEnd), 0), writer.holders()));
        }
        return new WriterAssignment(chosen.root(), writers, chosen.remarks());
    }

    /** Writing pages takes a lock for which the other writers of the same table would wait until the commit. */
    private Task forWorker(Task planned) {
        Task.Builder task = planned.toBuilder();
        if (task.getOwnTable().getShared()) {
            task.setPath(StorePath.STORE_PATH_COPY).clearLoggedPath();
        }
        return task.setVersion(
                        TaskFeatures.versionFor(task, request.committing().eachForItself()))
                .build();
    }

    @Override
    public void close() {
        values.close();
        shards.close();
    }
}
