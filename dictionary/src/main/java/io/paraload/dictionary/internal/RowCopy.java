package io.paraload.dictionary.internal;

import java.sql.Connection;
import java.sql.SQLException;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyOut;

/** Streams rows from one server to another. */
public final class RowCopy {
    private RowCopy() {}

    /** Returns how many the target has stored. After a failure, the source can only be closed. */
    public static long between(Connection source, String select, Connection target, String table) throws SQLException {
        CopyIn in =
                target.unwrap(PGConnection.class).getCopyAPI().copyIn("copy " + table + " from stdin (format binary)");
        try {
            CopyOut out = source.unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyOut("copy (" + select + ") to stdout (format binary)");
            for (byte[] row = out.readFromCopy(); row != null; row = out.readFromCopy()) {
                in.writeToCopy(row, 0, row.length);
            }
            return in.endCopy();
        } catch (SQLException failure) {
            if (in.isActive() && !target.isClosed()) {
                in.cancelCopy(); // Else its rollback would wait for the copy to end.
            }
            throw failure;
        }
    }
}
