package io.paraload.worker.internal.transaction;

import io.paraload.protocol.message.TaskId;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.session.TaskConnections;
import java.sql.SQLException;

/** The transaction stays open in its session until the decision, which works on a server without prepared transactions. */
public record HeldCommit(TaskId task) implements CommitMode {
    @Override
    public boolean holdsSession() {
        return true;
    }

    @Override
    public boolean allowsTemporaryTables() {
        return true;
    }

    @Override
    public void prepare(Session session) {}

    @Override
    public boolean finish(TaskConnections connections, boolean commit) throws SQLException {
        return connections.endHeld(task, commit);
    }
}
