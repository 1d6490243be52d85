package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.Subscribers;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** PURGE TABLE, which empties a table on all of its servers or on none. Some of its locks last as long as the dictionary's session. */
public record Purge(Dictionary dictionary, Account account, TableName name) {
    private static final String LOCK_NOT_AVAILABLE = "55P03";
    private static final String PAUSE = "select pg_sleep(0.2)";
    private static final int TRIES = 150;

    /** Refuses what can be refused without a lock or a look at rows. */
    public StoredTable check() throws SQLException, SqlError {
        Optional<StoredTable> table = dictionary.findTable(name);
        if (table.isEmpty()) {
            throw new SqlError(
                    Kind.NOT_FOUND, "pddef has defined no base table " + name + dictionary.suggestionFor(name));
        }
        dictionary.users().require(account, name, List.of("DELETE"));
        if (dictionary.isInsertOnly(table.get())) {
            throw new SqlError(Kind.INVALID, name + " is INSERT ONLY, so nothing of it can be deleted");
        }
        Optional<String> obstacle =
                dictionary.rdareaStates().obstacle(table.get().definition().rdareas(), true);
        if (obstacle.isPresent()) {
            throw new SqlError(Kind.LOCKED, obstacle.get());
        }
        return table.get();
    }

    /** Returns the back ends that have yet to hear of the commit. */
    public List<String> run(boolean waits) throws SQLException, SqlError {
        boolean committing = false;
        try (ClusterTransaction transaction = new ClusterTransaction(dictionary)) {
            transaction.declare(ClusterTransaction.Effect.CHANGE);
            empty(new Definition(dictionary, account, transaction, new ArrayList<>()), waits);
            committing = true;
            return transaction.commit();
        } catch (SQLException failure) {
            if (LOCK_NOT_AVAILABLE.equals(failure.getSQLState())) {
                throw new SqlError(
                        Kind.LOCKED,
                        "the table " + name + " is in use by a load or a transaction; try again when that has ended");
            }
            if (committing && dictionary.connection().isClosed()) {
                throw new SqlError(
                        Kind.SERVER,
                        dictionary.servers().frontEnd().explain(failure)
                                + "; the purge took effect either completely or not at all");
            }
            throw failure;
        }
    }

    private void empty(Definition definition, boolean waits) throws SQLException, SqlError {
        // It does not queue for the lock, which would turn away the loads and unloads that come meanwhile.
        for (int tries = 0; waits && tries < TRIES && !dictionary.locks().tryOwnTable(name); tries++) {
            Sql.execute(definition.frontEnd(), PAUSE);
        }
        definition.lock(name);
        StoredTable table = check();
        PostgresDdl ddl = definition.ddl(table);
        Partition root = table.definition().root();
        refuseIfReferred(table);
        String mode = " in access exclusive mode" + (waits ? "" : " nowait");
        if (root instanceof Partition.Split) {
            // Else a query could hold one back end and wait for another, in a deadlock that no server sees.
            Sql.execute(definition.frontEnd(), "lock table only " + PostgresText.name(name) + mode);
        }
        for (String server : ddl.backEnds()) {
            List<String> leaves = root.leaves().stream()
                    .filter(leaf -> ddl.isOn(server, leaf))
                    .map(ddl::relation)
                    .toList();
            definition.transaction().onBackEnd(server, List.of("lock table " + String.join(", ", leaves) + mode));
            definition
                    .transaction()
                    .onBackEnd(server, emptying(definition.transaction().backEnd(server), leaves));
        }
        // The rows that --resume or job= would pass over are gone.
        Sql.update(definition.frontEnd(), "update _paraload.loads set options = null where table_id = ?", table.id());
        dictionary.jobs().clear(table);
    }

    private static List<String> emptying(Connection backEnd, List<String> leaves) throws SQLException {
        for (String leaf : leaves) {
            if (!Subscribers.hearOfTruncate(backEnd, leaf)) {
                return leaves.stream().map(each -> "delete from only " + each).toList();
            }
        }
        return List.of("truncate " + String.join(", ", leaves));
    }

    private void refuseIfReferred(StoredTable table) throws SQLException, SqlError {
        for (ForeignKeys.Key key : dictionary.foreignKeys().to(table)) {
            if (key.isWithinTable()) {
                continue;
            }
            if (!dictionary.locks().tryReplaceRows(name)) {
                throw new SqlError(
                        Kind.LOCKED, "a load refers to the rows of " + name + "; try again when that has ended");
            }
            if (dictionary
                    .foreignKeys()
                    .isInUse(key, table, table.definition().root().leaves())) {
                throw new SqlError(
                        Kind.INVALID, key + " still refers to rows of " + name + "; empty " + key.table() + " first");
            }
        }
    }
}
