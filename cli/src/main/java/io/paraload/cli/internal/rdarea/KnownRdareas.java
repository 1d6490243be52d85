package io.paraload.cli.internal.rdarea;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.Refusal;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.RdareaStates.Hold;
import io.paraload.dictionary.RdareaStates.State;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.internal.SystemRdareas;
import io.paraload.dictionary.table.Suggestions;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The RDAREAs that a command may name: those for tables, and HiRDB's system RDAREAs, which hold nothing here. */
public final class KnownRdareas {
    /** As Hitachi's examples and set-up tools name them: RDMAST, RDDIR, DDIC, DIC_RTN_SRC. */
    private static final Pattern SYSTEM_NAME = Pattern.compile("(?i)[^*.]*(MAST|MST|DIR|DIC|SYS)[^*.]*");

    private static final String USER = "USER";

    private final Dictionary dictionary;
    private final Consumer<String> notes;
    private final boolean guesses;
    private final Map<String, State> states = new LinkedHashMap<>();
    private final Map<String, String> systemTypes = new HashMap<>();

    /** {@code notes} is told of a name that is only taken for a system RDAREA's. */
    public KnownRdareas(Dictionary dictionary, Consumer<String> notes) throws SQLException {
        this.dictionary = dictionary;
        this.notes = notes;
        SystemRdareas system = new SystemRdareas(dictionary.connection());
        this.guesses = !system.areKnown();
        dictionary
                .rdareaStates()
                .all()
                .forEach(state -> states.put(state.rdarea().name(), state));
        system.all().forEach(entry -> add(entry.state(), entry.type()));
    }

    /** Also knows one that only a backup has. */
    public void add(Rdarea rdarea, boolean isSystem) {
        add(new State(0, rdarea, Hold.NONE, true), isSystem ? "SYSTEM" : USER);
    }

    private void add(State state, String type) {
        if (states.putIfAbsent(state.rdarea().name(), state) == null && !type.equals(USER)) {
            systemTypes.put(state.rdarea().name(), type);
        }
    }

    public List<State> all() {
        return List.copyOf(states.values());
    }

    public boolean isSystem(State state) {
        return systemTypes.containsKey(state.rdarea().name());
    }

    /** As pddbls shows it. */
    public String typeOf(State state) {
        return systemTypes.getOrDefault(state.rdarea().name(), USER);
    }

    /** The names among them that can hold tables. */
    public List<String> forTables(List<State> chosen) {
        return chosen.stream()
                .filter(state -> !isSystem(state))
                .map(state -> state.rdarea().name())
                .toList();
    }

    /** Those that a {@code -r} names, in the dictionary's order. {@code unknown} is told each name that fits none. */
    public List<State> choose(String list, boolean dots, Consumer<String> unknown) throws Refusal {
        Set<State> chosen = new HashSet<>();
        for (String pattern : RdareaNames.patterns(list)) {
            if (guesses && !states.containsKey(pattern)) {
                guess(pattern);
            }
            boolean isExact = states.containsKey(pattern);
            List<State> fitting = all().stream()
                    .filter(state -> RdareaNames.fits(state.rdarea().name(), pattern, dots && !isExact))
                    .toList();
            if (fitting.isEmpty()) {
                unknown.accept("there is no RDAREA " + pattern + "; pddbls -r ALL lists them"
                        + (guesses || SYSTEM_NAME.matcher(pattern).matches()
                                ? ". If it is one of HiRDB's system RDAREAs, give their create rdarea statements to pdmod -a"
                                : ""));
            }
            chosen.addAll(fitting);
        }
        return all().stream().filter(chosen::contains).toList();
    }

    /** Not a name that is a slip away from one with tables, whose rows a backup would then lack. */
    private void guess(String name) {
        if (SYSTEM_NAME.matcher(name).matches()
                && Suggestions.nearest(name, forTables(all()), known -> known).isEmpty()) {
            add(new Rdarea(name, dictionary.servers().frontEnd().name()), true);
            notes.accept(name + " is taken for one of HiRDB's system RDAREAs, which this cluster has no list of");
        }
    }

    /** The server as cluster.json names it. HiRDB's dictionary server is the front end here. */
    public Server server(String name) throws Refusal {
        Servers servers = dictionary.servers();
        List<Server> all = Stream.concat(Stream.of(servers.frontEnd()), servers.backEnds().stream())
                .toList();
        return all.stream()
                .filter(server -> server.name().equalsIgnoreCase(name))
                .findFirst()
                .or(() -> all().stream()
                        .filter(state -> isSystem(state) && isOn(state, name))
                        .findFirst()
                        .map(state -> servers.frontEnd()))
                .orElseThrow(() -> new Refusal("there is no server " + name + "; the cluster has "
                        + all.stream().map(Server::name).collect(joining(", "))));
    }

    /** Those that a {@code -s} names. */
    public List<State> on(List<String> serverNames) throws Refusal {
        Set<State> chosen = new HashSet<>();
        for (String name : serverNames) {
            boolean isFrontEnd = server(name).equals(dictionary.servers().frontEnd());
            all().stream()
                    .filter(state -> isOn(state, name) || (isFrontEnd && isSystem(state)))
                    .forEach(chosen::add);
        }
        return all().stream().filter(chosen::contains).toList();
    }

    private static boolean isOn(State state, String server) {
        return state.rdarea().server().equalsIgnoreCase(server);
    }

    public void set(State state) throws SQLException {
        if (!isSystem(state)) {
            dictionary.rdareaStates().set(state.rdarea().name(), state.hold(), state.isOpen());
        } else if (!guesses) {
            new SystemRdareas(dictionary.connection()).set(state);
        }
    }

    /** Whether nothing is kept of its state. */
    public boolean isGuessed(State state) {
        return guesses && isSystem(state);
    }
}
