package io.paraload.dictionary.catalog;

import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;

/** What a user's own database keeps of its loads, so that they can be resumed. The tables are in the schema {@code _paraload}. */
public final class TableLoads {
    /** Of each record. One of a later version is not resumed. */
    private static final int FORMAT_VERSION = 1;

    private static final int KEPT_CHAINS = 20;

    /** Each takes locks for its large objects. What is left goes with the next load. */
    private static final int MAX_PRUNED_LOADS = 50;

    /** A load, and its arrangement, which says which rows went to which writer. */
    public record Entry(LoadRecord load, String arrangement) {}

    private final Connection connection;

    public TableLoads(Connection connection) {
        this.connection = connection;
    }

    /** Creates what is missing, and says why that cannot be done, if it cannot. Another server needs only receipts. */
    public Optional<String> prepare(boolean onlyReceipts) throws SQLException {
        try {
            if (!isTrue("select to_regnamespace('_paraload') is not null")) {
                create(connection, "create schema if not exists _paraload");
            }
            // Its owner could attach a trigger, which would run with our rights.
            if (!isTrue(
                    "select rolsuper or rolname = current_user from pg_namespace join pg_roles r on r.oid = nspowner where nspname = '_paraload'")) {
                return Optional.of("the schema _paraload belongs to another user");
            }
            Optional<String> obstacle = RecordTable.RECEIPTS.prepare(connection);
            return obstacle.isPresent() || onlyReceipts ? obstacle : RecordTable.LOADS.prepare(connection);
        } catch (SQLException failure) {
            if (isLost(failure)) {
                throw failure;
            }
            return Optional.of("its record cannot be kept in the schema _paraload (" + Server.describe(failure) + ")");
        }
    }

    static boolean isLost(SQLException failure) {
        return String.valueOf(failure.getSQLState()).matches("08.*|57P.*");
    }

    static void create(Connection connection, String statement) throws SQLException {
        try {
            Sql.execute(connection, statement);
        } catch (SQLException failure) {
            // Another load was quicker.
            if (!String.valueOf(failure.getSQLState()).matches("23505|42P06|42P07|42710")) {
                throw failure;
            }
        }
    }

    private boolean isTrue(String query) throws SQLException {
        return Sql.query(connection, query, row -> row.getBoolean(1)).get(0);
    }

    public int begin(String id, long table, LoadRecord.Start start, String arrangement) throws SQLException {
        return Sql.query(
                        connection,
                        """
                insert into _paraload.table_loads (format_version, id, origin, table_oid, options, file_sizes, arrangement, state)
                values (?, ?::uuid, ?::uuid, ?::oid, ?, ?, ?, 'RUNNING') returning number""",
                        row -> row.getInt(1),
                        FORMAT_VERSION,
                        id,
                        start.origin(),
                        table,
                        start.options(),
                        start.fileSizes(),
                        arrangement)
                .get(0);
    }

    public void note(int number, LoadRecord.State state, String inputDigest, String error) throws SQLException {
        Sql.query(
                connection,
                "update _paraload.table_loads set state = ?, input_digest = ?, error = ? where number = ? returning 1",
                row -> true,
                state.name(),
                inputDigest,
                error,
                number);
    }

    /** The oldest first. The caller has the table's lock, so a load that has not ended was interrupted. */
    public List<Entry> of(long table, TableName name) throws SQLException {
        return Sql.query(
                connection,
                "select * from _paraload.table_loads where table_oid = ?::oid order by number",
                row -> {
                    LoadRecord.State state = LoadRecord.State.valueOf(row.getString("state"));
                    OffsetDateTime started = row.getObject("started_at", OffsetDateTime.class);
                    LoadRecord.Start start = row.getInt("format_version") > FORMAT_VERSION
                            ? null
                            : new LoadRecord.Start(
                                    row.getString("origin"),
                                    (int) table,
                                    row.getString("options"),
                                    row.getString("file_sizes"),
                                    started.toZonedDateTime());
                    return new Entry(
                            new LoadRecord(
                                    row.getString("id"),
                                    row.getInt("number"),
                                    name,
                                    List.of(),
                                    state.commits() ? LoadRecord.State.COMMITTED : LoadRecord.State.ABORTED,
                                    started.toInstant(),
                                    Duration.ZERO,
                                    new LoadRecord.Runner("", "", 0),
                                    new LoadRecord.Totals(0, 0),
                                    state.hasEnded() ? row.getString("error") : "it was interrupted",
                                    null,
                                    start,
                                    row.getString("input_digest")),
                            row.getString("arrangement"));
                },
                table);
    }

    /**
     * Removes the records of dropped tables, and of this table's older loads, but never those of the last one that
     * committed. Returns their ids.
     */
    public List<String> prune(long table) throws SQLException {
        return Sql.query(connection, """
                delete from _paraload.table_loads where number in (
                    select number from _paraload.table_loads where not exists (select from pg_class where oid = table_oid)
                    or table_oid = ?::oid and origin not in (
                        (select origin from _paraload.table_loads where table_oid = ?::oid group by origin order by max(number) desc limit ?)
                        union all
                        (select origin from _paraload.table_loads where table_oid = ?::oid and state like 'COMMIT%' order by number desc limit 1))
                    order by number limit ?)
                returning id""", row -> row.getString(1), table, table, KEPT_CHAINS, table, MAX_PRUNED_LOADS);
    }

    public void forgetReceipts(List<String> loadIds) throws SQLException {
        Sql.query(
                connection,
                "delete from _paraload.receipts where load_id = any (?::uuid[]) returning 1",
                row -> true,
                (Object) loadIds.toArray(String[]::new));
    }
}
