package io.paraload.dictionary;

import io.paraload.dictionary.table.StoredTable;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The synchronization points of the loads that have not reached the end of their input. A table has one at most. */
public final class Jobs {
    /**
     * How far a job has come.
     *
     * @param lines those of the input that are done
     * @param digest of those lines
     * @param inDoubt whether the record of a load that may have gone further is no longer kept
     */
    public record Point(String name, long lines, String digest, boolean inDoubt) {}

    private final Connection frontEnd;

    Jobs(Connection frontEnd) {
        this.frontEnd = frontEnd;
    }

    /** Takes in the outcome of the last load, which must be decided. */
    public Optional<Point> settle(StoredTable table) throws SQLException {
        if (!Sql.exists(frontEnd, "select from _paraload.jobs where table_id = ?", table.id())) {
            return Optional.empty();
        }
        Sql.update(frontEnd, """
                update _paraload.jobs j set proposed_by = null,
                    lines = case when state like 'COMMIT%' then coalesce(proposed_lines, 0) else lines end,
                    digest = case when state like 'COMMIT%' then proposed_digest else digest end
                from _paraload.loads l where j.table_id = ? and l.id = proposed_by and state <> 'RUNNING'""", table.id());
        Sql.update(
                frontEnd,
                "delete from _paraload.jobs where table_id = ? and lines = 0 and proposed_by is null",
                table.id());
        return Sql.query(
                        frontEnd,
                        "select name, lines, digest, proposed_by is not null from _paraload.jobs where table_id = ?",
                        row -> new Point(row.getString(1), row.getLong(2), row.getString(3), row.getBoolean(4)),
                        table.id())
                .stream()
                .findFirst();
    }

    /** Before the load's decision. Without {@code lines}, the load ends the job. */
    public void propose(StoredTable table, String name, String loadId, @Nullable Long lines, String digest)
            throws SQLException {
        Sql.update(frontEnd, """
                insert into _paraload.jobs (table_id, name, proposed_by, proposed_lines, proposed_digest) values (?, ?, ?::uuid, ?::bigint, ?)
                on conflict (table_id) do update
                set proposed_by = excluded.proposed_by, proposed_lines = excluded.proposed_lines, proposed_digest = excluded.proposed_digest""", table.id(), name, loadId, lines, digest);
    }

    public void clear(StoredTable table) throws SQLException {
        Sql.update(frontEnd, "delete from _paraload.jobs where table_id = ?", table.id());
    }

    /** For a table whose rows are put back. A point in doubt names a load of which there is no record. */
    @Internal
    public void set(StoredTable table, Point point) throws SQLException {
        clear(table);
        Sql.update(
                frontEnd,
                "insert into _paraload.jobs values (?, ?, ?, ?, case when ? then gen_random_uuid() end)",
                table.id(),
                point.name(),
                point.lines(),
                point.digest(),
                point.inDoubt());
    }
}
