package io.paraload.dictionary;

import java.sql.SQLException;
import java.util.List;

/** The databases of a cluster. */
public record Servers(Server frontEnd, List<Server> backEnds) {
    public Server backEnd(String name) throws SQLException {
        return backEnds.stream()
                .filter(server -> server.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new SQLException("the cluster description has no back-end server " + name));
    }
}
