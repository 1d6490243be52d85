package io.paraload.worker.internal.session;

import io.paraload.protocol.Protocol;
import io.paraload.protocol.internal.BackEndSql;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Lends connections to tasks, watches their sessions, and holds those whose open transactions await the decision. */
public final class TaskConnections {
    private static final String CONNECTION_REJECTED = "08004";

    private final ConnectionPool pool;
    private final Duration silence;
    private final SessionWatch watch;
    private final Map<TaskId, TaskConnection> held = new ConcurrentHashMap<>();

    /** A server that is silent for that long counts as lost. */
    public TaskConnections(ConnectionPool pool, Duration silence) {
        this.pool = pool;
        this.silence = silence;
        this.watch = new SessionWatch(pool, silence);
    }

    /** One that leads to the server and database that the task names. {@link #check} tells {@code onLost} if it is gone. */
    public TaskConnection lease(Task task, Consumer<String> onLost) throws SQLException {
        for (int tries = 0; tries < 2; tries++) {
            Connection connection = pool.borrow();
            try {
                List<Integer> pid = pidIfOn(connection, task.getServerIdentity());
                if (!pid.isEmpty()) {
                    TaskConnection lease = new TaskConnection(connection, pool, watch);
                    watch.add(lease, pid.get(0), Protocol.transactionName(task), onLost);
                    return lease;
                }
            } catch (SQLException failure) {
                pool.discard(connection);
                throw failure;
            }
            pool.discard(connection);
            pool.renew(); // They may be from before a failover.
        }
        throw new SQLException("it has restarted or failed over since the load began", CONNECTION_REJECTED);
    }

    /** The driver's own number for the session is a pooler's invention, if there is one in between. */
    private List<Integer> pidIfOn(Connection connection, String identity) throws SQLException {
        connection.setNetworkTimeout(Runnable::run, (int) silence.toMillis());
        List<Integer> pid = new Session(connection)
                .list(
                        "select pg_catalog.pg_backend_pid() where ? in ('', " + BackEndSql.IDENTITY + ")",
                        row -> row.getInt(1),
                        identity);
        connection.setNetworkTimeout(Runnable::run, 0);
        return pid;
    }

    /** For short statements, since a task's own connection may be in the middle of a COPY. */
    public Connection borrowSpare() throws SQLException {
        return pool.borrow(silence);
    }

    public void hold(TaskId task, TaskConnection connection) {
        connection.hold();
        held.put(task, connection);
    }

    public boolean isHeld(TaskId task) {
        return held.containsKey(task);
    }

    /** Returns false if no transaction is held for the task. */
    public boolean endHeld(TaskId task, boolean commit) throws SQLException {
        TaskConnection connection = held.remove(task);
        if (connection != null) {
            connection.end(commit);
        }
        return connection != null;
    }

    /** To be called every few seconds, from one thread. */
    public void check() {
        watch.check();
        pool.shrink(!watch.isEmpty());
    }
}
