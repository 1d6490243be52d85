package io.paraload.dictionary;

import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Advisory locks on the front end, which die with their session. None of them waits. */
public final class Locks {
    // The first halves of the lock keys, which every release must share.
    private static final int RDAREA = 0x50440001;
    private static final int TABLE = 0x50440002;
    static final int LOAD = 0x50440003;
    static final int INSTALLATION = 0x50440004;
    static final int SEQUENCES = 0x50440005;

    private final Connection connection;

    Locks(Connection connection) {
        this.connection = connection;
    }

    /**
     * Locks all of the RDAREAs or none. All holders lock in one order, so of two that race, one wins.
     *
     * @return the RDAREA that someone else holds
     */
    public Optional<String> tryLockRdareas(List<String> names) throws SQLException {
        String lockInOrder = """
                with ordered as materialized (select id, name from _paraload.rdareas where name = any (?) order by id)
                select name from ordered where not pg_try_advisory_lock(?, id) limit 1""";
        Optional<String> busy =
                Sql.query(connection, lockInOrder, row -> row.getString(1), names.toArray(String[]::new), RDAREA)
                        .stream()
                        .findFirst();
        if (busy.isPresent()) {
            releaseAll();
        }
        return busy;
    }

    /** Keeps a table's definition as it is, for a load. False if it is being changed. */
    public boolean tryShareTable(TableName name) throws SQLException {
        return !isRefused("pg_try_advisory_lock_shared", name);
    }

    /** Keeps loads off a table until the transaction ends. False if one is running. */
    boolean tryOwnTable(TableName name) throws SQLException {
        return !isRefused("pg_try_advisory_xact_lock", name);
    }

    private boolean isRefused(String function, TableName name) throws SQLException {
        String lock = "select " + function + "(?, id) from _paraload.tables where owner = ? and name = ?";
        return Sql.query(connection, lock, row -> row.getBoolean(1), TABLE, name.owner(), name.name())
                .contains(false);
    }

    /** From now on the server ends this session, and so its locks, if it hears nothing from it for that long. */
    public void expireAfterSilence(Duration silence) throws SQLException {
        Sql.execute(connection, "set idle_session_timeout = " + silence.toMillis());
    }

    void releaseAll() throws SQLException {
        Sql.execute(connection, "select pg_advisory_unlock_all()");
    }
}
