package io.paraload.worker.store;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Tells a server that is busy from one that is gone. A task's statement has no time limit, since an index can take
 * hours; instead the server must keep saying, on another connection, that the task's session is there.
 */
final class SessionWatch {
    private record Watched(int pid, Consumer<String> onLost) {}

    private final Session.Source server;
    private final Duration silence;
    private final Map<Object, Watched> sessions = new ConcurrentHashMap<>();

    // These belong to the thread that checks.
    private long lastAnswerNanos = System.nanoTime();
    private List<Watched> missing = List.of();

    SessionWatch(Session.Source server, Duration silence) {
        this.server = server;
        this.silence = silence;
    }

    void add(Object key, int pid, Consumer<String> onLost) {
        sessions.put(key, new Watched(pid, onLost));
    }

    void remove(Object key) {
        sessions.remove(key);
    }

    void check() {
        List<Watched> watched = List.copyOf(sessions.values());
        try {
            List<Integer> alive = watched.isEmpty() ? List.of() : livePids();
            lastAnswerNanos = System.nanoTime();
            List<Watched> gone = watched.stream()
                    .filter(session -> !alive.contains(session.pid()))
                    .toList();
            // The first time, the task may be about to learn the server's own reason.
            gone.stream()
                    .filter(missing::contains)
                    .forEach(session -> session.onLost().accept("its session on the server was ended"));
            missing = gone;
        } catch (SQLException unanswered) {
            if (System.nanoTime() - lastAnswerNanos > silence.toNanos()) {
                String cause = "the server has not answered its worker for " + silence.toSeconds() + " s; see pdls";
                watched.forEach(session -> session.onLost().accept(cause));
            }
        }
    }

    private List<Integer> livePids() throws SQLException {
        try (Connection connection = server.getConnection()) {
            return new Session(connection).list("select pid from pg_stat_get_activity(null)", row -> row.getInt(1));
        }
    }
}
