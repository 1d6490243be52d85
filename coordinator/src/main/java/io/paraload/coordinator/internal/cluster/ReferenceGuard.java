package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.TableAccess;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.Wording;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.message.Reference;
import io.paraload.protocol.message.Referrers;
import io.paraload.protocol.message.Relation;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sees to a load's side of the foreign keys around its table. The workers check the rows. */
public final class ReferenceGuard {
    private final Dictionary dictionary;
    private final StoredTable table;
    private final List<Partition.Leaf> loaded;
    private final List<Partition.Leaf> left;

    /** Those by which the load's rows refer to others. */
    private final List<ForeignKeys.Key> outgoing;

    /** Those by which rows that stay may refer to rows that the load replaces. */
    private final List<ForeignKeys.Key> incoming;

    public ReferenceGuard(Dictionary dictionary, StoredTable table, List<String> rdareas, boolean replace)
            throws SQLException {
        this.dictionary = dictionary;
        this.table = table;
        TableName name = table.definition().name();
        Set<String> names = Set.copyOf(rdareas);
        List<Partition.Leaf> leaves = table.definition().root().leaves();
        this.loaded =
                leaves.stream().filter(leaf -> names.contains(leaf.rdarea())).toList();
        this.left =
                leaves.stream().filter(leaf -> !names.contains(leaf.rdarea())).toList();
        List<ForeignKeys.Key> keys = dictionary.foreignKeys().around(table);
        this.outgoing = keys.stream().filter(key -> key.table().equals(name)).toList();
        this.incoming = keys.stream()
                .filter(key -> replace && key.referred().equals(name) && !(key.isWithinTable() && left.isEmpty()))
                .toList();
    }

    /** Keeps other loads from replacing the rows referred to, and from adding rows that refer to those replaced. */
    public void lock() throws LoadFailure, SQLException {
        for (ForeignKeys.Key key : outgoing) {
            if (!key.isWithinTable()) {
                new TableAccess(dictionary).share(key.referred());
                if (!dictionary.locks().tryKeepRows(key.referred())) {
                    throw new LoadFailure(
                            Reason.LOCKED,
                            "another load is replacing the rows of " + key.referred()
                                    + ", to which these refer; try again when that has ended");
                }
            }
        }
        for (ForeignKeys.Key key : incoming) {
            new TableAccess(dictionary).share(key.table());
            if (!dictionary.locks().tryReplaceRows(key.referred())) {
                throw new LoadFailure(
                        Reason.LOCKED,
                        "another load refers to the rows of " + key.referred()
                                + ", or replaces some; try again when that has ended");
            }
        }
    }

    /** What the tasks are to check of their own rows. */
    public List<Reference> references(Wording wording, Consumer<Notice> notices) {
        List<Reference> references = new ArrayList<>();
        for (ForeignKeys.Key key : outgoing) {
            if (key.isCheckable(table.definition())) {
                references.add(reference(key));
            } else {
                notices.accept(Notice.Id.REFERENCE_UNCHECKED.with(key
                        + " is not checked for the new rows: it refers to its own table, which is stored in several "
                        + wording.area() + "s"));
            }
        }
        return references;
    }

    private static Reference reference(ForeignKeys.Key key) {
        Reference.Builder reference = Reference.newBuilder()
                .setName(key.name())
                .addAllColumns(onServer(key.columns()))
                .addAllKeyColumns(onServer(key.keyColumns()));
        return (key.isWithinTable() ? reference : reference.setTable(onFrontEnd(key.referred()))).build();
    }

    /** Whose keys the tasks must keep, if anyone's. */
    public @Nullable Referrers referrers() throws SQLException {
        if (incoming.isEmpty()) {
            return null;
        }
        Referrers.Builder referrers =
                Referrers.newBuilder().addAllKeyColumns(onServer(incoming.get(0).keyColumns()));
        for (ForeignKeys.Key key : incoming) {
            referrers.setInUse(referrers.getInUse() || dictionary.foreignKeys().isInUse(key, table, loaded));
            referrers.addKeys(Referrers.Key.newBuilder()
                    .setName(key.toString())
                    .addAllColumns(onServer(key.columns()))
                    .addAllTables(key.isWithinTable() ? partitionsLeft() : List.of(onFrontEnd(key.table()))));
        }
        return referrers.build();
    }

    private List<Relation> partitionsLeft() {
        return left.stream()
                .map(leaf -> Relation.newBuilder()
                        .setSchema(StoredTable.DATA_SCHEMA)
                        .setName(table.relationName(leaf))
                        .build())
                .toList();
    }

    private static Relation onFrontEnd(TableName name) {
        return Relation.newBuilder()
                .setSchema(Names.toPostgres(name.owner()))
                .setName(Names.toPostgres(name.name()))
                .build();
    }

    private static List<String> onServer(List<String> columns) {
        return columns.stream().map(Names::toPostgres).toList();
    }
}
