package io.paraload.cli.rdarea;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.TextTable;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.rdarea.KnownRdareas;
import io.paraload.cli.internal.rdarea.RdareaNames;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.RdareaStates.State;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pddbls",
        sortOptions = false,
        description = "Shows the state of RDAREAs. Returns 4 if some cannot be shown, and 8 if none can.",
        footer = {"", "Examples:", "  pddbls -r ALL -a", "  pddbls -s BES1 -b -x -y"})
public final class RdareaListCommand extends Command {
    @Option(names = "-r", paramLabel = "RDAREA,...", description = RdareaNames.DESCRIPTION)
    private @Nullable String names;

    @Option(names = "-s", paramLabel = "SERVER", split = ",", description = "Show the RDAREAs on these back ends.")
    private List<String> servers = new ArrayList<>();

    @Option(names = "-l", description = "Only the state, which is the default.")
    private boolean brief;

    @Option(names = "-a", description = "Also the back end, and the bytes of the tables and indexes.")
    private boolean everything;

    @Option(names = "-b", description = "Show only held RDAREAs.")
    private boolean onlyHeld;

    @Option(names = "-x", description = "As DAT: commas between the fields, and text in double quotes.")
    private boolean asDat;

    @Option(names = "-y", description = "With -x: a header first.")
    private boolean header;

    private final List<String> troubles = new ArrayList<>();

    public RdareaListCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, SQLException {
        if ((names == null) == servers.isEmpty() || (brief && everything) || (header && !asDat)) {
            throw new Refusal("give either -r or -s, as in pddbls -r ALL; -l and -a do not mix, and -y goes with -x");
        }
        Cluster cluster = cluster();
        List<State> chosen;
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            signIn(dictionary);
            KnownRdareas known = new KnownRdareas(dictionary, err::println);
            chosen = names != null ? known.choose(names, false, troubles::add) : known.on(servers);
            List<State> shown = chosen.stream()
                    .filter(state -> !onlyHeld || state.hold() != RdareaStates.Hold.NONE)
                    .toList();
            Map<String, Long> sizes = everything
                    ? sizes(
                            dictionary,
                            shown.stream()
                                    .filter(state -> !known.isSystem(state))
                                    .toList())
                    : Map.of();
            if (asDat) {
                printDat(known, shown, sizes);
            } else {
                print(known, shown, sizes);
            }
        }
        troubles.forEach(this::refuse);
        return troubles.isEmpty() ? ReturnCode.NORMAL : chosen.isEmpty() ? ReturnCode.ERROR : ReturnCode.WARNING;
    }

    /** Those of a back end that does not answer are missing. */
    private Map<String, Long> sizes(Dictionary dictionary, List<State> states) throws SQLException {
        Map<String, List<String>> relations = dictionary.rdareaStates().relations();
        Map<String, Long> sizes = new HashMap<>();
        for (String name :
                states.stream().map(state -> state.rdarea().server()).distinct().toList()) {
            Server server = dictionary.servers().backEnd(name);
            try (Connection connection = server.connect(dictionary.servers().silence())) {
                for (State state : states.stream()
                        .filter(found -> found.rdarea().server().equals(name))
                        .toList()) {
                    Object own = relations
                            .getOrDefault(state.rdarea().name(), List.of())
                            .toArray(String[]::new);
                    String sum =
                            "select coalesce(sum(pg_total_relation_size(to_regclass(name))), 0) from unnest(?) as name";
                    sizes.put(
                            state.rdarea().name(),
                            Sql.query(connection, sum, row -> row.getLong(1), own)
                                    .get(0));
                }
            } catch (SQLException failure) {
                troubles.add(server.explain(failure));
            }
        }
        return sizes;
    }

    private List<String> headings() {
        List<String> all = List.of("RDAREA", "ID", "STATUS", "TYPE", "OPNMODE", "SERVER", "BYTES");
        return everything ? all : all.subList(0, all.indexOf("SERVER"));
    }

    private List<String> cells(KnownRdareas known, State state, Map<String, Long> sizes, UnaryOperator<String> text) {
        Rdarea rdarea = state.rdarea();
        return List.of(
                        text.apply(rdarea.name()),
                        Integer.toString(state.id()),
                        text.apply(RdareaNames.status(state)),
                        text.apply(known.typeOf(state)),
                        text.apply("INITIAL"),
                        text.apply(rdarea.server()),
                        Objects.toString(sizes.get(rdarea.name()), ""))
                .subList(0, headings().size());
    }

    private void print(KnownRdareas known, List<State> states, Map<String, Long> sizes) {
        out.println("STATE OF RDAREA");
        TextTable table = new TextTable(
                headings(), Set.of(headings().indexOf("ID"), headings().indexOf("BYTES")));
        states.forEach(state -> table.add(cells(known, state, sizes, UnaryOperator.identity())));
        table.flushTo(out);
    }

    private void printDat(KnownRdareas known, List<State> states, Map<String, Long> sizes) {
        UnaryOperator<String> quoted = text -> '"' + text.replace("\"", "\"\"") + '"';
        if (header) {
            out.println(headings().stream().map(quoted).collect(joining(",")));
        }
        states.forEach(state -> out.println(String.join(",", cells(known, state, sizes, quoted))));
    }
}
