package io.paraload.coordinator.internal.backup;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.BackEndLink;
import io.paraload.dictionary.internal.ddl.ClusterTransaction;
import io.paraload.dictionary.internal.ddl.PostgresDdl;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the rows in some RDAREAs, on all of their servers or on none: what a restore and an initialization share. The
 * caller has the RDAREAs' locks, in the dictionary's session.
 */
final class Replacement implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Dictionary dictionary;
    private final Scope scope;
    private final List<Rdarea> rdareas;
    private final ClusterTransaction transaction;
    private final Map<TableName, StoredTable> tables = new LinkedHashMap<>();

    Replacement(Dictionary dictionary, Scope scope) throws LoadFailure, SQLException {
        this.dictionary = dictionary;
        this.scope = scope;
        this.rdareas = dictionary.rdareas();
        for (String name : rdareas.stream()
                .filter(rdarea -> scope.rdareas().contains(rdarea.name()))
                .map(Rdarea::server)
                .distinct()
                .toList()) {
            Server server = dictionary.servers().backEnd(name);
            BackEndLink.verify(
                    dictionary.servers(), server, dictionary.connections().to(server));
        }
        for (RdareaStates.State state : dictionary.rdareaStates().all()) {
            String name = state.rdarea().name();
            if (state.hold() == RdareaStates.Hold.BACKUP && scope.rdareas().contains(name)) {
                throw new LoadFailure(
                        Reason.TABLE,
                        "the RDAREA " + name + " is held for a backup; release it with pdrels -r " + name);
            }
        }
        this.transaction = new ClusterTransaction(dictionary);
        transaction.declare(ClusterTransaction.Effect.CHANGE);
    }

    ClusterTransaction transaction() {
        return transaction;
    }

    /** Includes the table if there is one, and keeps its definition as it is. */
    Optional<StoredTable> include(TableName name) throws LoadFailure, SQLException {
        dictionary.locks().keepTable(name);
        Optional<StoredTable> table = dictionary.findTable(name);
        if (table.isPresent()) {
            tables.put(name, table.get());
            // A load of the other table would check its keys against rows that are about to go.
            for (ForeignKeys.Key key : dictionary.foreignKeys().around(table.get())) {
                for (TableName end : List.of(key.table(), key.referred())) {
                    if (!dictionary.locks().tryOwnTable(end)) {
                        throw new LoadFailure(
                                Reason.LOCKED,
                                "the table " + end + " is in use by another command, and " + key
                                        + " must be checked; try again when that has ended");
                    }
                }
            }
        }
        return table;
    }

    StoredTable table(TableName name) {
        return Objects.requireNonNull(tables.get(name));
    }

    /** Of the tables that are included so far. */
    void lockPartitions(Consumer<String> progress) throws LoadFailure, SQLException {
        new PartitionLocks(dictionary, tables.values(), scope, transaction::backEnd).own(PATIENCE, progress);
    }

    /** Without a backup, the partition stays empty. */
    long rewrite(StoredTable table, Partition.Leaf leaf, @Nullable BackupReader backup)
            throws IOException, SQLException {
        PostgresDdl ddl = new PostgresDdl(table, rdareas);
        List<Indexes.Index> indexes = dictionary.indexes().of(table);
        String server = ddl.serverOf(leaf);
        try {
            return new PartitionRewrite(transaction.backEnd(server), table, ddl, leaf).run(indexes, backup);
        } catch (SQLException failure) {
            throw new SQLException(
                    "cannot replace the rows of " + table.definition().name() + " in " + leaf.rdarea() + ": "
                            + dictionary.servers().backEnd(server).explain(failure),
                    failure.getSQLState(),
                    failure);
        }
    }

    /** A line on each foreign key that the new rows leave broken, other than those that need no check. */
    List<String> findBrokenKeys(Predicate<ForeignKeys.Key> needsCheck) throws SQLException {
        Set<ForeignKeys.Key> keys = new LinkedHashSet<>();
        for (StoredTable table : tables.values()) {
            keys.addAll(dictionary.foreignKeys().around(table));
        }
        List<String> broken = new ArrayList<>();
        for (ForeignKeys.Key key : keys) {
            StoredTable referring = dictionary.findTable(key.table()).orElseThrow();
            if (key.isCheckable(referring.definition()) && needsCheck.test(key)) {
                List<Partition.Leaf> leaves = tables.containsKey(key.referred())
                        ? referring.definition().root().leaves()
                        : scope.leavesOf(referring);
                new KeyCheck(dictionary, transaction, key)
                        .findUnmatched(
                                referring,
                                leaves,
                                dictionary.findTable(key.referred()).orElseThrow())
                        .ifPresent(value ->
                                broken.add(key + " finds no row in " + key.referred() + " for the key " + value));
            }
        }
        return broken;
    }

    /**
     * Brings the records of earlier loads in line with the new rows.
     *
     * @param jobs the unfinished ones, as of those rows
     */
    void settleLoads(Map<TableName, Jobs.Point> jobs, Consumer<Notice> notices) throws SQLException {
        for (StoredTable table : tables.values()) {
            TableName name = table.definition().name();
            Jobs.Point wanted = jobs.get(name);
            Jobs.Point present = dictionary.jobs().settle(table).orElse(null);
            Jobs.Point either = present != null ? present : wanted;
            if (either != null && !Objects.equals(present, wanted)) {
                notices.accept(settleJob(table, wanted, either));
            }
            if (scope.covers(table)) {
                dictionary.indexes().setPending(table, false);
            }
            // What such a load committed may be gone, so --resume must not pass over it.
            Sql.update(
                    dictionary.connection(),
                    "update _paraload.loads set options = null where table_id = ? and options is not null",
                    table.id());
        }
    }

    private Notice settleJob(StoredTable table, Jobs.@Nullable Point wanted, Jobs.Point known) throws SQLException {
        String of = " of " + table.definition().name();
        if (!scope.covers(table)) {
            dictionary.jobs().set(table, new Jobs.Point(known.name(), known.lines(), known.digest(), true));
            return Notice.warning(
                    "the unfinished job " + known.name() + of + " cannot go on, since only some of the table's"
                            + " RDAREAs were replaced; loads are refused until one abandons it with option job=,,CLR");
        }
        if (wanted == null) {
            dictionary.jobs().clear(table);
            return Notice.remark("The unfinished job " + known.name() + of
                    + " is forgotten with its rows, and would start from line 1.");
        }
        dictionary.jobs().set(table, wanted);
        return Notice.remark(
                "The job " + wanted.name() + of + " is unfinished again, after line " + wanted.lines() + ".");
    }

    void commit(Consumer<Notice> notices) throws LoadFailure {
        try {
            for (String server : transaction.commit()) {
                notices.accept(Notice.warning(
                        server + " did not answer; the change is committed, and takes effect there once it is back"));
            }
        } catch (SQLException failure) {
            throw new LoadFailure(
                    Reason.CLUSTER,
                    "the commit was cut off: " + Server.describe(failure)
                            + ". It takes effect on all servers or on none; run pdls, and then this command again",
                    failure);
        }
    }

    @Override
    public void close() throws SQLException {
        transaction.close();
    }
}
