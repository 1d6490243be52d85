package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.RowCopy;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.format.Constant;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a table the partitions that ALTER TABLE asks for. A partition whose keys and RDAREA stay is not touched. Any other is
 * dropped, and unless it is purged, its rows first go to where they now belong.
 */
final class Relocation {
    private final Definition definition;
    private final StoredTable old;
    private final Set<Partition.Leaf> purged = new HashSet<>();
    private final Set<Integer> keptNumbers = new HashSet<>();

    /** The topmost of the old nodes that go, each with its parent. */
    private final Map<Partition, Partition> removed = new LinkedHashMap<>();

    private final StoredTable result;
    private int nextNumber;

    Relocation(Definition definition, StoredTable old, TableDefinition wanted, Set<Integer> purgedLeaves) {
        this.definition = definition;
        this.old = old;
        Partition oldRoot = old.definition().root();
        List<Partition.Leaf> leaves = oldRoot.leaves();
        purgedLeaves.forEach(place -> purged.add(leaves.get(place)));
        this.nextNumber =
                oldRoot.nodes().stream().mapToInt(Partition::number).max().orElseThrow() + 1;
        Partition root = numbered(wanted.root(), oldRoot);
        this.result = new StoredTable(
                old.id(),
                new TableDefinition(wanted.name(), wanted.columns(), root, wanted.flexibleHash(), wanted.fillFactor()));
    }

    /** The table as it will be. */
    StoredTable result() {
        return result;
    }

    /** The wanted node, with the number of the old one that it is, or with a new one. */
    private Partition numbered(Partition wanted, @Nullable Partition same) {
        int number = same == null ? nextNumber++ : same.number();
        if (same != null) {
            keptNumbers.add(number);
        }
        if (!(wanted instanceof Partition.Split split)) {
            return new Partition.Leaf(number, ((Partition.Leaf) wanted).rdarea());
        }
        Map<Bound, Partition> candidates = new LinkedHashMap<>();
        if (same instanceof Partition.Split oldSplit) {
            oldSplit.branches().forEach(branch -> candidates.put(branch.bound(), branch.partition()));
        }
        boolean takesFromRest = !listedValues(candidates.keySet().stream())
                .containsAll(listedValues(split.branches().stream().map(Partition.Branch::bound)));
        List<Partition.Branch> branches = new ArrayList<>();
        for (Partition.Branch branch : split.branches()) {
            Partition candidate = candidates.get(branch.bound());
            boolean stays = candidate instanceof Partition.Split
                    || (candidate instanceof Partition.Leaf leaf
                            && leaf.rdarea().equals(((Partition.Leaf) branch.partition()).rdarea())
                            && !purged.contains(leaf)
                            && !(takesFromRest && branch.bound() instanceof Bound.Default));
            branches.add(new Partition.Branch(
                    branch.bound(), numbered(branch.partition(), stays ? candidates.remove(branch.bound()) : null)));
        }
        candidates.values().forEach(gone -> removed.put(gone, Objects.requireNonNull(same)));
        return new Partition.Split(number, split.strategy(), split.keyColumns(), branches);
    }

    private static Set<Constant> listedValues(Stream<Bound> bounds) {
        return bounds.flatMap(bound -> bound instanceof Bound.Values list ? list.values().stream() : Stream.empty())
                .collect(Collectors.toSet());
    }

    void refuseIfReferred(List<ForeignKeys.Key> referring) throws SQLException, SqlError {
        for (ForeignKeys.Key key : referring) {
            if (!purged.isEmpty() && definition.dictionary().foreignKeys().isInUse(key, old, List.copyOf(purged))) {
                throw new SqlError(
                        Kind.INVALID,
                        "rows that " + key + " refers to would be deleted; delete the referring rows first");
            }
        }
    }

    void run(PostgresDdl oldDdl, PostgresDdl ddl, List<TableDetails.Check> checks) throws SQLException, SqlError {
        List<Partition.Leaf> added = result.definition().root().leaves().stream()
                .filter(leaf -> !keptNumbers.contains(leaf.number()))
                .toList();
        if (removed.isEmpty() && added.isEmpty()) {
            return;
        }
        Dictionary dictionary = definition.dictionary();
        ClusterTransaction transaction = definition.transaction();
        dictionary
                .rdareaStates()
                .requireToUse(
                        definition.account(),
                        added.stream().map(Partition.Leaf::rdarea).toList());
        Sql.execute(
                definition.frontEnd(),
                removed.keySet().stream().map(oldDdl::dropOnFrontEnd).toList());
        Sql.execute(definition.frontEnd(), ddl.createMissing(null, keptNumbers));
        List<String> oldServers = oldDdl.backEnds();
        for (String server : oldServers) {
            transaction.onBackEnd(
                    server,
                    removed.entrySet().stream()
                            .filter(node -> oldDdl.isOn(server, node.getKey()))
                            .map(node -> oldDdl.detach(node.getValue(), node.getKey()))
                            .toList());
            transaction.onBackEnd(server, ddl.createMissing(server, keptNumbers));
        }
        for (String server : ddl.backEnds()) {
            transaction.onBackEnd(
                    server, oldServers.contains(server) ? List.of() : ddl.createOnBackEnd(server, checks));
        }
        for (Partition node : removed.keySet()) {
            for (Partition.Leaf leaf : node.leaves()) {
                empty(leaf, oldDdl.serverOf(leaf), ddl);
            }
        }
        for (String server : oldServers) {
            transaction.onBackEnd(
                    server, removed.keySet().stream().map(oldDdl::dropOnBackEnd).toList());
            if (!ddl.backEnds().contains(server)) {
                transaction.onBackEnd(
                        server, List.of(oldDdl.dropOnBackEnd(old.definition().root())));
            }
        }
        for (Indexes.Index index : dictionary.indexes().of(result)) {
            for (Partition.Leaf leaf : added) {
                transaction.onBackEnd(ddl.serverOf(leaf), List.of(ddl.createIndex(leaf, index.id(), index.key())));
            }
        }
    }

    /** Accounts for each row of a partition that is about to be dropped. */
    private void empty(Partition.Leaf leaf, String server, PostgresDdl ddl) throws SQLException, SqlError {
        Connection source = definition.transaction().backEnd(server);
        String relation = ddl.relation(leaf);
        long count = Sql.query(source, "select count(*) from " + relation, row -> row.getLong(1))
                .get(0);
        if (count == 0) {
            return;
        }
        String rows = count + (count == 1 ? " row of " : " rows of ") + leaf.rdarea();
        if (purged.contains(leaf)) {
            definition.notes().add("deleted " + rows + ", as HiRDB does");
            return;
        }
        long moved = 0;
        String root = ddl.relation(result.definition().root());
        for (String target : ddl.backEnds()) {
            String select = "select * from " + relation + " where " + ddl.belongsOn(target);
            moved += target.equals(server)
                    ? Sql.change(source, "insert into " + root + " " + select)
                    : RowCopy.between(source, select, definition.transaction().backEnd(target), root);
        }
        if (moved != count) {
            throw new SqlError(
                    Kind.INVALID,
                    "of the " + rows + ", " + (count - moved) + " would fit no RDAREA; delete those first");
        }
        definition.notes().add("kept " + rows + ", and put each where its key now belongs");
    }
}
