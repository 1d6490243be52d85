package io.paraload.coordinator.internal.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.catalog.CatalogColumn;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ForeignLeaves;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.ColumnType;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.pgtext.PgType;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.StorePath;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who writes which rows of a user's own table. A writer is one task, with one connection and one transaction. Two
 * writers never wait for each other: the first to wait would wait for a commit that needs them both.
 *
 * @param root its leaves name the writers; if it is one leaf, any writer may take any row
 * @param remarks what the user should know of the choice
 */
public record WriterAssignment(Partition root, List<Writer> all, List<String> remarks) {
    private static final int MAX_DEFAULT_WRITERS = 16;
    private static final int DEFAULT_SHARING_WRITERS = 4;

    /** For the workers' short statements, and for other users. */
    private static final int SPARE_CONNECTIONS = 5;

    /** A server, as the load names it. */
    public record Site(String name, Database database, int freeConnections) {
        // A record's own take the JVM milliseconds to generate, which a small load feels.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Site site && name.equals(site.name);
        }

        @Override
        public int hashCode() {
            return name.hashCode();
        }
    }

    /** A table or partition. The label is its name in the user's database, while {@code member} may be on another server */
    record Holder(String label, Member member) {}

    record Writer(String name, Site site, List<Holder> holders) {}

    /**
     * What the choice depends on.
     *
     * @param wanted how many writers on each server, or 0 to choose
     * @param exact whether as many must be had, whatever connections are free
     * @param cautious false only to resume a load that had several writers where one is safer
     * @param onCluster whether the writers are a cluster's workers, each beside its own server
     */
    record Choice(
            LoadRequest request,
            CatalogTable table,
            List<String> loaded,
            Site home,
            int wanted,
            boolean exact,
            boolean cautious,
            boolean onCluster) {
        Choice withWanted(int count) {
            return new Choice(request, table, loaded, home, count, exact, cautious, onCluster);
        }

        Choice withoutCaution() {
            return new Choice(request, table, loaded, home, wanted, exact, false, onCluster);
        }

        WriterAssignment make(Connection session, ForeignLeaves foreign, ServerInput server)
                throws SQLException, LoadFailure {
            WriterAssignment writers = arrange(session, foreign, server);
            boolean writesThroughForeignTables = !onCluster
                    && writers.all().size() == 1
                    && writers.sites().contains(home)
                    && table.root().isPartitioned()
                    && table.leaves().stream().anyMatch(Member::isForeign);
            return writesThroughForeignTables
                    ? new ForeignHazards(session, foreign, table, request)
                            .check()
                            .map(writers::remarking)
                            .orElse(writers)
                    : writers;
        }

        private WriterAssignment arrange(Connection session, ForeignLeaves foreign, ServerInput server)
                throws SQLException, LoadFailure {
            if (!onCluster && table.leaves().stream().anyMatch(Member::isForeign)) {
                refuseIfDirect("the table is foreign, or has a foreign partition");
            }
            Optional<String> alone = needOfOrder(session);
            if (alone.isPresent()) {
                refuseIfDirect(alone.get());
                return throughTable(
                        1,
                        wanted == 1
                                ? List.of()
                                : List.of("One connection loads the rows, because " + alone.get() + "."));
            }
            if (!table.root().isPartitioned()) {
                return writesPages() ? throughTable(1, List.of()) : shared(session, new ArrayList<>());
            }
            try {
                for (Member leaf : table.leaves()) {
                    checkDirect(leaf);
                }
                return byPartition(CatalogPartitions.of(table, loaded, server), session, foreign);
            } catch (CatalogPartitions.Doubt doubt) {
                refuseIfDirect("only the server can route the rows, because " + doubt.getMessage());
                return shared(
                        session,
                        new ArrayList<>(List.of("The server routes the rows, because " + doubt.getMessage() + ".")));
            }
        }

        /** Why one connection must store the rows, in the order of the file. */
        Optional<String> needOfOrder(Connection session) throws SQLException {
            Optional<String> need = needOfOne();
            return need.isEmpty() && cautious
                    ? SingleWriterReasons.find(
                            session, table, loaded, request.storing().replace())
                    : need;
        }

        private boolean writesPages() {
            return request.storing().path() == StorePath.STORE_PATH_DIRECT
                    && !request.checks().dryRun();
        }

        /** One that writes pages shares this host's cores with its server, and can fill many partitions at once. */
        private int usualWriterCount() {
            return writesPages()
                    ? Math.min(MAX_DEFAULT_WRITERS, Runtime.getRuntime().availableProcessors())
                    : MAX_DEFAULT_WRITERS;
        }

        private void refuseIfDirect(String cause) throws LoadFailure {
            if (writesPages()) {
                throw new LoadFailure(
                        LoadFailure.Reason.TABLE,
                        "--path direct is not safe here: " + cause + "; load it through COPY, without --path direct");
            }
        }

        private int events() {
            return Member.ON_INSERT
                    | (request.storing().replace() ? Member.ON_DELETE_OR_TRUNCATE : 0)
                    | (updates() ? Member.ON_UPDATE : 0);
        }

        private boolean updates() {
            return request.checks().duplicates() == Duplicates.DUPLICATES_UPDATE;
        }

        private List<CatalogColumn> omitted() {
            return table.columns().stream()
                    .filter(column -> !column.generated() && !loaded.contains(column.name()))
                    .toList();
        }

        /** Where only one statement through the table itself does what COPY would. */
        private Optional<String> needOfOne() {
            if (table.hasTriggers(events())) {
                return Optional.of("the table has a trigger");
            }
            if (table.members().stream().anyMatch(Member::refersToTree)) {
                return Optional.of("the table's rows refer to each other");
            }
            return omitted().stream()
                    .filter(column -> !column.sequence().isEmpty())
                    .findFirst()
                    .map(column -> column.name() + " is numbered in the file's order");
        }

        /** A partition knows nothing of its table's grants and defaults. */
        private void checkDirect(Member leaf) throws CatalogPartitions.Doubt {
            if (!mayWrite(leaf)) {
                throw new CatalogPartitions.Doubt(
                        "this user has permissions on the table that it lacks on " + leaf.label());
            }
            for (CatalogColumn column : omitted()) {
                if (!Objects.equals(
                        leaf.defaults().get(column.name()),
                        table.root().defaults().get(column.name()))) {
                    throw new CatalogPartitions.Doubt(leaf.label() + " has another default for " + column.name());
                }
            }
        }

        private boolean mayWrite(Member member) {
            Member.Rights rights = member.rights();
            return !rights.restricted()
                    && rights.insertable().containsAll(loaded)
                    && (rights.mayClear() || !request.storing().replace())
                    && (rights.mayUpdate() || !updates())
                    && (rights.mayRead() || !table.root().rights().mayRead());
        }

        private WriterAssignment shared(Connection session, List<String> remarks) throws SQLException {
            int count = countAt(home, DEFAULT_SHARING_WRITERS);
            if (count > 1 && table.root().hasUniqueKey() && !request.storing().replace() && !updates()) {
                List<Integer> key = UniqueKeySpread.columnsOf(session, table, loaded);
                if (!key.isEmpty()) {
                    List<Writer> writers = throughTable(count, remarks).all();
                    return new WriterAssignment(
                            UniqueKeySpread.among(
                                    writers.stream().map(Writer::name).toList(), key),
                            writers,
                            remarks);
                }
            }
            String reason = request.storing().replace()
                    ? request.wording().replaceOption() + " locks the whole table"
                    : table.members().stream().anyMatch(Member::hasUniqueKey)
                            ? "several could wait for each other's keys"
                            : table.members().stream().anyMatch(Member::isForeign)
                                    ? "a foreign table may have keys that cannot be seen from here"
                                    : "";
            if (!reason.isEmpty() && wanted != 1) {
                remarks.add("One connection loads the rows, because " + reason + ".");
            }
            return throughTable(reason.isEmpty() ? count : 1, remarks);
        }

        /** A reader could look between two commits, and find some partitions replaced and others not. */
        private boolean commitsAtOnceForReaders() {
            return cautious
                    && request.storing().replace()
                    && request.directions().storage().keepsReaders()
                    && !request.committing().eachForItself();
        }

        private int countAt(Site site, int usual) {
            return exact
                    ? wanted
                    : Math.max(1, Math.min(wanted > 0 ? wanted : usual, site.freeConnections() - SPARE_CONNECTIONS));
        }

        private WriterAssignment throughTable(int count, List<String> remarks) {
            List<Writer> writers = IntStream.range(0, count)
                    .mapToObj(i -> new Writer(
                            nameOf(i), home, List.of(new Holder(table.root().label(), table.root()))))
                    .toList();
            return new WriterAssignment(new Partition.Leaf(0, nameOf(0)), writers, remarks);
        }

        private WriterAssignment byPartition(CatalogPartitions routing, Connection session, ForeignLeaves foreign)
                throws CatalogPartitions.Doubt, SQLException {
            List<String> remarks = new ArrayList<>();
            Map<Member, ForeignLeaves.Remote> remotes = reachAll(routing.leaves(), session, foreign, remarks);
            // Its commit can fail on the other server, and it cannot be prepared.
            boolean oneTransaction = cautious
                    && !request.committing().eachForItself()
                    && routing.leaves().stream().anyMatch(leaf -> leaf.isForeign() && !remotes.containsKey(leaf));
            if (oneTransaction) {
                remotes.clear();
                remarks.add("One connection loads the rows, so that they commit together.");
            } else if (commitsAtOnceForReaders() && !remotes.isEmpty()) {
                remarks.add(
                        "Readers see the partitions of one server change together, but the servers one after the other.");
            } else if (commitsAtOnceForReaders()
                    && wanted != 1
                    && routing.leaves().size() > 1) {
                remarks.add("One connection loads the rows, so that readers see all partitions change together.");
            }
            Map<String, Site> sites = new LinkedHashMap<>();
            Map<String, List<Integer>> leavesBySite = new HashMap<>();
            List<Holder> holders = new ArrayList<>();
            for (Member leaf : routing.leaves()) {
                Optional<ForeignLeaves.Remote> remote = Optional.ofNullable(remotes.get(leaf));
                Site site = remote.map(found -> new Site(
                                found.server() + (found.server().equals(home.name()) ? " (foreign)" : ""),
                                found.database(),
                                found.freeConnections()))
                        .orElse(home);
                Member member = remote.map(found -> found.table().root()).orElse(leaf);
                sites.putIfAbsent(site.name(), site);
                leavesBySite
                        .computeIfAbsent(site.name(), name -> new ArrayList<>())
                        .add(holders.size());
                holders.add(new Holder(leaf.label(), member));
            }
            List<Writer> writers = new ArrayList<>();
            String[] writerOfLeaf = new String[holders.size()];
            for (Site site : sites.values()) {
                List<Integer> leaves = Objects.requireNonNull(leavesBySite.get(site.name()));
                int count = oneTransaction || commitsAtOnceForReaders()
                        ? 1
                        : Math.min(leaves.size(), countAt(site, usualWriterCount()));
                for (int i = 0; i < count; i++) {
                    int turn = i;
                    List<Integer> own = IntStream.range(0, leaves.size())
                            .filter(place -> place % count == turn)
                            .mapToObj(leaves::get)
                            .toList();
                    Writer writer = new Writer(
                            nameOf(writers.size()),
                            site,
                            own.stream().map(holders::get).toList());
                    own.forEach(leaf -> writerOfLeaf[leaf] = writer.name());
                    writers.add(writer);
                }
            }
            return new WriterAssignment(routing.givenTo(leaf -> writerOfLeaf[leaf]), writers, remarks);
        }

        /** The foreign leaves that can be loaded on their own servers. */
        private Map<Member, ForeignLeaves.Remote> reachAll(
                List<Member> leaves, Connection session, ForeignLeaves foreign, List<String> remarks)
                throws CatalogPartitions.Doubt, SQLException {
            Map<Member, ForeignLeaves.Remote> remotes = new HashMap<>();
            Set<String> taken = new HashSet<>();
            for (Member leaf : leaves.stream().filter(Member::isForeign).toList()) {
                ForeignLeaves.Remote remote = reach(leaf, foreign, remarks).orElse(null);
                if (remote != null) {
                    if (taken.isEmpty()) {
                        taken.addAll(ForeignHazards.placesOf(session, table));
                    }
                    for (String place : ForeignHazards.placesOf(foreign.sessionOn(remote), remote.table())) {
                        if (!taken.add(place)) {
                            throw new CatalogPartitions.Doubt("several partitions point to "
                                    + remote.table().root().label());
                        }
                    }
                    remotes.put(leaf, remote);
                }
            }
            return remotes;
        }

        private Optional<ForeignLeaves.Remote> reach(Member leaf, ForeignLeaves foreign, List<String> remarks) {
            String obstacle;
            try {
                ForeignLeaves.Remote remote = foreign.resolve(leaf);
                if (isLikeItsLeaf(remote.table())) {
                    return Optional.of(remote);
                }
                obstacle = "the table there has other columns, defaults or permissions, or a trigger";
            } catch (SQLException unreachable) {
                obstacle = Server.describe(unreachable);
            }
            remarks.add(leaf.label() + " is loaded through its foreign table, which is slower: " + obstacle + ".");
            return Optional.empty();
        }

        /** postgres_fdw sends every column, with the default that it has here. */
        private boolean isLikeItsLeaf(CatalogTable remote) {
            Map<String, CatalogColumn> there =
                    remote.columns().stream().collect(Collectors.toMap(CatalogColumn::name, column -> column));
            return (remote.root().kind() == 'r' || remote.root().isPartitioned())
                    && mayWrite(remote.root())
                    && !remote.hasTriggers(events())
                    && remote.members().stream().noneMatch(Member::refersToTree)
                    && table.columns().stream().allMatch(column -> {
                        CatalogColumn other = there.get(column.name());
                        return other != null
                                && other.typeName().equals(column.typeName())
                                && isSentAlike(column.type(), other.type())
                                && other.generated() == column.generated()
                                && (column.generated()
                                        || loaded.contains(column.name())
                                        || (column.defaultText() + other.defaultText()).isEmpty());
                    });
        }

        /** Two servers may mean different types by one name. */
        private static boolean isSentAlike(@Nullable ColumnType here, @Nullable ColumnType there) {
            PgType ours = here == null ? null : here.pgType();
            PgType theirs = there == null ? null : there.pgType();
            return ours == null || (theirs != null && ours.isSentLike(theirs));
        }

        /** Stored in receipts, so its spelling must not change. */
        private static String nameOf(int index) {
            return "connection " + (index + 1);
        }
    }

    WriterAssignment remarking(String remark) {
        return new WriterAssignment(
                root, all, Stream.concat(remarks.stream(), Stream.of(remark)).toList());
    }

    public List<Site> sites() {
        return all.stream().map(Writer::site).distinct().toList();
    }

    public int countAt(Site site) {
        return (int) all.stream().filter(writer -> writer.site().equals(site)).count();
    }

    boolean share() {
        return all.size() > 1 && all.get(0).holders().equals(all.get(1).holders());
    }

    /** The same for two loads that send each row to the same writer. It is stored, and begins with the number to ask for again. */
    String arrangement(CatalogTable table) {
        String holders = all.stream()
                        .map(writer -> writer.site().name()
                                + writer.holders().stream()
                                        .map(holder -> holder.member().oid())
                                        .toList())
                        .collect(joining())
                + (share() && root instanceof Partition.Split byKey ? byKey.keyColumns() : "");
        return sites().stream().mapToInt(this::countAt).max().orElseThrow() + " " + table.signature() + " "
                + UUID.nameUUIDFromBytes(holders.getBytes(UTF_8));
    }

    static int countIn(String arrangement) {
        return Integer.parseInt(arrangement.substring(0, arrangement.indexOf(' ')));
    }
}
