package io.paraload.worker.internal.transaction;

import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.session.TaskConnections;
import java.sql.SQLException;

/** How a task's transaction awaits the decision, and how it is then ended. */
public interface CommitMode {
    /** Whether the transaction stays open in its session, and so dies with it and is out of any recovery's reach. */
    boolean holdsSession();

    boolean allowsTemporaryTables();

    /** The transaction's last step before the task reports that it is ready. */
    void prepare(Session session) throws SQLException;

    /** Returns false if there is no transaction to end, as when someone else has ended it. */
    boolean finish(TaskConnections connections, boolean commit) throws SQLException;
}
