package io.paraload.worker.internal.transaction;

import io.paraload.format.Column;
import io.paraload.protocol.message.Result;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.StoreFailure;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/** With whose rights, and under which locks, one task reaches its relations. The steps come in this order. */
interface TableAccessMode {
    /** Begins the transaction, locks the relations, and checks the rights to them and their columns. */
    LockedRelations lock(Session session, List<Column> columns) throws SQLException, IOException, StoreFailure;

    /** Whether rows may reach the relations without passing through the server. */
    boolean allowsPageWrites();

    /** Removes the rows that the task replaces. */
    ClearedRelations clear(LockedRelations locked) throws SQLException, IOException, StoreFailure;

    /** Whether each relation may get its rows in one statement, which any bad row fails. */
    boolean allowsOneLongCopy(Session session, ClearedRelations target) throws SQLException;

    /** Adds what the coordinator cannot see of the stored rows. {@code counts} has one for each relation. */
    void report(Session session, ClearedRelations filled, long[] counts, Result.Ready.Builder findings)
            throws SQLException, IOException;

    /** Returns a warning for each relation that could not be analyzed. */
    List<String> analyze(Session session, ClearedRelations filled, long[] counts) throws SQLException, IOException;
}
