package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.internal.decide.CommitProtocol;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.decide.TransactionResolver;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.KeyGaps;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.LoadRecord;
import io.paraload.protocol.stream.RowLink;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** One planned load at its target: its workers, its transactions and its record. */
public interface LoadSession extends AutoCloseable {
    LoadPlan plan();

    /** Whether its workers are in other processes. */
    boolean hasRemoteWorkers();

    /** What about the table makes the order of the rows matter, as it follows "because". */
    default Optional<String> needOfOneReader() {
        return Optional.empty();
    }

    RowLink.Maker newLinks();

    TransactionResolver backEnds();

    /** Records that the load runs. Returns its number, or 0 if it has none. */
    int begin() throws SQLException;

    /** The last chance to fail the load, when some of its tasks are ready to commit. */
    void beforeDecision(List<TaskProgress> ready, Tally tally) throws LoadFailure;

    CommitProtocol.Ledger ledger(LoadRecord.Totals totals, String inputDigest);

    /** For when the transactions have ended. */
    KeyGaps keyGaps() throws SQLException;

    /** When the load has its result, whatever that is. */
    default void afterLoad(LoadResult result) {}

    @Override
    default void close() {}
}
