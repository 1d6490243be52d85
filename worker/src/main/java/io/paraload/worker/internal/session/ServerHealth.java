package io.paraload.worker.internal.session;

import io.paraload.protocol.internal.BackEndSql;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds out whether a worker could store a task now. It logs in afresh, since an open connection outlives a change of
 * password, and stays with the old server after a failover.
 */
public final class ServerHealth {
    private static final Logger LOG = LoggerFactory.getLogger(ServerHealth.class);

    /** A load's tasks come together, and one look serves them all. */
    private static final Duration FRESHNESS = Duration.ofSeconds(1);

    private static final String TOO_MANY_CONNECTIONS = "53300";
    private static final String LOOK = "select " + BackEndSql.IDENTITY + ", " + """
            current_database() || coalesce(' at ' || host(inet_server_addr()) || ':' || inet_server_port(), ''),
            case when pg_is_in_recovery() then 'is a standby; give the worker the primary in its cluster.json'
                 when current_setting('transaction_read_only')::boolean
                 then 'is read-only for the login; turn default_transaction_read_only off'
                 when to_regclass('_paraload.fences') is null then 'is not set up as a back end; run pdstart, or correct cluster.json'
                 when not has_table_privilege(to_regclass('_paraload.receipts')::oid, 'insert')
                 then 'does not let the login write; give the worker the login that owns it' end""";

    /** The identity is "" if the server did not tell. */
    private record Finding(String identity, String database, Optional<String> obstacle) {}

    private final ConnectionPool pool;
    private @Nullable Finding last;
    private long lastNanos;
    private volatile boolean doubted;
    private String lastWanted = "";

    public ServerHealth(ConnectionPool pool) {
        this.pool = pool;
    }

    /** {@code wanted} is the identity that a task names, or "". */
    public synchronized Optional<String> obstacle(String server, String wanted) {
        Finding finding = last;
        // Another identity than before may be that of our own server, just restarted.
        if (finding == null
                || doubted
                || System.nanoTime() - lastNanos > FRESHNESS.toNanos()
                || (!finding.identity().isEmpty() && !wanted.equals(lastWanted))) {
            doubted = false;
            finding = note(look());
            lastWanted = wanted;
        }
        if (finding.obstacle().isPresent() || wanted.isEmpty() || wanted.equals(finding.identity())) {
            return finding.obstacle();
        }
        return Optional.of("its database, " + finding.database() + ", is not the one that the command knows as "
                + server + "; stop that worker, or make cluster.json agree on the two hosts");
    }

    /** After a task has lost its connection. */
    public void doubt() {
        doubted = true;
    }

    private Finding note(Finding finding) {
        if (last != null
                && !last.identity().equals(finding.identity())
                && !finding.identity().isEmpty()) {
            pool.renew();
        }
        if (!finding.obstacle().equals(last == null ? Optional.empty() : last.obstacle())) {
            finding.obstacle()
                    .ifPresentOrElse(
                            cause -> LOG.warn("Taking no tasks for now: {}", cause),
                            () -> LOG.warn("Taking tasks again"));
        }
        last = finding;
        lastNanos = System.nanoTime();
        return finding;
    }

    private Finding look() {
        try (Connection connection = connect()) {
            Session.Reader<Finding> finding = row -> {
                String database = row.getString(2);
                return new Finding(
                        row.getString(1),
                        database,
                        Optional.ofNullable(row.getString(3)).map(fault -> "its database, " + database + ", " + fault));
            };
            Session session = new Session(connection);
            session.run(BackEndSql.SESSION_SETTINGS);
            return session.listVerbatim(LOOK, finding).get(0);
        } catch (SQLException failure) {
            String advice = String.valueOf(failure.getSQLState()).startsWith("28")
                    ? "; check the user and password in that worker's cluster.json, and pg_hba.conf"
                    : "";
            return new Finding("", "", Optional.of(ServerErrors.describe(failure) + advice));
        }
    }

    private Connection connect() throws SQLException {
        try {
            return pool.logIn(ConnectionPool.CONNECT_TIMEOUT);
        } catch (SQLException refusal) {
            if (!TOO_MANY_CONNECTIONS.equals(refusal.getSQLState())) {
                throw refusal;
            }
            return pool.borrow(ConnectionPool.CONNECT_TIMEOUT); // Our own may be what fills the server.
        }
    }
}
