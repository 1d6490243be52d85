package io.paraload.dictionary;

import io.paraload.dictionary.table.TableName;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Advisory locks on the front end, which die with their session. None of them waits, unless it says so. */
public final class Locks {
    // The first halves of the lock keys, which every release must share.
    private static final int RDAREA = 0x50440001;
    private static final int TABLE = 0x50440002;
    static final int LOAD = 0x50440003;
    static final int INSTALLATION = 0x50440004;
    static final int SEQUENCES = 0x50440005;
    static final int DEFINITION = 0x50440006;
    private static final int REFERRED_ROWS = 0x50440007;
    private static final int EXPORT = 0x50440008;
    private static final int ADOPTED_TABLE = 0x50440009;
    private static final int TABLE_ROWS = 0x5044000A;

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
        return tryRdareas("pg_try_advisory_lock", names);
    }

    /** As {@link #tryLockRdareas}, but others may share them too. Whoever locks one of them is kept out. */
    @Internal
    public Optional<String> tryShareRdareas(List<String> names) throws SQLException {
        return tryRdareas("pg_try_advisory_lock_shared", names);
    }

    /** Keeps apart the loads of one table that only share its RDAREAs. False if one of those is running. */
    @Internal
    public boolean tryOwnRows(TableName name) throws SQLException {
        return !isRefused("pg_try_advisory_lock", TABLE_ROWS, name);
    }

    private Optional<String> tryRdareas(String function, List<String> names) throws SQLException {
        String lockInOrder = """
                with ordered as materialized (select id, name from _paraload.rdareas where name = any (?) order by id)
                select name from ordered where not %s(?, id) limit 1""".formatted(function);
        Optional<String> busy =
                Sql.query(connection, lockInOrder, row -> row.getString(1), names.toArray(String[]::new), RDAREA)
                        .stream()
                        .findFirst();
        if (busy.isPresent()) {
            releaseAll();
        }
        return busy;
    }

    /** Waits for those who hold any of them. */
    void awaitRdareas(List<String> names) throws SQLException {
        Sql.exists(connection, """
                with ordered as materialized (select id from _paraload.rdareas where name = any (?) order by id)
                select pg_advisory_lock(?, id) from ordered""", names.toArray(String[]::new), RDAREA);
    }

    /** Keeps the rows of a table, for a load that refers to them. False if a load is replacing them. */
    public boolean tryKeepRows(TableName name) throws SQLException {
        return !isRefused("pg_try_advisory_lock_shared", REFERRED_ROWS, name);
    }

    /** For a load that replaces rows which others may refer to. False if one of those is running. */
    public boolean tryReplaceRows(TableName name) throws SQLException {
        return !isRefused("pg_try_advisory_lock", REFERRED_ROWS, name);
    }

    /** For a load of an adopted table, or for its release. False if one of those is running. */
    @Internal
    public boolean tryOwnAdopted(int id) throws SQLException {
        return Sql.exists(connection, "select where pg_try_advisory_lock(?, ?)", ADOPTED_TABLE, id);
    }

    /** pddefrev runs alone, and any number of pdexp together. */
    public boolean tryExport(boolean alone) throws SQLException {
        return Sql.exists(
                connection, "select where pg_try_advisory_lock" + (alone ? "" : "_shared") + "(?, 0)", EXPORT);
    }

    /** Waits for a definition that changes the table, and keeps others off it until the transaction ends. */
    @Internal
    public void keepTable(TableName name) throws SQLException {
        Sql.exists(
                connection,
                "select pg_advisory_xact_lock_shared(?, id) from _paraload.tables where owner = ? and name = ?",
                TABLE,
                name.owner(),
                name.name());
    }

    /** Keeps a table's definition as it is, for a load. False if it is being changed. */
    public boolean tryShareTable(TableName name) throws SQLException {
        return !isRefused("pg_try_advisory_lock_shared", TABLE, name);
    }

    /** Keeps loads off a table until the transaction ends. False if one is running. */
    @Internal
    public boolean tryOwnTable(TableName name) throws SQLException {
        return !isRefused("pg_try_advisory_xact_lock", TABLE, name);
    }

    private boolean isRefused(String function, int kind, TableName name) throws SQLException {
        String lock = "select " + function + "(?, id) from _paraload.tables where owner = ? and name = ?";
        return Sql.query(connection, lock, row -> row.getBoolean(1), kind, name.owner(), name.name())
                .contains(false);
    }

    /** From now on the server ends this session, and so its locks, if it hears nothing from it for that long. */
    public void expireAfterSilence(Duration silence) throws SQLException {
        Sql.execute(connection, "set idle_session_timeout = " + silence.toMillis());
    }

    /** Of RDAREAs that this session has locked once. */
    @Internal
    public void releaseRdareas(List<String> names) throws SQLException {
        Sql.exists(
                connection,
                "select pg_advisory_unlock(?, id) from _paraload.rdareas where name = any (?)",
                RDAREA,
                names.toArray(String[]::new));
    }

    void releaseAll() throws SQLException {
        Sql.execute(connection, "select pg_advisory_unlock_all()");
    }
}
