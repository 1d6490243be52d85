package io.paraload.worker.internal.transaction;

import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.InputPolicy;
import io.paraload.worker.internal.table.StoreFailure;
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

    /**
     * On a cluster, whoever gives up on an attempt commits a fence, and then ends the sessions that bear its name. We took
     * the name first and look now, so either we see the fence or they see us.
     */
    static void checkFence(Session session, Task task) throws SQLException, StoreFailure {
        String fenced = "select from _paraload.fences where prefix in (?, ?)";
        String load = Protocol.transactionPrefix(task.getId().getLoadId());
        if (session.finds(fenced, load, Protocol.transactionName(task) + ":")) {
            throw new StoreFailure("this attempt was abandoned while its worker was unreachable");
        }
    }
}
