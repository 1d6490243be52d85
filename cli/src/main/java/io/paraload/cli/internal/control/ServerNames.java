package io.paraload.cli.internal.control;

import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.control.ControlLine.Mistake;
import io.paraload.dictionary.Server;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The servers that a control file may name.
 *
 * @param serving the back ends whose workers read input files
 */
public record ServerNames(Server frontEnd, List<Server> backEnds, Set<String> serving) {
    private static final Set<String> LOCAL_HOSTS = Set.of("127.0.0.1", "::1", "localhost");

    public static ServerNames of(Cluster cluster) {
        return new ServerNames(
                cluster.frontEnd(),
                cluster.servers().backEnds(),
                cluster.backEnds().stream()
                        .filter(backEnd -> !backEnd.worker().inputDirectories().isEmpty())
                        .map(backEnd -> backEnd.server().name())
                        .collect(Collectors.toSet()));
    }

    /** Takes {@code server:} if it comes next. Returns its name if a worker there is to read the input, and else "". */
    String readSource(ControlLine line) throws Mistake {
        line.hasMore();
        int start = line.position();
        String name = line.nameBefore(':');
        Server server = name.isEmpty() ? frontEnd : find(line, start, name);
        return !server.equals(frontEnd) && (serving.contains(server.name()) || !LOCAL_HOSTS.contains(server.host()))
                ? server.name()
                : "";
    }

    Server find(ControlLine line, int start, String name) throws Mistake {
        return Stream.concat(Stream.of(frontEnd), backEnds.stream())
                .filter(candidate -> candidate.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> line.mistakeAt(start, "there is no server " + name + "; pdls lists them"));
    }

    /** Takes {@code server:} if it comes next, and returns its name or "". The front end stands for wherever the command runs. */
    String readLocal(ControlLine line) throws Mistake {
        line.hasMore();
        int start = line.position();
        String name = line.nameBefore(':');
        if (name.isEmpty()) {
            return name;
        }
        Server server = find(line, start, name);
        if (!server.equals(frontEnd) && !LOCAL_HOSTS.contains(server.host())) {
            throw line.mistakeAt(
                    start,
                    "a file on " + server
                            + " cannot be reached from here; run the command there, without the server's name");
        }
        return server.name();
    }
}
