package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.internal.cluster.ClusterSession;
import io.paraload.coordinator.internal.decide.CommitProtocol;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.decide.TransactionResolver;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.KeyGaps;
import io.paraload.coordinator.internal.run.LoadSession;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.LoadRecord;
import io.paraload.protocol.stream.RowLink;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** A cluster's load, with the upkeep that a user's own table needs. */
record AdoptedSession(ClusterSession cluster, TableUpkeep upkeep, Optional<String> needOfOneReader)
        implements LoadSession {
    @Override
    public LoadPlan plan() {
        return cluster.plan();
    }

    @Override
    public boolean hasRemoteWorkers() {
        return true;
    }

    @Override
    public RowLink.Maker newLinks() {
        return cluster.newLinks();
    }

    @Override
    public TransactionResolver backEnds() {
        return cluster.backEnds();
    }

    @Override
    public int begin() throws SQLException {
        return cluster.begin();
    }

    @Override
    public void beforeDecision(List<TaskProgress> ready, Tally tally) throws LoadFailure {
        try {
            upkeep.checkPartitions();
        } catch (SQLException failure) {
            throw new LoadFailure(
                    LoadFailure.Reason.CLUSTER, upkeep.planner().database().explain(failure), failure);
        }
        upkeep.advanceSequences(ready);
    }

    @Override
    public CommitProtocol.Ledger ledger(LoadRecord.Totals totals, String inputDigest) {
        return cluster.ledger(totals, inputDigest);
    }

    @Override
    public KeyGaps keyGaps() {
        return CatalogPartitions.keyGaps(upkeep.planner().session(), upkeep.table());
    }

    @Override
    public void afterLoad(LoadResult result) {
        upkeep.analyzeIfShared(result);
    }
}
