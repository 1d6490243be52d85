package io.paraload.dictionary;

import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.table.StoredTable;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/** What one back end has committed of which loads. A receipt is written in the transaction that stores the rows. */
public final class Receipts {
    /** No worker sleeps this long between taking a task and beginning its transaction. */
    private static final String FENCE_LIFE = "30 days";

    public record Receipt(String loadId, String rdarea, long rowCount) {}

    /**
     * The rows in an RDAREA's partitions now.
     *
     * @param ofReceipt those that the receipt's transaction wrote, and nobody has changed since
     */
    public record Census(long all, long ofReceipt) {}

    private final Connection backEnd;

    public Receipts(Connection backEnd) {
        this.backEnd = backEnd;
    }

    public List<Receipt> of(List<String> loadIds) throws SQLException {
        return Sql.query(
                backEnd,
                "select load_id, rdarea, row_count from _paraload.receipts where load_id = any (?::uuid[])",
                row -> new Receipt(row.getString(1), row.getString(2), row.getLong(3)),
                (Object) loadIds.toArray(String[]::new));
    }

    /** A frozen row keeps the id of its transaction, on either path, so the rows can be told from others. */
    public Census count(Receipt receipt, List<String> relations) throws SQLException {
        String rows = relations.stream()
                .map(name -> "select xmin from " + StoredTable.DATA_SCHEMA + "." + Sql.identifier(name))
                .collect(joining(" union all "));
        String count = "select count(*), count(*) filter (where stored.xmin ="
                + " (select r.xmin from _paraload.receipts r where load_id = ?::uuid and rdarea = ?)) from (" + rows
                + ") stored";
        return Sql.query(
                        backEnd,
                        count,
                        row -> new Census(row.getLong(1), row.getLong(2)),
                        receipt.loadId(),
                        receipt.rdarea())
                .get(0);
    }

    /** Also clears away the fences that are old enough. */
    public void forget(List<String> loadIds) throws SQLException {
        Sql.update(backEnd, "delete from _paraload.receipts where load_id = any (?::uuid[])", (Object)
                loadIds.toArray(String[]::new));
        Sql.update(backEnd, "delete from _paraload.fences where written_at < now() - ?::interval", FENCE_LIFE);
    }
}
