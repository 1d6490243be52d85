package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.ForeignLeaves;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.internal.AdoptedRelations;
import io.paraload.dictionary.internal.AdoptedTable;
import io.paraload.dictionary.internal.AdoptedTables;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Suggestions;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Adopts and releases tables. Neither touches the table: only its name is stored, and each load reads the rest anew. */
public record Adopter(Dictionary dictionary) {
    private static final Pattern WRITTEN = Pattern.compile("(?s)(?:(\\w+):)?(.*)");

    /** The server is "" if none is written. */
    private record Written(String server, String table) {}

    private Written parse(String text) throws LoadFailure {
        Matcher parts = WRITTEN.matcher(text);
        String server = parts.matches() && parts.group(1) != null ? Names.upperCase(parts.group(1)) : "";
        List<String> names = Stream.concat(
                        Stream.of(dictionary.servers().frontEnd()), dictionary.servers().backEnds().stream())
                .map(Server::name)
                .toList();
        if (!server.isEmpty() && !names.contains(server)) {
            throw new LoadFailure(
                    Reason.TABLE, "there is no server " + server + "; the cluster has " + String.join(", ", names));
        }
        return new Written(server, parts.group(2));
    }

    /** Returns what was done. */
    public String adopt(String text) throws LoadFailure, SQLException {
        Written written = parse(text);
        String server =
                written.server().isEmpty() ? dictionary.servers().frontEnd().name() : written.server();
        try (Shards shards =
                new Shards(dictionary.servers(), dictionary.servers().silence())) {
            Connection home = shards.on(server);
            OptionalLong oid = CatalogTable.find(home, written.table());
            if (oid.isEmpty()) {
                String advice =
                        written.server().isEmpty() ? "write SERVER: before a table on a back end" : "create it first";
                throw new LoadFailure(
                        Reason.TABLE,
                        "there is no table " + written.table() + " on " + server + "; "
                                + Suggestions.orElse(
                                        written.table().replaceFirst(".*\\.", ""),
                                        CatalogTable.namesLike(home, written.table()),
                                        advice));
            }
            CatalogTable table = shards.read(server, oid.getAsLong());
            Member root = table.root();
            if (dictionary
                    .findTable(new AdoptedTable(0, server, root.schema(), root.name()).recordedName())
                    .isPresent()) {
                throw new LoadFailure(
                        Reason.TABLE,
                        "pddef has made a table of the name " + root.label() + ", which is loaded without adoption");
            }
            Set<String> places = new TreeSet<>();
            try (ForeignLeaves foreign = new ForeignLeaves(home)) {
                places.addAll(shards.backEndsOf(table, server, foreign).values());
            }
            AdoptedTable adopted = new AdoptedTables(dictionary.connection()).add(server, root.schema(), root.name());
            if (!adopted.server().equals(server)) {
                throw new LoadFailure(
                        Reason.TABLE,
                        "a table of the name " + adopted.label() + " is adopted already, on " + adopted.server()
                                + "; release that first");
            }
            return "Adopted " + adopted.label()
                    + (places.isEmpty()
                            ? ", which has no partition yet"
                            : ", whose rows lie on " + String.join(", ", places))
                    + ".";
        }
    }

    /** Returns what was done. The table need not exist any more. */
    public String release(String text) throws LoadFailure, SQLException {
        Written written = parse(text);
        AdoptedTables tables = new AdoptedTables(dictionary.connection());
        Optional<TableName> name = TableName.parse(written.table(), Account.ADMINISTRATOR);
        AdoptedTable table = (name.isEmpty()
                        ? Optional.<AdoptedTable>empty()
                        : AdoptedTarget.lookUp(tables, name.get(), Account.ADMINISTRATOR))
                .filter(found -> written.server().isEmpty() || found.server().equals(written.server()))
                .orElseThrow(() -> new LoadFailure(
                        Reason.TABLE, text + " is not adopted; pdls -d adopted lists the tables that are"));
        AdoptedTarget.lock(dictionary, table);
        try (Shards shards =
                new Shards(dictionary.servers(), dictionary.servers().silence())) {
            for (Server backEnd : dictionary.servers().backEnds()) {
                if (shards.isFrontEnd(table.server()) || backEnd.name().equals(table.server())) {
                    new AdoptedRelations(shards.on(backEnd.name())).remove(table);
                }
            }
        }
        tables.remove(table);
        return "Released " + table.label() + ", which is as it was.";
    }
}
