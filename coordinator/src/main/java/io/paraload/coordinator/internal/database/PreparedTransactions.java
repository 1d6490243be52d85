package io.paraload.coordinator.internal.database;

import io.paraload.dictionary.Sql;
import io.paraload.protocol.Protocol;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/**
 * The prepared transactions that {@code --db} loads have in one database. Their names are stored, so their form must
 * stay; another form takes another last part.
 *
 * <pre>
 * paraload:LOAD:TASK:ATTEMPT:db          rows, in the database that the user named
 * paraload:LOAD:TASK:ATTEMPT:db-HOME     rows, on a foreign server; HOME is the identity of the user's database
 * paraload:LOAD:commit:TABLE:SERVERS     the decision to commit; SERVERS is a digest of the foreign servers' identities
 * </pre>
 *
 * The decision is a prepared transaction with nothing in it. That is as durable as the rows, reaches the same standbys,
 * and takes no right to any table. It is removed only when all the rows are committed.
 */
record PreparedTransactions(Connection connection) {
    static final String AT_HOME = "db";

    /** The first key of the advisory locks that stand for slots which running loads are going to need. */
    private static final int SLOT_LOCKS = 0x5041_4C53;

    private static final Duration BUSY_PATIENCE = Duration.ofSeconds(30);
    private static final Duration PAUSE = Duration.ofMillis(20);
    private static final String GONE = "42704";
    private static final String BUSY = "55000";
    private static final String NO_RIGHT = "42501";

    private static final String NAMES = """
            select gid from pg_prepared_xacts
            where database = current_database() and gid ~ '^paraload:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}:\\w+:\\d{1,10}:[\\w-]+$'""";

    private static final String FREE_SLOTS = """
            select current_setting('max_prepared_transactions')::integer - (select count(*) from pg_prepared_xacts)
                   - (select count(*) from pg_locks where locktype = 'advisory' and classid = ?::oid and objsubid = 2)""";

    /** One of those names. */
    record Name(String text) {
        private String part(int index) {
            return text.split(":", -1)[index];
        }

        String loadId() {
            return part(1);
        }

        boolean isDecision() {
            return part(2).equals("commit");
        }

        /** Of a decision. */
        long table() {
            return Long.parseLong(part(3));
        }

        /** Of a decision. */
        boolean isForServers(Collection<String> identities) {
            return part(4).equals(digest(identities));
        }

        boolean hasRows(String suffix) {
            return !isDecision() && part(4).equals(suffix);
        }

        /** Of rows: as the attempt is called in a decision. */
        String attempt() {
            return text.substring(0, text.lastIndexOf(':'));
        }
    }

    static String awayFrom(String homeIdentity) {
        return AT_HOME + "-" + homeIdentity;
    }

    static String decision(String loadId, long table, Collection<String> foreignIdentities) {
        return Protocol.transactionPrefix(loadId) + "commit:" + table + ":" + digest(foreignIdentities);
    }

    private static String digest(Collection<String> identities) {
        return UUID.nameUUIDFromBytes(
                        String.join(",", new TreeSet<>(identities)).getBytes(StandardCharsets.UTF_8))
                .toString();
    }

    /** The server's, a hyphen, and the database's. It is the same under any address, and after a failover. */
    String identity() throws SQLException {
        String database = "oid from pg_database where datname = current_database()";
        try {
            return text("select (select to_hex(system_identifier) from pg_control_system()) || '-' || " + database);
        } catch (SQLException failure) {
            if (!NO_RIGHT.equals(failure.getSQLState())) {
                throw failure;
            }
            return text("select '0-' || " + database);
        }
    }

    private String text(String query) throws SQLException {
        return Sql.query(connection, query, row -> row.getString(1)).get(0);
    }

    List<Name> list() throws SQLException {
        return Sql.query(connection, NAMES, row -> new Name(row.getString(1)));
    }

    /** Commits those of a load's rows whose attempts pass the test, and rolls back the others. Returns whether there were any. */
    boolean endRows(String loadId, String suffix, Predicate<String> commits) throws SQLException {
        List<Name> names = list().stream()
                .filter(name -> name.loadId().equals(loadId) && name.hasRows(suffix))
                .toList();
        for (Name name : names) {
            end(name.text(), commits.test(name.attempt()));
        }
        return !names.isEmpty();
    }

    /** Someone else may be doing the same. */
    void end(String name, boolean commit) throws SQLException {
        long deadline = System.nanoTime() + BUSY_PATIENCE.toNanos();
        while (true) {
            try {
                Sql.execute(connection, (commit ? "commit" : "rollback") + " prepared " + Sql.literal(name));
                return;
            } catch (SQLException failure) {
                if (GONE.equals(failure.getSQLState())) {
                    return;
                }
                if (!BUSY.equals(failure.getSQLState()) || System.nanoTime() - deadline > 0) {
                    throw failure;
                }
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        }
    }

    /** On the whole server. */
    int freeSlots() throws SQLException {
        return Sql.query(connection, FREE_SLOTS, row -> row.getInt(1), SLOT_LOCKS)
                .get(0);
    }

    /** Until the session ends, other loads count these slots as taken. Returns false if another has been quicker. */
    boolean reserveSlots(int count) throws SQLException {
        String each = "(?, slot) from generate_series(1, ?) slot";
        Sql.query(connection, "select pg_advisory_lock_shared" + each, row -> true, SLOT_LOCKS, count);
        boolean reserved = freeSlots() >= 0;
        if (!reserved) {
            Sql.query(connection, "select pg_advisory_unlock_shared" + each, row -> true, SLOT_LOCKS, count);
        }
        return reserved;
    }

    /** Whoever has this lock, in the user's database, is alone in storing the load's decision or acting on its absence. */
    boolean tryLock(String loadId) throws SQLException {
        return Sql.query(connection, "select pg_try_advisory_lock(?)", row -> row.getBoolean(1), keyOf(loadId))
                .get(0);
    }

    void unlock(String loadId) throws SQLException {
        Sql.query(connection, "select pg_advisory_unlock(?)", row -> true, keyOf(loadId));
    }

    /** Ends the session of that process if it still has the lock, and waits for the lock. */
    void takeLockFrom(int process, String loadId) throws SQLException {
        String terminate = """
                select pg_terminate_backend(pid) from pg_locks
                where pid = ? and locktype = 'advisory' and objsubid = 1 and (classid::bigint << 32 | objid::bigint) = ?""";
        Sql.query(connection, terminate, row -> true, process, keyOf(loadId));
        Sql.execute(connection, "set lock_timeout = " + BUSY_PATIENCE.toMillis());
        Sql.query(connection, "select pg_advisory_lock(?)", row -> true, keyOf(loadId));
    }

    private static long keyOf(String loadId) {
        return UUID.fromString(loadId).getMostSignificantBits();
    }
}
