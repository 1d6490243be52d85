package io.paraload.cli.internal.control;

import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.control.ControlLine.Mistake;
import io.paraload.coordinator.internal.HostName;
import io.paraload.dictionary.Server;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The servers and hosts that a control file may name.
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

    /** Takes {@code server:} or {@code host:} if it comes next. Returns the server whose worker is to read the input, or "". */
    String readSource(ControlLine line) throws Mistake {
        return readPlace(line)
                .filter(server -> !server.equals(frontEnd))
                .filter(server -> serving.contains(server.name()) || !LOCAL_HOSTS.contains(server.host()))
                .map(Server::name)
                .orElse("");
    }

    /** As {@link #readSource}, for a file of the command's own. Returns the server's name or "". */
    String readLocal(ControlLine line) throws Mistake {
        line.hasMore();
        int start = line.position();
        Optional<Server> place = readPlace(line);
        if (place.isPresent()
                && !place.get().equals(frontEnd)
                && !LOCAL_HOSTS.contains(place.get().host())) {
            throw line.mistakeAt(
                    start,
                    "a file on " + place.get()
                            + " cannot be reached from here; run the command there, without the server's name");
        }
        return place.map(Server::name).orElse("");
    }

    Server find(ControlLine line, int start, String name) throws Mistake {
        return named(name).orElseThrow(() -> line.mistakeAt(start, "there is no server " + name + "; pdls lists them"));
    }

    private Optional<Server> named(String name) {
        return Stream.concat(Stream.of(frontEnd), backEnds.stream())
                .filter(candidate -> candidate.name().equalsIgnoreCase(name))
                .findFirst();
    }

    /** The front end stands for wherever the command runs. */
    private Optional<Server> readPlace(ControlLine line) throws Mistake {
        line.hasMore();
        int start = line.position();
        String name = line.hostBeforeColon(
                host -> named(host).isPresent() || !hostsCalled(host).isEmpty());
        Optional<Server> server = named(name);
        if (name.isEmpty() || server.isPresent()) {
            return server;
        }
        List<String> hosts = hostsCalled(name);
        if (hosts.isEmpty()) {
            throw line.mistakeAt(
                    start,
                    "there is no server " + name + ", and it is not the name of this host (" + HostName.local()
                            + ") or of a back end's; pdls lists the servers and their hosts");
        }
        if (hosts.size() > 1) {
            throw line.mistakeAt(start, name + " could be " + String.join(" or ", hosts) + "; give the whole name");
        }
        String host = hosts.get(0);
        return LOCAL_HOSTS.contains(host) || host.equalsIgnoreCase(HostName.local())
                ? Optional.of(frontEnd)
                : backEnds.stream()
                        .filter(backEnd -> backEnd.host().equalsIgnoreCase(host))
                        .min(Comparator.comparing(backEnd -> !serving.contains(backEnd.name())));
    }

    /** Those with that name, or else those that have it before their domain. No name is looked up. */
    private List<String> hostsCalled(String written) {
        String name = written.toLowerCase(Locale.ROOT);
        List<String> hosts = Stream.of(
                        Stream.of(HostName.local()),
                        LOCAL_HOSTS.stream(),
                        backEnds.stream().map(Server::host))
                .flatMap(Function.identity())
                .map(host -> host.toLowerCase(Locale.ROOT))
                .distinct()
                .toList();
        return hosts.contains(name)
                ? List.of(name)
                : hosts.stream()
                        .filter(host -> host.startsWith(name + ".") && !host.matches("[\\d.]+"))
                        .toList();
    }

    /** Whether a file on that server or host is one of this machine's. */
    public boolean isHere(String name) {
        try {
            return readPlace(new ControlLine(name + ":/"))
                    .filter(server -> server.equals(frontEnd) || LOCAL_HOSTS.contains(server.host()))
                    .isPresent();
        } catch (Mistake unknown) {
            return false;
        }
    }
}
