package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.IndexBuilder;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadMeter;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.run.Cancellation;
import io.paraload.dictionary.Dictionary;
import java.io.IOException;
import java.sql.SQLException;
import java.util.function.Consumer;

/** The indexes that one load leaves to be built later, or that an earlier one left. */
public record PendingIndexes(
        Dictionary dictionary, ClusterPlanner planner, LoadRequest request, Consumer<Notice> notices) {
    /** A unique index is built all the same, since without it nothing would enforce the key. */
    public boolean deferIfAsked() throws SQLException {
        boolean defers = request.directions().storage().defersIndexes()
                && !request.checks().dryRun();
        if (defers && has(true)) {
            notices.accept(Notice.Id.UNIQUE_INDEXES_BUILT.with(
                    "unique indexes are still built, so that their keys stay enforced"));
        }
        if (defers && has(false)) {
            dictionary.indexes().setPending(planner.table(), true);
            notices.accept(
                    Notice.Id.INDEXES_DEFERRED.with(
                            "the indexes that are not unique are left to pdrorg -k ixmk or -k ixrc, or to the next load with -i c"));
        }
        return defers;
    }

    /** The rows are committed, so nothing here can fail the load. */
    public void build(Cancellation cancellation) {
        try {
            if (has(false) && dictionary.indexes().arePending(planner.table())) {
                request.meter().recorder().enter(LoadMeter.Phase.INDEXING);
                notices.accept(
                        Notice.Id.BUILDING_INDEXES.with("building the indexes that an earlier load left pending"));
                cancellation.await(this::buildAll);
            }
        } catch (SQLException | LoadFailure failure) {
            notices.accept(Notice.Id.INDEXES_PENDING.with(
                    "indexes are still pending (" + failure.getMessage() + "); pdrorg -k ixmk builds them"));
        }
    }

    private int buildAll() throws SQLException {
        try {
            return new IndexBuilder(
                            dictionary, planner.table(), request.storing().lockWait())
                    .build(planner.indexes(), planner.rdareas(), false);
        } catch (IOException failure) {
            throw new SQLException(failure.getMessage(), failure);
        }
    }

    private boolean has(boolean unique) {
        return planner.indexes().stream().anyMatch(index -> index.key().unique() == unique);
    }
}
