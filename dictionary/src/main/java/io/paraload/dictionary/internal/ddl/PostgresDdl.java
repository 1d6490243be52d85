package io.paraload.dictionary.internal.ddl;

import static io.paraload.dictionary.Sql.identifier;
import static io.paraload.dictionary.Sql.literal;
import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The PostgreSQL statements for one table. The front end has the whole tree under the table's name, with foreign tables for
 * leaves. A back end has the same tree with only its own leaves, so that it too checks where a row belongs.
 */
public final class PostgresDdl {
    private final StoredTable stored;
    private final TableDefinition table;
    private final Map<String, String> serverByRdarea;

    public PostgresDdl(StoredTable stored, List<Rdarea> rdareas) {
        this.stored = stored;
        this.table = stored.definition();
        this.serverByRdarea = rdareas.stream().collect(Collectors.toMap(Rdarea::name, Rdarea::server));
    }

    List<String> backEnds() {
        return table.root().leaves().stream()
                .map(this::serverOf)
                .distinct()
                .sorted()
                .toList();
    }

    List<String> createOnFrontEnd() {
        return createMissing(null, Set.of());
    }

    /** Only the back ends have the checks, since the front end does not look at a foreign table's rows. */
    List<String> createOnBackEnd(String server, List<TableDetails.Check> checks) {
        List<String> statements = createMissing(server, Set.of());
        statements.addAll(alterOnBackEnd(
                List.of(),
                checks.stream().map(check -> "add " + PostgresText.check(check)).toList()));
        return statements;
    }

    /** The nodes other than those of these numbers, on a back end, or without one on the front end. */
    List<String> createMissing(@Nullable String backEnd, Set<Integer> present) {
        List<String> statements = new ArrayList<>();
        String name = backEnd == null ? PostgresText.name(table.name()) : relation(table.root());
        create(
                table.root(),
                name,
                " (" + String.join(", ", PostgresText.columns(table)) + ")",
                backEnd,
                (node, sql) -> {
                    if (!present.contains(node.number())) {
                        statements.add(sql);
                    }
                });
        return statements;
    }

    private void create(
            Partition node, String name, String shape, @Nullable String backEnd, BiConsumer<Partition, String> out) {
        if (node instanceof Partition.Split split) {
            out.accept(node, "create table " + name + shape + PostgresText.partitionBy(table, split));
            for (Partition.Branch branch : split.branches()) {
                String childShape = " partition of " + name + " " + PostgresText.bound(branch.bound());
                create(branch.partition(), relation(branch.partition()), childShape, backEnd, out);
            }
        } else if (backEnd == null) {
            out.accept(
                    node,
                    "create foreign table " + name + shape + " server " + identifier(serverOf((Partition.Leaf) node))
                            + " options (schema_name " + literal(StoredTable.DATA_SCHEMA) + ", table_name "
                            + literal(stored.relationName(node)) + ")");
        } else if (isOn(backEnd, node)) {
            out.accept(node, "create table " + name + shape + " with (fillfactor = " + table.fillFactor() + ")");
        }
    }

    /** For one of the table's back ends. */
    boolean isOn(String server, Partition node) {
        return !(node instanceof Partition.Leaf leaf) || serverOf(leaf).equals(server);
    }

    List<String> alterOnFrontEnd(List<String> changes) {
        return changes.stream()
                .map(change -> "alter table " + PostgresText.name(table.name()) + " " + change)
                .toList();
    }

    /** It also notes the table's name there, for people. */
    List<String> alterOnBackEnd(List<String> columnChanges, List<String> checkChanges) {
        String root = relation(table.root());
        return Stream.concat(
                        Stream.concat(columnChanges.stream(), checkChanges.stream())
                                .map(change -> "alter table " + root + " " + change),
                        Stream.of("comment on table " + root + " is "
                                + literal(table.name().toString())))
                .toList();
    }

    String detach(Partition parent, Partition node) {
        return "alter table " + relation(parent) + " detach partition " + relation(node);
    }

    String dropOnFrontEnd(Partition node) {
        return (node instanceof Partition.Split ? "drop table " : "drop foreign table ")
                + (node.number() == table.root().number() ? PostgresText.name(table.name()) : relation(node));
    }

    String dropOnBackEnd(Partition node) {
        return "drop table if exists " + relation(node);
    }

    /** The condition, for any of the table's back ends to test, that a row meets if it belongs on that one. */
    String belongsOn(String server) {
        return belongsOn(server, table.root());
    }

    private String belongsOn(String server, Partition node) {
        if (!(node instanceof Partition.Split split)) {
            return "true";
        }
        return split.branches().stream()
                .filter(branch -> isOn(server, branch.partition()))
                .map(branch ->
                        " or (" + meets(split, branch.bound()) + " and " + belongsOn(server, branch.partition()) + ")")
                .collect(joining("", "(false", ")"));
    }

    private String meets(Partition.Split split, Bound bound) {
        String key = PostgresText.columnsAt(table, split.keyColumns());
        if (bound instanceof Bound.Range range) {
            return (range.from() == null ? "true" : key + " >= " + PostgresText.value(range.from(), ""))
                    + (range.to() == null ? "" : " and " + key + " < " + PostgresText.value(range.to(), ""));
        }
        if (bound instanceof Bound.Values list) {
            return key + " in " + PostgresText.values(list);
        }
        if (bound instanceof Bound.Hash hash) {
            return "satisfies_hash_partition(" + literal(relation(split)) + "::regclass, " + hash.modulus() + ", "
                    + hash.remainder() + ", " + key + ")";
        }
        return split.branches().stream()
                .filter(branch -> !(branch.bound() instanceof Bound.Default))
                .map(branch -> " or (" + meets(split, branch.bound()) + ")")
                .collect(joining("", "not (false", ")"));
    }

    /** Each leaf has its own index: one inherited from a parent could not be dropped and built again by a load. */
    List<String> createIndex(String server, int indexId, IndexKey key) {
        return leavesOn(server).map(leaf -> createIndex(leaf, indexId, key)).toList();
    }

    public String createIndex(Partition.Leaf leaf, int indexId, IndexKey key) {
        return "create " + (key.unique() ? "unique " : "") + "index if not exists " + stored.indexName(leaf, indexId)
                + " on " + relation(leaf) + " " + PostgresText.indexColumns(table, key);
    }

    List<String> dropIndex(String server, int indexId) {
        return leavesOn(server).map(leaf -> dropIndex(leaf, indexId)).toList();
    }

    public String dropIndex(Partition.Leaf leaf, int indexId) {
        return "drop index if exists " + StoredTable.DATA_SCHEMA + "." + stored.indexName(leaf, indexId);
    }

    private Stream<Partition.Leaf> leavesOn(String server) {
        return table.root().leaves().stream().filter(leaf -> isOn(server, leaf));
    }

    public String relation(Partition node) {
        return StoredTable.DATA_SCHEMA + "." + stored.relationName(node);
    }

    public String serverOf(Partition.Leaf leaf) {
        return Objects.requireNonNull(serverByRdarea.get(leaf.rdarea()));
    }
}
