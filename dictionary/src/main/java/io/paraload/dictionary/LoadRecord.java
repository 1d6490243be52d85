package io.paraload.dictionary;

import io.paraload.dictionary.table.TableName;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the dictionary holds of one load.
 *
 * @param number what an operator calls it
 * @param error why it failed, or why some RDAREAs were left out; else ""
 * @param transactions those that the decision commits, or null for all
 * @param start null if an older release ran it, or its receipts may be gone
 * @param inputDigest "" unless the whole input was read
 */
public record LoadRecord(
        String id,
        int number,
        TableName table,
        List<String> servers,
        State state,
        Instant startedAt,
        Duration elapsed,
        Runner runner,
        Totals totals,
        String error,
        @Nullable Set<String> transactions,
        @Nullable Start start,
        String inputDigest) {

    public enum State {
        RUNNING,
        COMMITTING,
        COMMITTED,
        ABORTING,
        ABORTED;

        public boolean commits() {
            return this == COMMITTING || this == COMMITTED;
        }

        public boolean hasEnded() {
            return this == COMMITTED || this == ABORTED;
        }
    }

    /** Who runs the load, and where. The texts are empty if an older release did. */
    public record Runner(String user, String host, long processId) {}

    public record Totals(long rowsLoaded, long rowsRejected) {}

    /**
     * What a load that resumes this one must match.
     *
     * @param origin the id of the first load of those that resume each other
     * @param fileSizes "" if a file is a pipe
     * @param defaultTime what the table's defaults take for the present, which may decide where a row goes
     */
    public record Start(String origin, int tableId, String options, String fileSizes, ZonedDateTime defaultTime) {}

    /** Whether the decision commits that prepared transaction of the load. */
    public boolean commits(String transaction) {
        return state.commits() && (transactions == null || transactions.contains(transaction));
    }

    static final String COLUMNS =
            "*, (extract(epoch from coalesce(ended_at, now()) - started_at) * 1000)::bigint as millis";

    static LoadRecord read(ResultSet row) throws SQLException {
        Array transactions = row.getArray("transactions");
        String options = row.getString("options");
        return new LoadRecord(
                row.getString("id"),
                row.getInt("number"),
                new TableName(row.getString("owner"), row.getString("table_name")),
                List.of((String[]) row.getArray("servers").getArray()),
                State.valueOf(row.getString("state")),
                row.getObject("started_at", OffsetDateTime.class).toInstant(),
                Duration.ofMillis(row.getLong("millis")),
                new Runner(text(row, "user_name"), text(row, "host"), row.getLong("process_id")),
                new Totals(row.getLong("rows_loaded"), row.getLong("rows_rejected")),
                text(row, "error"),
                transactions == null ? null : Set.of((String[]) transactions.getArray()),
                options == null
                        ? null
                        : new Start(
                                row.getString("origin"),
                                row.getInt("table_id"),
                                options,
                                row.getString("file_sizes"),
                                ZonedDateTime.parse(row.getString("default_time"))),
                text(row, "input_digest"));
    }

    private static String text(ResultSet row, String column) throws SQLException {
        return Objects.requireNonNullElse(row.getString(column), "");
    }
}
