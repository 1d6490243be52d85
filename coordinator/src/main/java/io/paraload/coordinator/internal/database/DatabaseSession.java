package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.decide.CommitProtocol;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.decide.TransactionResolver;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.KeyGaps;
import io.paraload.coordinator.internal.run.LoadSession;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.TableLoads;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.stream.MemoryLinks;
import io.paraload.protocol.stream.RowLink;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A user's own database, on the session that holds the table's lock. */
public final class DatabaseSession implements LoadSession {
    private static final Logger LOG = LoggerFactory.getLogger(DatabaseSession.class);

    private final DatabasePlanner planner;
    private final DatabasePlanner.Planned planned;
    private final MemoryLinks links;
    private final OpenTransactions transactions;
    private final Connection session;
    private final TableLoads records;
    private final TableUpkeep upkeep;
    private final @Nullable TwoPhaseCommit twoPhase;

    private int number;
    private boolean settled;

    public DatabaseSession(
            DatabasePlanner planner, DatabasePlanner.Planned planned, MemoryLinks links, Timeouts timeouts) {
        this.planner = planner;
        this.planned = planned;
        this.links = links;
        this.twoPhase = planned.commit().twoPhase();
        this.transactions = new OpenTransactions(planned.writers().sites(), twoPhase, timeouts.silence());
        this.session = planner.session();
        this.records = new TableLoads(session);
        this.upkeep = planned.upkeep();
    }

    @Override
    public LoadPlan plan() {
        return planned.plan();
    }

    @Override
    public boolean hasRemoteWorkers() {
        return false;
    }

    @Override
    public RowLink.Maker newLinks() {
        return links;
    }

    @Override
    public TransactionResolver backEnds() {
        return transactions;
    }

    @Override
    public int begin() throws SQLException {
        if (planned.recorded()) {
            long oid = planned.table().root().oid();
            number = records.begin(
                    planner.loadId(),
                    oid,
                    plan().resumption().start(),
                    planned.writers().arrangement(planned.table()));
            List<String> old = records.prune(oid);
            for (WriterAssignment.Site site : old.isEmpty()
                    ? List.<WriterAssignment.Site>of()
                    : planned.writers().sites()) {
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
        try {
            upkeep.checkPartitions();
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
        upkeep.advanceSequences(ready);
    }

    /** No recovery acts on the record. Unless the transactions are prepared, a decision that we did not hear of is an abort. */
    @Override
    public CommitProtocol.Ledger ledger(LoadRecord.Totals totals, String inputDigest) {
        return new CommitProtocol.Ledger() {
            private boolean commits;

            @Override
            public boolean decideToCommit(Set<String> chosen, String error) throws SQLException {
                if (planned.recorded()) {
                    records.note(number, LoadRecord.State.COMMITTING, inputDigest, error);
                }
                if (twoPhase != null) {
                    twoPhase.storeDecision();
                }
                commits = true;
                return true;
            }

            @Override
            public boolean decideToAbort(String error) throws SQLException {
                commits = twoPhase != null && twoPhase.isStored(transactions::hasOneCommitted);
                return !commits;
            }

            @Override
            public String keeper() {
                return "the server";
            }

            @Override
            public String howItEnds() {
                return "the next --db load of this table commits or rolls it back, and says which";
            }

            @Override
            public String howItCommits() {
                return "by the next --db load of this table";
            }

            @Override
            public void end(String error) {
                settled = true;
                try {
                    if (twoPhase != null && commits) {
                        twoPhase.removeDecision();
                    }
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

    @Override
    public KeyGaps keyGaps() {
        return CatalogPartitions.keyGaps(session, planned.table());
    }

    @Override
    public void afterLoad(LoadResult result) {
        upkeep.analyzeIfShared(result);
    }

    /** A load that ends before its decision would leave its prepared transactions, and their locks, to the next command. */
    @Override
    public void close() {
        if (twoPhase != null && !settled && !twoPhase.mayBeStored()) {
            for (WriterAssignment.Site site : planned.writers().sites()) {
                try {
                    transactions.settle(site.name(), planner.loadId(), attempt -> false);
                } catch (SQLException lost) {
                    planner.notices()
                            .accept(Notice.warning("Prepared transactions may be left in " + site.name()
                                    + "; the next --db load of this table rolls them back."));
                }
            }
        }
    }
}
