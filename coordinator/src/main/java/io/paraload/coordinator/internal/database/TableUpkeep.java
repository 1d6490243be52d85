package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.table.Partition;
import io.paraload.protocol.internal.BackEndSql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * What the command itself does to a user's own table, around the commit of its writers.
 *
 * @param foreignTargets as they were before the writers were chosen
 */
record TableUpkeep(
        DatabasePlanner planner,
        CatalogTable table,
        WriterAssignment writers,
        List<ColumnSequence> sequences,
        String foreignTargets) {
    private static final String FOREIGN_TARGETS = """
            select string_agg(concat_ws(' ', ftrelid, ftserver, ftoptions, srvoptions,
                                        array(select attfdwoptions::text from pg_attribute where attrelid = ftrelid order by attnum)),
                              ',' order by ftrelid)
            from pg_foreign_table join pg_foreign_server s on s.oid = ftserver where ftrelid = any (?::oid[])""";

    /** Changes when a foreign partition is pointed elsewhere. Takes no lock. */
    static String foreignTargetsOf(Connection session, CatalogTable table) throws SQLException {
        Long[] leaves = table.leaves().stream()
                .filter(Member::isForeign)
                .map(Member::oid)
                .toArray(Long[]::new);
        return leaves.length == 0
                ? ""
                : Sql.query(session, FOREIGN_TARGETS, row -> String.valueOf(row.getString(1)), (Object) leaves)
                        .get(0);
    }

    /** Rows that we have routed may no longer be where they belong. */
    void checkPartitions() throws LoadFailure, SQLException {
        Connection session = planner.session();
        boolean changed = !CatalogTable.signatureOf(session, table.root().oid()).equals(table.signature())
                || !foreignTargetsOf(session, table).equals(foreignTargets);
        if (changed && !(writers.root() instanceof Partition.Leaf)) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "the partitions of " + table.root().label() + " changed during the load; run it again");
        }
    }

    /** Before the commit, so that no crash leaves one behind the rows. A gap does no harm. */
    void advanceSequences(List<TaskProgress> ready) {
        sequences.forEach(
                sequence -> advance(sequence, ready).map(Notice::warning).ifPresent(planner.notices()));
    }

    private Optional<String> advance(ColumnSequence sequence, List<TaskProgress> ready) {
        Member root = table.root();
        if (!root.rights().mayRead()) {
            return Optional.of(sequence.notMoved(", since this user may not read them", root.label()));
        }
        LongStream values = ready.stream()
                .flatMap(progress -> Stream.ofNullable(Objects.requireNonNull(progress.ready)
                        .getFurthestValuesMap()
                        .get(sequence.column())))
                .mapToLong(Long::longValue);
        return sequence.movePast(planner.session(), values, root.label());
    }

    /** Writers that share a table see only their own rows, so it is analyzed once they have committed. */
    void analyzeIfShared(LoadResult result) {
        if (!writers.share()
                || result.rowsLoaded() == 0
                || planner.request().checks().dryRun()) {
            return;
        }
        Member root = table.root();
        try {
            if (Sql.query(planner.session(), BackEndSql.STATISTICS_HOLD, row -> true, root.oid(), result.rowsLoaded())
                    .isEmpty()) {
                Sql.execute(planner.session(), "analyze (skip_locked) " + root.label());
            }
        } catch (SQLException failure) {
            planner.notices()
                    .accept(Notice.warning("Warning: ANALYZE of " + root.label()
                            + " failed, so queries may be planned badly; the server says: " + Server.describe(failure)
                            + "."));
        }
    }
}
