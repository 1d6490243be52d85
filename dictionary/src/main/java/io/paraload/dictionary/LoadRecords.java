package io.paraload.dictionary;

import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The record of each load: RUNNING to COMMITTING to COMMITTED, or RUNNING to ABORTING to ABORTED. The step from RUNNING
 * is the decision. It is taken once, by whoever comes first, and is stored before any server hears it.
 */
public final class LoadRecords {
    /** A load whose coordinator is gone. */
    public record Orphan(String loadId, boolean decidedToCommit, List<String> servers) {}

    private final Connection connection;

    LoadRecords(Connection connection) {
        this.connection = connection;
    }

    public void begin(String loadId, TableName table, List<String> servers) throws SQLException {
        String insertLocked = """
                insert into _paraload.loads (id, owner, table_name, servers, state)
                values (?::uuid, ?, ?, ?, 'RUNNING') returning pg_advisory_lock(?, number)""";
        Sql.exists(
                connection,
                insertLocked,
                loadId,
                table.owner(),
                table.name(),
                servers.toArray(String[]::new),
                Locks.LOAD);
    }

    /** Returns the load's number. It stays locked for as long as this session lasts. */
    public int begin(
            String loadId, TableName table, List<String> servers, LoadRecord.Runner runner, LoadRecord.Start start)
            throws SQLException {
        String insertLocked = """
                insert into _paraload.loads (id, owner, table_name, servers, state, user_name, host, process_id,
                                             origin, table_id, options, file_sizes, default_time)
                values (?::uuid, ?, ?, ?, 'RUNNING', ?, ?, ?, ?::uuid, ?, ?, ?, ?)
                returning number, pg_advisory_lock(?, number)""";
        return Sql.query(
                        connection,
                        insertLocked,
                        row -> row.getInt(1),
                        loadId,
                        table.owner(),
                        table.name(),
                        servers.toArray(String[]::new),
                        runner.user(),
                        runner.host(),
                        runner.processId(),
                        start.origin(),
                        start.tableId(),
                        start.options(),
                        start.fileSizes(),
                        start.defaultTime().toString(),
                        Locks.LOAD)
                .get(0);
    }

    /** Returns false if someone has decided to abort. {@code error} says why some RDAREAs are left out, or is "". */
    public boolean decideToCommit(
            String loadId, Set<String> transactions, LoadRecord.Totals totals, String inputDigest, String error)
            throws SQLException {
        String decide = """
                update _paraload.loads
                set state = 'COMMITTING', transactions = ?, rows_loaded = ?, rows_rejected = ?, input_digest = ?,
                    error = nullif(?, '')
                where id = ?::uuid and state = 'RUNNING'""";
        return Sql.update(
                        connection,
                        decide,
                        transactions.toArray(String[]::new),
                        totals.rowsLoaded(),
                        totals.rowsRejected(),
                        inputDigest,
                        storable(error),
                        loadId)
                == 1;
    }

    /** Changes nothing if there is a decision already. Returns the record as it then stands. */
    public Optional<LoadRecord> decideToAbort(String loadId, String inputDigest, String error) throws SQLException {
        String decide = """
                update _paraload.loads set state = 'ABORTING', input_digest = nullif(?, ''), error = ?
                where id = ?::uuid and state = 'RUNNING'""";
        Sql.update(connection, decide, inputDigest, storable(error), loadId);
        return new LoadHistory(connection).find(loadId);
    }

    /** For what went wrong after the decision to commit. */
    public void noteError(String loadId, String error) throws SQLException {
        Sql.update(connection, "update _paraload.loads set error = ? where id = ?::uuid", storable(error), loadId);
    }

    private static String storable(String text) {
        return text.replace('\0', ' ');
    }

    /** Why someone has decided to abort the load, if so. */
    public Optional<String> causeOfAbort(String loadId) throws SQLException {
        String select = "select coalesce(error, '') from _paraload.loads where id = ?::uuid and state like 'ABORT%'";
        return Sql.query(connection, select, row -> row.getString(1), loadId).stream()
                .findFirst();
    }

    /** Ends the session that holds a load's locks, for a coordinator that does not answer. */
    public void evictCoordinator(int number) throws SQLException {
        Sql.exists(connection, """
                select pg_terminate_backend(pid, 5000) from pg_locks
                where locktype = 'advisory' and classid = ?::oid and objid = ?::oid and objsubid = 2 and mode = 'ExclusiveLock'
                  and database = (select oid from pg_database where datname = current_database())""", Locks.LOAD, number);
    }

    public void decideToCommit(String loadId, long rowsLoaded, long rowsRejected) throws SQLException {
        String decide = """
                update _paraload.loads set state = 'COMMITTING', rows_loaded = ?, rows_rejected = ?
                where id = ?::uuid and state = 'RUNNING'""";
        if (Sql.update(connection, decide, rowsLoaded, rowsRejected, loadId) != 1) {
            throw new IllegalStateException("the load " + loadId + " is not running");
        }
    }

    /** Notes that no transaction of the load is left on any server. */
    public void end(String loadId) throws SQLException {
        Sql.update(connection, """
                update _paraload.loads
                set state = case state when 'COMMITTING' then 'COMMITTED' else 'ABORTED' end, ended_at = now()
                where id = ?::uuid and ended_at is null""", loadId);
    }

    /** See {@link #decideOrphans}. */
    public List<Orphan> claimOrphans() throws SQLException {
        return decideOrphans().stream()
                .map(load -> new Orphan(load.id(), load.state().commits(), load.servers()))
                .toList();
    }

    /**
     * The loads that have not ended and whose coordinators are gone, of which the undecided are now decided to abort.
     * Several sessions may settle one at once. Not for a session that has a load of its own, which it would find here.
     */
    public List<LoadRecord> decideOrphans() throws SQLException {
        String unlocked = """
                with open as materialized (select id, number from _paraload.loads where ended_at is null)
                select id from open where pg_try_advisory_xact_lock_shared(?, number)""";
        List<LoadRecord> orphans = new ArrayList<>();
        for (String loadId : Sql.query(connection, unlocked, row -> row.getString(1), Locks.LOAD)) {
            decideToAbort(loadId, "", "its command was killed, or lost its connection to the front end")
                    .filter(load -> !load.state().hasEnded())
                    .ifPresent(orphans::add);
        }
        return orphans;
    }
}
