package io.paraload.coordinator;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecords;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import io.paraload.protocol.Protocol;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Carries out a load's stored decision on the servers themselves, when a worker or the coordinator did not. */
public final class Recovery {
    private static final String NO_SUCH_TRANSACTION = "42704";

    private Recovery() {}

    /**
     * Settles the loads whose coordinators are gone. One with a server that cannot be reached is left for next time.
     *
     * @return a line on each load that was decided but is not yet committed everywhere
     */
    public static List<String> settleOrphans(Dictionary dictionary) throws SQLException {
        List<String> pending = new ArrayList<>();
        for (LoadRecords.Orphan orphan : dictionary.loads().claimOrphans()) {
            List<String> unsettled =
                    settle(dictionary.servers(), orphan.servers(), orphan.loadId(), orphan.decidedToCommit());
            if (unsettled.isEmpty()) {
                dictionary.loads().end(orphan.loadId());
            } else if (orphan.decidedToCommit()) {
                pending.add("the load " + orphan.loadId() + " has yet to commit on " + String.join(", ", unsettled)
                        + "; see pdls");
            }
        }
        return pending;
    }

    /** Ends the load's prepared transactions on the named servers, and returns those where that failed. */
    static List<String> settle(Servers servers, List<String> names, String loadId, boolean commit) {
        List<String> unsettled = new ArrayList<>();
        for (String name : names) {
            try {
                settle(servers.backEnd(name), loadId, commit);
            } catch (SQLException unreachable) {
                unsettled.add(name);
            }
        }
        return unsettled;
    }

    private static void settle(Server server, String loadId, boolean commit) throws SQLException {
        try (Connection connection = server.connect()) {
            String prepared = "select gid from pg_prepared_xacts where database = current_database()";
            for (String name : Sql.query(connection, prepared, row -> row.getString(1))) {
                try {
                    if (Protocol.loadIdOf(name).equals(Optional.of(loadId))) {
                        Sql.execute(connection, (commit ? "commit" : "rollback") + " prepared " + Sql.literal(name));
                    }
                } catch (SQLException failure) {
                    if (!NO_SUCH_TRANSACTION.equals(failure.getSQLState())) { // Else its worker got there first.
                        throw failure;
                    }
                }
            }
        }
    }
}
