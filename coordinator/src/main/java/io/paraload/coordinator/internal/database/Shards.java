package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ForeignLeaves;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.protocol.internal.BackEndSql;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** Sessions on a cluster's servers, which tell on which back end each part of an adopted table lies. For one thread at a time. */
final class Shards implements AutoCloseable {
    private final Servers servers;
    private final Duration patience;
    private final Map<String, Connection> sessions = new ConcurrentHashMap<>();
    private final Map<String, String> namesByIdentity = new HashMap<>();
    private final Map<String, String> unreachable = new TreeMap<>();

    Shards(Servers servers, Duration patience) {
        this.servers = servers;
        this.patience = patience;
    }

    boolean isFrontEnd(String name) {
        return name.equals(servers.frontEnd().name());
    }

    Database database(String name) throws SQLException {
        return Database.of(isFrontEnd(name) ? servers.frontEnd() : servers.backEnd(name));
    }

    Connection on(String name) throws SQLException {
        Connection session = sessions.get(name);
        if (session == null) {
            session = database(name).connect(patience);
            sessions.put(name, session);
        }
        return session;
    }

    /** Reads the table as it is now, and refuses one that workers cannot load. */
    CatalogTable read(String server, long oid) throws LoadFailure, SQLException {
        CatalogTable table = CatalogTable.read(on(server), oid);
        Member root = table.root();
        TableChecks.checkKind(root);
        if (root.schema().matches("_paraload(_data)?|pg_.*|information_schema")) {
            throw new LoadFailure(Reason.TABLE, root.label() + " belongs to Paraload or to PostgreSQL itself");
        }
        if (isFrontEnd(server) && !root.isPartitioned()) {
            throw new LoadFailure(
                    Reason.TABLE,
                    root.label()
                            + " is not partitioned, and workers store only on back ends; adopt a table there, as SERVER:schema.table, or load this one with --db");
        }
        for (Member leaf : table.leaves()) {
            if (leaf.isForeign() != isFrontEnd(server)) {
                throw new LoadFailure(
                        Reason.TABLE,
                        leaf.label()
                                + (leaf.isForeign()
                                        ? " is a foreign table, which only a table on the front end may have as a partition"
                                        : " lies on the front end, where no worker stores")
                                + "; load the table with --db");
            }
        }
        return table;
    }

    /** By each leaf's label, for a table on that server. */
    Map<String, String> backEndsOf(CatalogTable table, String server, ForeignLeaves foreign)
            throws LoadFailure, SQLException {
        Map<String, String> backEnds = new HashMap<>();
        for (Member leaf : table.leaves()) {
            backEnds.put(leaf.label(), leaf.isForeign() ? backEndOf(leaf, foreign) : server);
        }
        return backEnds;
    }

    /** The back end whose very database a foreign partition points to, by whatever address. */
    private String backEndOf(Member leaf, ForeignLeaves foreign) throws LoadFailure, SQLException {
        ForeignLeaves.Remote remote;
        try {
            remote = foreign.resolve(leaf);
        } catch (SQLException failure) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "cannot follow " + leaf.label() + " to its server with the cluster's login: "
                            + Server.describe(failure),
                    failure);
        }
        if (remote.table().leaves().stream().anyMatch(Member::isForeign)) {
            throw new LoadFailure(
                    Reason.TABLE, leaf.label() + " points to a table that is foreign itself; load the table with --db");
        }
        String name = identities().get(identityOf(foreign.sessionOn(remote)));
        if (name == null) {
            throw new LoadFailure(
                    Reason.TABLE,
                    leaf.label() + " lies in " + remote.database() + ", which is not the database of any back end"
                            + (unreachable.isEmpty()
                                    ? "; add it to cluster.json, and run pdmod --add-server"
                                    : " that answers (" + String.join("; ", unreachable.values()) + ")"));
        }
        return name;
    }

    private Map<String, String> identities() {
        if (!namesByIdentity.isEmpty() || !unreachable.isEmpty()) {
            return namesByIdentity;
        }
        for (Server server : servers.backEnds()) {
            try {
                namesByIdentity.put(identityOf(on(server.name())), server.name());
            } catch (SQLException failure) {
                unreachable.put(server.name(), server.explain(failure)); // The table may not need it.
            }
        }
        return namesByIdentity;
    }

    private static String identityOf(Connection session) throws SQLException {
        return Sql.query(session, "select " + BackEndSql.IDENTITY, row -> row.getString(1))
                .get(0);
    }

    @Override
    public void close() {
        sessions.values().forEach(Sessions::drop);
    }
}
