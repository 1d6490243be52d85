package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.coordinator.internal.input.TargetTable;
import java.sql.SQLException;

/** A table that is locked for a load: one that pddef made on a cluster, or one in an existing database. */
public interface LoadTarget {
    /** Stores the input, or as much of it as a job allows, in one load. */
    interface Stretch {
        /** {@code savedRejects} is -1, unless an earlier stretch has begun the error files with that many records. */
        LoadResult load(long savedRejects) throws LoadFailure, SQLException;
    }

    TargetTable describe() throws SQLException;

    /** Plans the tasks, without those that the table's history shows to be done. */
    LoadSession plan(String loadId, LoadRequest request, InputPlan input) throws LoadFailure, SQLException;

    /** Most inputs are one stretch. */
    default LoadResult store(InputPlan input, Stretch stretch) throws LoadFailure, SQLException {
        return stretch.load(-1);
    }
}
