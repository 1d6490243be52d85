package io.paraload.dictionary;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;

/**
 * The databases of a cluster.
 *
 * @param silence after this long without an answer to a short statement, a server counts as gone
 */
public record Servers(Server frontEnd, List<Server> backEnds, Duration silence) {
    public Servers(Server frontEnd, List<Server> backEnds) {
        this(frontEnd, backEnds, Duration.ofMinutes(1));
    }

    public Server backEnd(String name) throws SQLException {
        return backEnds.stream()
                .filter(server -> server.name().equals(name))
                .findFirst()
                .orElseThrow(
                        () -> new SQLException("cluster.json on this host has no back end " + name + "; add it there"));
    }
}
