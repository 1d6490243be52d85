package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogColumn;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.TableLoads;
import io.paraload.dictionary.table.Partition;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.stream.MemoryLinks;
import io.paraload.protocol.stream.RowLink;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A user's own database, on the session that holds the table's lock. */
final class DatabaseVenue implements Venue {
    private static final Logger LOG = LoggerFactory.getLogger(DatabaseVenue.class);

    private final DatabasePlanner planner;
    private final DatabasePlanner.Planned planned;
    private final MemoryLinks links;
    private final OpenTransactions transactions;
    private final Connection session;
    private final TableLoads records;
    private int number;

    DatabaseVenue(DatabasePlanner planner, DatabasePlanner.Planned planned, MemoryLinks links, Timeouts timeouts) {
        this.planner = planner;
        this.planned = planned;
        this.links = links;
        this.transactions = new OpenTransactions(planned.writers().sites(), timeouts.silence());
        this.session = planner.session();
        this.records = new TableLoads(session);
    }

    @Override
    public RowLink.Maker newLinks() {
        return links;
    }

    @Override
    public BackEnds backEnds() {
        return transactions;
    }

    @Override
    public int begin(LoadPlan plan) throws SQLException {
        if (planned.recorded()) {
            long oid = planned.table().root().oid();
            number = records.begin(
                    planner.loadId(),
                    oid,
                    plan.resumption().start(),
                    planned.writers().arrangement(planned.table()));
            List<String> old = records.prune(oid);
            for (Writers.Site site :
                    old.isEmpty() ? List.<Writers.Site>of() : planned.writers().sites()) {
                onSite(site.name(), connection -> new TableLoads(connection).forgetReceipts(old));
            }
        }
        return number;
    }

    private interface Errand {
        void on(Connection connection) throws SQLException;
    }

    private void onSite(String site, Errand errand) throws SQLException {
        if (site.equals(planner.database().name())) {
            errand.on(session);
        } else {
            try (Connection connection = transactions.connect(site)) {
                errand.on(connection);
            }
        }
    }

    /** A transaction that was lost while it waited for the others must not leave them to commit without it. */
    @Override
    public void beforeDecision(List<TaskProgress> ready, Tally tally) throws LoadFailure {
        transactions.expect(ready);
        CatalogTable table = planned.table();
        try {
            if (!CatalogTable.signatureOf(session, table.root().oid()).equals(table.signature())
                    && !(planned.writers().root() instanceof Partition.Leaf)) {
                throw new LoadFailure(
                        Reason.TABLE,
                        "the partitions of " + table.root().label() + " changed during the load; run it again");
            }
            for (Map.Entry<String, List<TaskProgress>> site : ready.stream()
                    .collect(Collectors.groupingBy(progress -> progress.task.getServer()))
                    .entrySet()) {
                String[] ids = site.getValue().stream()
                        .map(OpenTransactions::transactionOf)
                        .toArray(String[]::new);
                onSite(site.getKey(), connection -> {
                    if (!planner.request().committing().eachForItself()
                            && !Sql.query(
                                            connection,
                                            "select from unnest(?::text[]) id where pg_xact_status(id::xid8) <> 'in progress'",
                                            row -> true,
                                            (Object) ids)
                                    .isEmpty()) {
                        throw new SQLException(
                                "a connection to " + site.getKey() + " was lost while it waited for the others");
                    }
                });
            }
        } catch (SQLException failure) {
            throw new LoadFailure(Reason.CLUSTER, planner.database().explain(failure), failure);
        }
        for (String name : planned.plan().fields().names()) {
            if (table.column(name).isSerial()) {
                advance(table.column(name), ready);
            }
        }
    }

    /** Before the commit, so that no crash leaves it behind the rows. A gap does no harm. */
    private void advance(CatalogColumn column, List<TaskProgress> ready) {
        String advice = "; to do so: select setval("
                + Sql.literal(column.sequence()).substring(1) + ", max(" + Sql.identifier(column.name()) + ")) from "
                + planned.table().root().label();
        String start = "The sequence " + column.sequence() + " was not moved past the loaded values";
        if (!planned.table().root().rights().mayRead()) {
            planner.notices().accept(start + ", since this user may not read them" + advice);
            return;
        }
        OptionalLong largest = ready.stream()
                .flatMap(progress -> Stream.ofNullable(Objects.requireNonNull(progress.ready)
                        .getLargestValuesMap()
                        .get(column.name())))
                .mapToLong(Long::longValue)
                .max();
        try {
            if (largest.isPresent()) {
                Sql.execute(
                        session,
                        "select setval(seqrelid, %1$d) from %2$s, pg_sequence where seqrelid = %3$s::regclass and seqincrement > 0 and last_value <= %1$d"
                                .formatted(largest.getAsLong(), column.sequence(), Sql.literal(column.sequence())));
            }
        } catch (SQLException failure) {
            planner.notices().accept(start + " (" + Server.describe(failure) + ")" + advice);
        }
    }

    /** No recovery acts on the record, so we alone decide, and a decision that was not stored is an abort. */
    @Override
    public Verdict.Ledger ledger(LoadRecord.Totals totals, String inputDigest) {
        return new Verdict.Ledger() {
            private boolean commits;

            @Override
            public boolean decideToCommit(Set<String> chosen, String error) throws SQLException {
                if (planned.recorded()) {
                    records.note(number, LoadRecord.State.COMMITTING, inputDigest, error);
                }
                commits = true;
                return true;
            }

            @Override
            public boolean decideToAbort(String error) {
                return true;
            }

            @Override
            public void end(String error) {
                try {
                    if (planned.recorded()) {
                        records.note(
                                number,
                                commits ? LoadRecord.State.COMMITTED : LoadRecord.State.ABORTED,
                                inputDigest,
                                error);
                    }
                } catch (SQLException lost) {
                    LOG.warn("The record of load {} stays open; its receipts say what was committed", number, lost);
                }
            }
        };
    }

    /** Writers that share a table see only their own rows, so it is analyzed once they have committed. */
    void analyzeIfShared(LoadResult result) {
        if (planned.writers().share()
                && result.rowsLoaded() > 0
                && !planner.request().checks().dryRun()) {
            try {
                Sql.execute(
                        session,
                        "analyze (skip_locked) " + planned.table().root().label());
            } catch (SQLException failure) {
                LOG.warn("The table is left for autovacuum to analyze", failure);
            }
        }
    }
}
