package io.paraload.worker.internal.transaction;

import io.paraload.protocol.message.OwnTable;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.TargetRelation;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds what the coordinator needs to know of a user's table: the transaction, the rows' places, and the sequences' values. */
record UserTableReport(Session session, Task task, ClearedRelations filled, Result.Ready.Builder findings) {
    /** {@code counts} has the server's count for each relation. */
    void add(long[] counts) throws SQLException, IOException {
        findings.setTransactionId(session.list("select pg_current_xact_id()::text", row -> row.getString(1))
                .get(0));
        for (int i = 0; i < counts.length; i++) {
            TargetRelation partition = filled.relations().get(i);
            findings.addShares(Result.Share.newBuilder().setRowsLoaded(counts[i]));
            if (counts[i] > 0 && !task.getDryRun()) {
                for (OwnTable.SequenceRange range : task.getOwnTable().getSequenceRangesList()) {
                    findFurthest(partition, range).ifPresent(value -> {
                        long other = findings.getFurthestValuesOrDefault(range.getColumn(), value);
                        findings.putFurthestValues(
                                range.getColumn(),
                                range.getDescending() ? Math.min(value, other) : Math.max(value, other));
                    });
                }
                for (String column : task.getOwnTable().getSequenceColumnsList()) {
                    OwnTable.SequenceRange all = OwnTable.SequenceRange.newBuilder()
                            .setColumn(column)
                            .setLow(Long.MIN_VALUE)
                            .setHigh(Long.MAX_VALUE)
                            .build();
                    findFurthest(partition, all)
                            .ifPresent(value -> findings.putLargestValues(
                                    column, Math.max(value, findings.getLargestValuesOrDefault(column, value))));
                }
            }
        }
        if (task.getDryRun() && counts.length == 1 && filled.relations().get(0).kind() == 'p') {
            noteWhereTheServerRouted();
        }
    }

    /** An old row's value is not ours to answer for. In a foreign table old rows cannot be told from new ones. */
    private Optional<Long> findFurthest(TargetRelation partition, OwnTable.SequenceRange range) throws SQLException {
        String column = Session.quote(range.getColumn());
        String foreign = session.list(
                        TargetRelation.TREE
                                + "select array(select member from tree join pg_class c on c.oid = member where relkind = 'f')::text",
                        row -> row.getString(1),
                        (Object) new Long[] {partition.oid()})
                .get(0);
        String query = "select trunc(" + (range.getDescending() ? "min" : "max") + "(" + column
                + ")::numeric)::text from "
                + partition.scope() + " where " + column + " between " + range.getLow() + " and " + range.getHigh()
                + (filled.truncated()
                        ? ""
                        : " and (tableoid = any ('" + foreign + "') or " + TargetRelation.OWN_ROW + ")");
        return session.listVerbatim(query, row -> Optional.ofNullable(row.getString(1)))
                .get(0)
                .map(Long::valueOf);
    }

    private void noteWhereTheServerRouted() throws SQLException, IOException {
        List<Result.Share> shares = new ArrayList<>();
        String count = "select tableoid::regclass::text, count(*) from "
                + filled.ownRows().get(0) + " group by 1 order by 1";
        Session.Reader<Result.Share> share = row -> Result.Share.newBuilder()
                .setName(row.getString(1))
                .setRowsLoaded(row.getLong(2))
                .build();
        // Without the right to read them, or with a foreign partition, the rows are shown under the table's name.
        session.attempt(() -> shares.addAll(session.listVerbatim(count, share)), true);
        if (shares.stream().mapToLong(Result.Share::getRowsLoaded).sum() == findings.getRowsLoaded()) {
            findings.setShares(0, Result.Share.getDefaultInstance()).addAllShares(shares);
        }
    }
}
