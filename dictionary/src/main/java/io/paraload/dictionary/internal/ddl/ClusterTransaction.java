package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.PendingDefinitions;
import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * One definition's transactions, on the front end and on back ends, which commit together or not at all. The back ends'
 * are prepared, the front end's commit is the decision, and {@link PendingDefinitions} carries that out.
 *
 * <p>A back end may have prepared transactions turned off. There a creation commits before the front end and a removal after it,
 * so that a crash can leave only storage that no definition refers to. No order would make a change safe, so that is refused.
 */
public final class ClusterTransaction implements AutoCloseable {
    private static final int LOCK_TIMEOUT_MILLIS = 30_000;
    private static final String LOCK_TIMEOUT = "set local lock_timeout = " + LOCK_TIMEOUT_MILLIS;

    public enum Effect {
        CREATION,
        REMOVAL,
        CHANGE
    }

    private final Dictionary dictionary;
    private final Connection frontEnd;
    private final UUID id = UUID.randomUUID();
    private final Map<String, Connection> backEnds = new LinkedHashMap<>();
    private final Set<String> preparing = new LinkedHashSet<>();
    private Effect effect = Effect.CREATION;
    private boolean announced;
    private boolean committed;

    public ClusterTransaction(Dictionary dictionary) throws SQLException {
        this.dictionary = dictionary;
        this.frontEnd = dictionary.connection();
        frontEnd.setNetworkTimeout(
                Runnable::run,
                LOCK_TIMEOUT_MILLIS + (int) dictionary.servers().silence().toMillis());
        frontEnd.setAutoCommit(false);
        Sql.execute(frontEnd, LOCK_TIMEOUT + "; " + PendingDefinitions.lock(id));
    }

    /** To be said before a back end is asked for, unless it is a creation. */
    public void declare(Effect declared) {
        effect = declared;
    }

    /** Its transaction begins when it is first asked for. */
    public Connection backEnd(String server) throws SQLException {
        Connection connection = backEnds.get(server);
        if (connection == null) {
            connection = dictionary.connections().to(dictionary.servers().backEnd(server));
            backEnds.put(server, connection);
            Sql.execute(connection, "begin; " + LOCK_TIMEOUT + "; " + PendingDefinitions.lock(id));
            if (Sql.exists(connection, "select where current_setting('max_prepared_transactions') <> '0'")) {
                preparing.add(server);
            } else if (effect == Effect.CHANGE) {
                throw new SQLException(server
                        + " has max_prepared_transactions = 0; raise it, as loads need too, and restart the server");
            }
        }
        return connection;
    }

    void onBackEnd(String server, List<String> statements) throws SQLException {
        if (!statements.isEmpty()) {
            Sql.execute(backEnd(server), statements);
        }
    }

    /** Returns the back ends that have yet to hear of it. */
    public List<String> commit() throws SQLException {
        if (!preparing.isEmpty()) {
            announced = true;
            PendingDefinitions.announce(
                    dictionary.connections().to(dictionary.servers().frontEnd()), id, preparing);
            for (String server : preparing) {
                Sql.execute(backEnd(server), "prepare transaction " + PendingDefinitions.name(id, server));
            }
            PendingDefinitions.decideToCommit(frontEnd, id);
        }
        commitUnpreparedIf(Effect.CREATION);
        frontEnd.commit();
        commitUnpreparedIf(Effect.REMOVAL);
        committed = true;
        frontEnd.setAutoCommit(true);
        return announced ? new PendingDefinitions(dictionary).carryOut(id, List.copyOf(preparing), true) : List.of();
    }

    private void commitUnpreparedIf(Effect due) throws SQLException {
        for (Map.Entry<String, Connection> backEnd : backEnds.entrySet()) {
            if (effect == due && !preparing.contains(backEnd.getKey())) {
                Sql.execute(backEnd.getValue(), "commit");
            }
        }
    }

    @Override
    public void close() throws SQLException {
        if (committed) {
            return;
        }
        if (!backEnds.isEmpty()) {
            dictionary.connections().close();
        }
        frontEnd.rollback();
        frontEnd.setAutoCommit(true);
        if (announced) {
            new PendingDefinitions(dictionary).settle();
        }
    }
}
