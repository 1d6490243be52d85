package io.paraload.worker.internal.session;

import com.zaxxer.hikari.SQLExceptionOverride;
import java.sql.SQLException;

/** The pool would take "feature not supported" for a broken connection, though a savepoint undoes it. */
final class ConnectionEvictionRule implements SQLExceptionOverride {
    @java.lang.Override
    public SQLExceptionOverride.Override adjudicate(SQLException failure) {
        return "0A000".equals(failure.getSQLState())
                ? SQLExceptionOverride.Override.DO_NOT_EVICT
                : SQLExceptionOverride.Override.CONTINUE_EVICT;
    }
}
