package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.ForeignLeaves;
import io.paraload.dictionary.catalog.Member;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What can go wrong when one transaction writes through foreign tables: postgres_fdw has a transaction on each server,
 * and commits them one after another.
 */
record ForeignHazards(Connection session, ForeignLeaves foreign, CatalogTable table, LoadRequest request) {
    /** Refuses a load that would hang, or could commit in part. Returns a warning if that cannot be ruled out. */
    Optional<String> check() throws SQLException, LoadFailure {
        List<Member> leaves = table.leaves().stream().filter(Member::isForeign).toList();
        Map<String, String> serverOfTable = new HashMap<>();
        for (String place : placesOf(session, table)) {
            serverOfTable.put(place, "");
        }
        Optional<String> deferring = Optional.empty();
        boolean unseen = false;
        for (Member leaf : leaves) {
            ForeignLeaves.Remote remote;
            try {
                remote = foreign.resolve(leaf);
            } catch (SQLException unreachable) {
                unseen = true;
                continue;
            }
            Connection there = foreign.sessionOn(remote);
            for (String place : placesOf(there, remote.table())) {
                if (!serverOfTable
                                .computeIfAbsent(place, key -> remote.server())
                                .equals(remote.server())
                        && (request.storing().replace()
                                || remote.table().members().stream().anyMatch(Member::hasUniqueKey))) {
                    throw new LoadFailure(
                            Reason.TABLE,
                            leaf.label() + " and another partition reach "
                                    + remote.table().root().label()
                                    + " through different servers, whose transactions would wait for each other;"
                                    + " give them the same foreign server");
                }
            }
            if (defersChecks(there, remote.table())) {
                deferring = Optional.of(leaf.label());
            }
        }
        if (request.committing().eachForItself() || request.checks().dryRun() || serverCount(leaves) < 2) {
            return Optional.empty();
        }
        if (deferring.isPresent()) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "the table behind " + deferring.get() + " defers a check to the commit, when postgres_fdw may have"
                            + " committed on another server; make it INITIALLY IMMEDIATE, load each partition by its"
                            + " name, or accept that with --commit each");
        }
        return Optional.of("The foreign servers commit back to back"
                + (unseen ? ", and whether one defers a check until then cannot be seen from here." : "."));
    }

    /** Names for the table and its partitions that are the same however their server is reached. */
    static Set<String> placesOf(Connection connection, CatalogTable table) throws SQLException {
        String identity = new PreparedTransactions(connection).identity();
        Set<String> places = new HashSet<>();
        table.leaves().forEach(leaf -> places.add(identity + " " + leaf.oid()));
        return places;
    }

    private static boolean defersChecks(Connection connection, CatalogTable table) throws SQLException {
        String query = "select from pg_trigger where tginitdeferred and tgrelid = any (?::oid[])";
        return !Sql.query(connection, query, row -> true, (Object) oidsOf(table.members()))
                .isEmpty();
    }

    private int serverCount(List<Member> leaves) throws SQLException {
        String query = "select count(distinct ftserver) from pg_foreign_table where ftrelid = any (?::oid[])";
        return Sql.query(session, query, row -> row.getInt(1), (Object) oidsOf(leaves))
                .get(0);
    }

    private static Long[] oidsOf(List<Member> members) {
        return members.stream().map(Member::oid).toArray(Long[]::new);
    }
}
