package io.paraload.dictionary;

import io.paraload.dictionary.internal.ddl.PostgresDdl;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The indexes of the tables that pddef made. A load may leave those that are not unique to be built later. */
public final class Indexes {
    /** {@code name} is null for a primary key or a cluster key, which has no statement of its own. */
    public record Index(int id, @Nullable String name, IndexKey key, boolean isCluster, String source) {}

    private final Dictionary dictionary;
    private final Connection frontEnd;

    Indexes(Dictionary dictionary) {
        this.dictionary = dictionary;
        this.frontEnd = dictionary.connection();
    }

    public List<Index> of(StoredTable table) throws SQLException {
        return read(frontEnd, table);
    }

    @Internal
    public static List<Index> read(Connection frontEnd, StoredTable table) throws SQLException {
        return Sql.query(
                frontEnd,
                "select * from _paraload.indexes where table_id = ? order by id",
                row -> {
                    Integer[] positions = (Integer[]) row.getArray("positions").getArray();
                    Boolean[] descending =
                            (Boolean[]) row.getArray("descending").getArray();
                    List<IndexKey.Part> parts = IntStream.range(0, positions.length)
                            .mapToObj(i -> new IndexKey.Part(positions[i], descending[i]))
                            .toList();
                    return new Index(
                            row.getInt("id"),
                            row.getString("name"),
                            new IndexKey(row.getBoolean("is_unique"), parts),
                            row.getBoolean("is_cluster"),
                            row.getString("source"));
                },
                table.id());
    }

    @Internal
    public Optional<Index> primaryOf(StoredTable table) throws SQLException {
        List<Integer> ids = Sql.query(
                frontEnd,
                "select id from _paraload.indexes where table_id = ? and is_primary",
                row -> row.getInt(1),
                table.id());
        return of(table).stream().filter(index -> ids.contains(index.id())).findFirst();
    }

    public boolean arePending(StoredTable table) throws SQLException {
        return Sql.exists(frontEnd, "select from _paraload.tables where id = ? and indexes_pending", table.id());
    }

    public void setPending(StoredTable table, boolean pending) throws SQLException {
        Sql.update(frontEnd, "update _paraload.tables set indexes_pending = ? where id = ?", pending, table.id());
    }

    /** One index of one partition. */
    public record Build(String server, String statement) {}

    /** The statements that make these indexes in these RDAREAs where they are missing, and with {@code anew} also where they are not. */
    public List<Build> builds(StoredTable table, List<Index> indexes, List<String> rdareas, boolean anew)
            throws SQLException {
        return builds(table, indexes, rdareas, anew, 0);
    }

    /** With a fill factor for this once, unless that is 0. */
    @Internal
    public List<Build> builds(
            StoredTable table, List<Index> indexes, List<String> rdareas, boolean anew, int fillFactor)
            throws SQLException {
        PostgresDdl ddl = new PostgresDdl(table, dictionary.rdareas());
        List<Build> builds = new ArrayList<>();
        for (Index index : indexes) {
            for (Partition.Leaf leaf : table.definition().root().leaves()) {
                if (rdareas.contains(leaf.rdarea())) {
                    // In one transaction, so that a unique index is never missing.
                    builds.add(new Build(
                            ddl.serverOf(leaf),
                            (anew ? ddl.dropIndex(leaf, index.id()) + "; " : "")
                                    + ddl.createIndex(leaf, index.id(), index.key())
                                    + (fillFactor == 0
                                            ? ""
                                            : " with (fillfactor = " + fillFactor + "); alter index "
                                                    + StoredTable.DATA_SCHEMA + "." + table.indexName(leaf, index.id())
                                                    + " reset (fillfactor)")));
                }
            }
        }
        return builds;
    }
}
