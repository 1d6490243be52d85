package io.paraload.dictionary;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * One definition statement's transactions, on the front end and on back ends. Nothing commits until all have run.
 * The order of the commits makes sure that a crash among them can leave only storage that no definition refers to.
 */
final class ClusterTransaction implements AutoCloseable {
    private static final int LOCK_TIMEOUT_MILLIS = 30_000;
    private static final String LOCK_TIMEOUT = "set local lock_timeout = " + LOCK_TIMEOUT_MILLIS;

    private final Dictionary dictionary;
    private final List<Connection> backEnds = new ArrayList<>();

    ClusterTransaction(Dictionary dictionary) throws SQLException {
        this.dictionary = dictionary;
        dictionary
                .connection()
                .setNetworkTimeout(
                        Runnable::run,
                        LOCK_TIMEOUT_MILLIS
                                + (int) dictionary.servers().silence().toMillis());
        dictionary.connection().setAutoCommit(false);
        Sql.execute(dictionary.connection(), LOCK_TIMEOUT);
    }

    void onBackEnd(String server, List<String> statements) throws SQLException {
        Connection connection = dictionary.servers().backEnd(server).connect();
        backEnds.add(connection);
        connection.setAutoCommit(false);
        Sql.execute(connection, LOCK_TIMEOUT);
        Sql.execute(connection, statements);
    }

    void commitCreation() throws SQLException {
        commitBackEnds();
        dictionary.connection().commit();
    }

    void commitRemoval() throws SQLException {
        dictionary.connection().commit();
        commitBackEnds();
    }

    private void commitBackEnds() throws SQLException {
        for (Connection connection : backEnds) {
            connection.commit();
        }
    }

    @Override
    public void close() throws SQLException {
        for (Connection connection : backEnds) {
            connection.close();
        }
        dictionary.connection().rollback();
        dictionary.connection().setAutoCommit(true);
    }
}
