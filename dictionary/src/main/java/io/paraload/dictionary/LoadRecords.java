package io.paraload.dictionary;

import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * The record of each load: RUNNING to ABORTED, or RUNNING to COMMITTING to COMMITTED. COMMITTING is the decision, and
 * is stored before any worker hears it. Only the session that holds a load's lock changes its record.
 */
public final class LoadRecords {
    /** A load whose coordinator is gone, now locked by this session. */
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

    /** Not for a session that has a load of its own, which it would find here. */
    public List<Orphan> claimOrphans() throws SQLException {
        String claim = """
                with open as materialized (select id, number from _paraload.loads where ended_at is null)
                select id from open where pg_try_advisory_lock(?, number)""";
        List<Orphan> orphans = new ArrayList<>();
        for (String loadId : Sql.query(connection, claim, row -> row.getString(1), Locks.LOAD)) {
            // Read anew: the coordinator may have decided between that query's snapshot and our lock.
            orphans.addAll(Sql.query(
                    connection,
                    "select state = 'COMMITTING', servers from _paraload.loads where id = ?::uuid and ended_at is null",
                    row -> new Orphan(loadId, row.getBoolean(1), List.of((String[])
                            row.getArray(2).getArray())),
                    loadId));
        }
        return orphans;
    }
}
