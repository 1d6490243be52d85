package io.paraload.worker.internal.session;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Tells a server that is busy from one that is gone. A task's statement has no time limit, since an index can take
 * hours; instead the server must keep saying, on another connection, that the task's session is there. A server that
 * refuses that connection has answered too, and its tasks go on.
 */
final class SessionWatch {
    /** The server is starting, stopping or recovering, so it has none of our sessions for long. */
    private static final String CANNOT_CONNECT_NOW = "57P03";

    /** A pooler may run a transaction in another process than the one that gave the pid, but the name goes with it. */
    private record Watched(int pid, String name, Consumer<String> onLost) {}

    private record Live(int pid, String name) {}

    private final ConnectionPool pool;
    private final Duration silence;
    private final Map<Object, Watched> sessions = new ConcurrentHashMap<>();

    // These belong to the thread that checks.
    private long lastAnswerNanos = System.nanoTime();
    private List<Watched> missing = List.of();
    private boolean hasRoom;
    private boolean refused;

    SessionWatch(ConnectionPool pool, Duration silence) {
        this.pool = pool;
        this.silence = silence;
    }

    void add(Object key, int pid, String name, Consumer<String> onLost) {
        sessions.put(key, new Watched(pid, name, onLost));
    }

    void remove(Object key) {
        sessions.remove(key);
    }

    boolean isEmpty() {
        return sessions.isEmpty();
    }

    void check() {
        List<Watched> watched = List.copyOf(sessions.values());
        if (refused && System.nanoTime() - lastAnswerNanos < silence.toNanos() / 6) {
            return; // Each refusal is a line in the server's log.
        }
        refused = false;
        try {
            List<Live> alive = watched.isEmpty() ? List.of() : liveSessions();
            lastAnswerNanos = System.nanoTime();
            List<Watched> gone = watched.stream()
                    .filter(session -> alive.stream()
                            .noneMatch(live ->
                                    live.pid() == session.pid() || live.name().equals(session.name())))
                    .toList();
            // The first time, the task may be about to learn the server's own reason.
            gone.stream()
                    .filter(missing::contains)
                    .forEach(session -> session.onLost().accept("its session on the server was ended"));
            missing = gone;
        } catch (SQLException failure) {
            boolean wasPooled = hasRoom; // Then it may only have waited in vain, and the next login will tell.
            hasRoom = false;
            refused = ServerErrors.said(failure) != null && !CANNOT_CONNECT_NOW.equals(failure.getSQLState());
            if (refused) {
                lastAnswerNanos = System.nanoTime();
            } else if (!wasPooled && System.nanoTime() - lastAnswerNanos > silence.toNanos()) {
                String cause = "the server has not answered its worker for " + silence.toSeconds() + " s; see pdls";
                watched.forEach(session -> session.onLost().accept(cause));
            }
        }
    }

    /** The pool would wait for a connection that a limit denies, so it is used only once a login has shown room. */
    private List<Live> liveSessions() throws SQLException {
        Duration patience = silence.dividedBy(3);
        try (Connection connection = hasRoom ? pool.borrow(patience) : pool.logIn(patience)) {
            hasRoom = true;
            return new Session(connection)
                    .listVerbatim(
                            "select pid, coalesce(application_name, '') from pg_catalog.pg_stat_get_activity(null)",
                            row -> new Live(row.getInt(1), row.getString(2)));
        }
    }
}
