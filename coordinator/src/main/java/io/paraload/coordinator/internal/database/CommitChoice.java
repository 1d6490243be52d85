package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.dictionary.Sql;
import io.paraload.protocol.message.Duplicates;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How the writers of a {@code --db} load commit together: in two phases where the servers offer enough prepared
 * transactions, if need be with fewer writers, and else back to back. Nobody can see the order of the commits to a table that has a staging name.
 *
 * @param twoPhase null if the transactions are not prepared
 */
record CommitChoice(WriterAssignment writers, @Nullable TwoPhaseCommit twoPhase) {
    /** The worker's own rule for where it stages rows, for a transaction that may not use a temporary table. */
    private static final String CAN_STAGE = """
            select coalesce((select has_schema_privilege(oid, 'CREATE') and has_schema_privilege(oid, 'USAGE')
                             from pg_namespace where nspname = '_paraload'), false)
                   or bool_and(has_schema_privilege(relnamespace, 'CREATE')) from pg_class where oid = any (?::oid[])""";

    /** Its subscriber would have to hold as many prepared transactions at once, and stops if it cannot. */
    private static final String TWO_PHASE_SLOT =
            "select from pg_replication_slots where two_phase and database = current_database()";

    /** Chooses the writers again, with that many on each server. */
    interface Fewer {
        WriterAssignment atMost(int count) throws SQLException, LoadFailure;
    }

    /** What one site has to offer. The obstacle is "" if there is none. */
    private record Offer(WriterAssignment.Site site, String identity, int freeSlots, String obstacle) {
        /** Its databases share the slots. */
        String server() {
            return identity.substring(0, identity.indexOf('-'));
        }
    }

    /** Without {@code fewer}, the writers must stay as they are. */
    static CommitChoice make(
            DatabasePlanner planner,
            WriterAssignment.Choice choice,
            WriterAssignment writers,
            @Nullable Fewer fewer,
            Duration patience)
            throws SQLException, LoadFailure {
        LoadRequest request = planner.request();
        if (writers.all().size() == 1
                || request.checks().dryRun()
                || request.storing().isUnseen()
                || request.committing().eachForItself()) {
            return new CommitChoice(writers, null);
        }
        Offer home = offerOf(planner.session(), choice.home(), writers, request);
        List<Offer> offers = new ArrayList<>(List.of(home));
        for (WriterAssignment.Site site : writers.sites()) {
            if (!site.equals(home.site())) {
                try (Connection connection = site.database().connect(patience)) {
                    offers.add(offerOf(connection, site, writers, request));
                }
            }
        }
        int most = writers.sites().stream().mapToInt(writers::countAt).max().orElseThrow();
        int fitting = most;
        while (fitting > 0 && !fits(offers, writers, fitting)) {
            fitting--;
        }
        boolean oneSite = writers.sites().size() == 1;
        if (fitting < (oneSite ? 2 : 1) || (fitting < most && fewer == null)) {
            return backToBack(writers, shortage(offers, writers));
        }
        String obstacle = offers.stream()
                .map(Offer::obstacle)
                .filter(cause -> !cause.isEmpty())
                .findFirst()
                .orElse("");
        if (!obstacle.isEmpty()) {
            return oneSite && fewer != null
                    ? new CommitChoice(
                            fewer.atMost(1).remarking("One connection loads the rows, because " + obstacle + "."), null)
                    : backToBack(writers, "They cannot be prepared, because " + obstacle + ".");
        }
        WriterAssignment chosen = fitting < most ? Objects.requireNonNull(fewer).atMost(fitting) : writers;
        int needed =
                Objects.requireNonNull(slotsNeeded(offers, writers, fitting).get(home.server()));
        if (!new PreparedTransactions(planner.session()).reserveSlots(needed)) {
            return backToBack(writers, shortage(offers, writers));
        }
        List<String> foreign = offers.stream().skip(1).map(Offer::identity).toList();
        return new CommitChoice(
                chosen, new TwoPhaseCommit(planner, choice.table().root().oid(), foreign, patience));
    }

    private static Offer offerOf(
            Connection connection, WriterAssignment.Site site, WriterAssignment writers, LoadRequest request)
            throws SQLException {
        Long[] tables = writers.all().stream()
                .filter(writer -> writer.site().equals(site))
                .flatMap(writer -> writer.holders().stream())
                .map(holder -> holder.member().oid())
                .toArray(Long[]::new);
        String obstacle = "";
        if (tables.length > 0
                && request.checks().duplicates().compareTo(Duplicates.DUPLICATES_SKIP) >= 0
                && !Sql.query(connection, CAN_STAGE, row -> row.getBoolean(1), (Object) tables)
                        .get(0)) {
            obstacle = "--on-conflict in a prepared transaction needs CREATE on the table's schema";
        } else if (!Sql.query(connection, TWO_PHASE_SLOT, row -> true).isEmpty()) {
            obstacle = "a subscriber with two_phase may have no room for several prepared transactions";
        }
        PreparedTransactions prepared = new PreparedTransactions(connection);
        return new Offer(site, prepared.identity(), prepared.freeSlots(), obstacle);
    }

    /** By server. The first site is the user's database, where the decision takes one more. */
    private static Map<String, Integer> slotsNeeded(List<Offer> offers, WriterAssignment writers, int mostAtASite) {
        Map<String, Integer> needed = new HashMap<>(Map.of(offers.get(0).server(), 1));
        offers.forEach(offer ->
                needed.merge(offer.server(), Math.min(mostAtASite, writers.countAt(offer.site())), Integer::sum));
        return needed;
    }

    private static boolean fits(List<Offer> offers, WriterAssignment writers, int mostAtASite) {
        Map<String, Integer> needed = slotsNeeded(offers, writers, mostAtASite);
        return offers.stream().allMatch(offer -> needed.getOrDefault(offer.server(), 0) <= offer.freeSlots());
    }

    private static String shortage(List<Offer> offers, WriterAssignment writers) {
        Map<String, Integer> needed = slotsNeeded(offers, writers, Integer.MAX_VALUE);
        Offer lacking = offers.stream()
                .filter(offer -> needed.getOrDefault(offer.server(), 0) > offer.freeSlots())
                .findFirst()
                .orElse(offers.get(0));
        return "Two-phase commit needs " + needed.get(lacking.server())
                + " free max_prepared_transactions on the server of "
                + lacking.site().name() + ".";
    }

    private static CommitChoice backToBack(WriterAssignment writers, String why) {
        return new CommitChoice(
                writers.remarking(writers.all().size()
                        + " transactions, not prepared, commit back to back once all are ready. " + why),
                null);
    }

    /** How the name of a prepared transaction there ends, or "". */
    String suffixAt(WriterAssignment.Site site) {
        return twoPhase == null ? "" : twoPhase.suffixAt(site.name());
    }
}
