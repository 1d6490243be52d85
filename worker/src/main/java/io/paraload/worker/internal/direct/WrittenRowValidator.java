package io.paraload.worker.internal.direct;

import io.paraload.format.Column;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.ForeignKey;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Has the server check, in one pass over written pages, what it would have checked of each row that it stored. */
final class WrittenRowValidator {
    /** A constraint that is NOT VALID still holds for new rows; one that is NOT ENFORCED, from version 18, does not. */
    private static final String CONDITIONS = """
            select 'the partition''s bounds', pg_get_partition_constraintdef(?::oid)
            union all
            select format('the check constraint "%s"', conname), pg_get_expr(conbin, conrelid) from pg_constraint k
            where conrelid = ? and contype = 'c' and to_jsonb(k) ->> 'conenforced' is distinct from 'false'""";

    private record Condition(String description, String expression) {}

    private WrittenRowValidator() {}

    /** Returns the server's count of the partition's rows. */
    static long verify(Session session, TargetRelation partition, List<Column> columns)
            throws SQLException, StoreFailure {
        List<Condition> conditions = conditions(session, partition, columns);
        // With "is not false" each holds for null, as a constraint does.
        StringBuilder passes = new StringBuilder("true");
        conditions.forEach(condition ->
                passes.append(" and (").append(condition.expression()).append(") is not false"));
        String count = "select count(*), count(*) filter (where not (" + passes + ")) from only " + partition.name();
        long[] counts = session.listVerbatim(count, row -> new long[] {row.getLong(1), row.getLong(2)})
                .get(0);
        if (counts[1] > 0) {
            throw new StoreFailure((counts[1] == 1 ? "1 row violates " : counts[1] + " rows violate ")
                    + String.join(" or ", violated(session, partition, conditions))
                    + "; with --path copy, and no control file, such rows are rejected and their lines named");
        }
        for (ForeignKey key : ForeignKey.from(session, partition)) {
            key.verify(session);
        }
        return counts[0];
    }

    private static List<Condition> conditions(Session session, TargetRelation partition, List<Column> columns)
            throws SQLException {
        Session.Reader<Condition> reader =
                row -> new Condition(row.getString(1), row.getString(2) == null ? "true" : row.getString(2));
        List<Condition> conditions =
                new ArrayList<>(session.list(CONDITIONS, reader, partition.oid(), partition.oid()));
        for (Column column : columns) {
            if (!column.notNull()
                    && partition.attributes().get(partition.indexOf(column)).notNull()) {
                // The planner would take a plain IS NOT NULL on such a column for granted.
                conditions.add(new Condition(
                        "NOT NULL on " + column.name(), "num_nulls(" + Session.quote(column.name()) + ") = 0"));
            }
        }
        return conditions;
    }

    private static List<String> violated(Session session, TargetRelation partition, List<Condition> conditions)
            throws SQLException {
        List<String> descriptions = new ArrayList<>();
        for (Condition condition : conditions) {
            if (session.findsVerbatim(
                    "select from only " + partition.name() + " where (" + condition.expression() + ") is false")) {
                descriptions.add(condition.description());
            }
        }
        return descriptions;
    }
}
