package io.paraload.worker.internal.transaction;

import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.InputPolicy;
import java.sql.SQLException;

/** The settings that every task's transaction has. */
final class TransactionSettings {
    private TransactionSettings() {}

    /** Begins it under the attempt's name, and free of the server's time limits. */
    static void begin(Session session, Task task, String moreSettings) throws SQLException {
        InputPolicy input = InputPolicy.of(task);
        session.run("begin isolation level read committed; set local lock_timeout = " + task.getLockTimeoutMillis()
                + "; set local statement_timeout = 0; set local idle_in_transaction_session_timeout = 0; set local jit = off;"
                + " set local client_min_messages = error;"
                + (input.timeZone().isEmpty() ? "" : " set local timezone = " + session.literal(input.timeZone()) + ";")
                + (input.dateOrder().isEmpty() ? "" : " set local datestyle = 'ISO, " + input.dateOrder() + "';")
                + " set local application_name = " + session.literal(Protocol.transactionName(task)) + "; "
                + moreSettings);
    }
}
