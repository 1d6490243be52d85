package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.database.PreparedTransactions.Name;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ForeignLeaves;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.protocol.Protocol;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends the prepared transactions that interrupted {@code --db} loads have left: it commits them if that was decided. */
final class DatabaseRecovery implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DatabaseRecovery.class);

    private final Connection session;
    private final PreparedTransactions home;
    private final Duration patience;
    private final Consumer<Notice> notices;
    private final Map<String, PreparedTransactions> away = new HashMap<>();

    DatabaseRecovery(Connection session, Duration patience, Consumer<Notice> notices) {
        this.session = session;
        this.home = new PreparedTransactions(session);
        this.patience = patience;
        this.notices = notices;
    }

    /**
     * Covers the whole database, and the foreign servers of the table, whose lock the session has. Refuses if an
     * earlier load of that table is decided but not committed, since its rows would appear later.
     */
    void run(long table) throws SQLException, LoadFailure {
        Set<String> loadIds = new LinkedHashSet<>();
        home.list().stream()
                .filter(name -> name.isDecision() || name.hasRows(PreparedTransactions.AT_HOME))
                .forEach(name -> loadIds.add(name.loadId()));
        for (PreparedTransactions server : serversOf(table)) {
            String suffix = suffixAway();
            server.list().stream().filter(name -> name.hasRows(suffix)).forEach(name -> loadIds.add(name.loadId()));
        }
        for (String loadId : loadIds) {
            if (home.tryLock(loadId)) {
                try {
                    settle(loadId);
                } catch (SQLException failure) {
                    notices.accept(Notice.warning("The prepared transactions " + Protocol.transactionPrefix(loadId)
                            + "* of an interrupted load are left, and hold their locks: " + Server.describe(failure)
                            + ". A load by the same user or a superuser ends them."));
                } finally {
                    home.unlock(loadId);
                }
            }
        }
        if (!loadIds.isEmpty() && home.list().stream().anyMatch(name -> name.isDecision() && name.table() == table)) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "an interrupted load of " + nameOf(table) + " is decided, but not yet committed everywhere;"
                            + " try again as the user who ran it, when all of its servers answer");
        }
    }

    private void settle(String loadId) throws SQLException {
        Optional<Name> decision = home.list().stream()
                .filter(name -> name.isDecision() && name.loadId().equals(loadId))
                .findFirst();
        List<String> identities = new ArrayList<>();
        if (decision.isPresent()) {
            for (PreparedTransactions server : serversOf(decision.get().table())) {
                identities.add(server.identity());
            }
        }
        boolean found = endRows(home, loadId, PreparedTransactions.AT_HOME, decision.isPresent());
        for (PreparedTransactions server : away.values()) {
            found |= endRows(server, loadId, suffixAway(), decision.isPresent());
        }
        if (decision.isPresent()) {
            if (!decision.get().isForServers(identities)) {
                throw new SQLException("not all of its foreign servers can be reached");
            }
            home.end(decision.get().text(), false);
            notices.accept(Notice.warning(
                    "An interrupted load of " + nameOf(decision.get().table())
                            + " had decided to commit, and all of its rows are now committed."));
        } else if (found) {
            notices.accept(Notice.warning("An interrupted load had not decided to commit, and is now rolled back."));
        }
    }

    /** Returns whether there were any. A session that is still there may be about to prepare one. */
    private boolean endRows(PreparedTransactions server, String loadId, String suffix, boolean commit)
            throws SQLException {
        Sessions.end(server.connection(), List.of(Protocol.transactionPrefix(loadId)), patience);
        return server.endRows(loadId, suffix, attempt -> commit);
    }

    private String suffixAway() throws SQLException {
        return PreparedTransactions.awayFrom(home.identity());
    }

    /** Those that answer from here. A load prepares on no other. */
    private List<PreparedTransactions> serversOf(long table) throws SQLException {
        List<PreparedTransactions> servers = new ArrayList<>();
        for (Database database : ForeignLeaves.databasesOf(session, table)) {
            String key = database.user() + " " + database;
            try {
                PreparedTransactions server = away.get(key);
                server = server != null ? server : new PreparedTransactions(database.connect(patience));
                away.put(key, server);
                servers.add(server);
            } catch (SQLException unreachable) {
                LOG.debug("Cannot look for prepared transactions in {}", database, unreachable);
            }
        }
        return servers;
    }

    private String nameOf(long table) throws SQLException {
        return Sql.query(session, "select ?::oid::regclass::text", row -> row.getString(1), table)
                .get(0);
    }

    @Override
    public void close() {
        away.values().forEach(server -> Sessions.drop(server.connection()));
    }
}
