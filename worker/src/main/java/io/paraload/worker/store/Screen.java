package io.paraload.worker.store;

import static java.util.stream.Collectors.joining;

import io.paraload.format.RowFault;
import io.paraload.protocol.message.Duplicates;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Has the server find, in one query, all of a batch's rows that break a CHECK, a foreign key or a unique key. COPY
 * would stop at each in turn. Only the columns in question are sent.
 */
final class Screen {
    private static final String CHECKS = """
            select conname, pg_get_expr(conbin, conrelid),
                   array(select coalesce(attname::text, '') from unnest(conkey) as key (number)
                         left join pg_attribute on attrelid = conrelid and attnum = number)
            from pg_constraint k
            where conrelid = ? and contype = 'c' and to_jsonb(k) ->> 'conenforced' is distinct from 'false' order by conname""";

    /**
     * What a batch's rows come to.
     *
     * @param repeats those with the key of an earlier row, which are bad only if that one is stored
     */
    record Findings(Map<Integer, RowFault> bad, Set<Integer> repeats) {}

    /** The condition is true of a bad row {@code f}. */
    private record Test(List<String> columns, String condition, String cause) {}

    private final Session session;
    private final Partition partition;
    private final Stages stages;
    private final BatchCopy.Target whole;
    private final List<Test> tests = new ArrayList<>();
    private final List<UniqueKey> keys;
    private final List<String> columns;
    private boolean usable;

    Screen(Session session, Partition partition, Stages stages, BatchCopy.Target whole, Duplicates duplicates)
            throws SQLException {
        this.session = session;
        this.partition = partition;
        this.stages = stages;
        this.whole = whole;
        tests.addAll(session.list(
                CHECKS,
                row -> new Test(
                        List.of((String[]) row.getArray(3).getArray()),
                        "(" + row.getString(2) + ") is false",
                        "the row violates the check constraint \"" + row.getString(1) + '"'),
                partition.oid()));
        // With an offset, each row is looked up in the index. A join might read the whole table for each batch.
        for (ForeignKey key : ForeignKey.from(session, partition)) {
            if (!key.withinTable() && duplicates.compareTo(Duplicates.DUPLICATES_SKIP) < 0) {
                tests.add(new Test(
                        key.columns(),
                        "(" + key.needsMatch() + ") and not exists (select from " + key.referred() + " p where "
                                + key.matches() + " offset 0)",
                        "the row violates the foreign key constraint \"" + key.name() + '"'));
            }
        }
        this.keys = duplicates == Duplicates.DUPLICATES_REJECT
                ? UniqueKey.within(session, partition, whole.names())
                : List.of();
        for (UniqueKey key : keys) {
            String same = key.columns().stream()
                    .map(Session::quote)
                    .map(name -> "p." + name + " = f." + name)
                    .collect(joining(" and "));
            tests.add(new Test(
                    key.columns(),
                    "exists (select from " + partition.scope() + " p where " + same + " offset 0)",
                    "duplicate key value violates the unique constraint \"" + key.name() + '"'));
        }
        tests.removeIf(test -> !whole.names().containsAll(test.columns()));
        this.columns = whole.names().stream()
                .filter(name -> tests.stream().anyMatch(test -> test.columns().contains(name)))
                .toList();
        this.usable = !columns.isEmpty() && stages.canBeMade();
    }

    /** Finds nothing where it cannot look. */
    Findings examine(Batch batch, int[] rows) throws SQLException, IOException {
        Findings findings = new Findings(new TreeMap<>(), new HashSet<>());
        if (!usable) {
            return findings;
        }
        String stage = stages.take(partition, columns);
        List<Integer> fields = columns.stream().map(whole.names()::indexOf).toList();
        List<int[]> hits = new ArrayList<>();
        Optional<SQLException> objection = session.attempt(
                () -> {
                    BatchCopy.send(
                            session,
                            new BatchCopy.Target(stage, whole.names(), fields, true, whole.asText()),
                            batch,
                            rows);
                    session.run("set local row_security = off"); // Constraints see every row, so we must too, or fail.
                    hits.addAll(session.listVerbatim(
                            query(stage), row -> new int[] {rows[row.getInt(1)], row.getInt(2)}));
                },
                false);
        // A value that cannot be read spoils this batch, and a missing right every one.
        usable = objection
                .filter(failure -> !RowObjection.isOne(failure, Duplicates.DUPLICATES_REJECT))
                .isEmpty();
        int firstKeyTest = tests.size() - keys.size();
        for (int[] hit : hits) {
            if (hit[1] < tests.size()) {
                Test test = tests.get(hit[1]);
                findings.bad()
                        .putIfAbsent(
                                hit[0],
                                new RowFault(
                                        hit[1] >= firstKeyTest ? RowFault.DUPLICATE : RowFault.BAD_VALUE,
                                        String.join(" ", test.columns()),
                                        test.cause()));
            } else if (!findings.bad().containsKey(hit[0])) {
                findings.repeats().add(hit[0]);
            }
        }
        return findings;
    }

    private String query(String stage) {
        List<String> parts = new ArrayList<>();
        for (Test test : tests) {
            parts.add("select " + BatchCopy.ORDINAL + ", " + parts.size() + " from " + stage + " f where "
                    + test.condition());
        }
        for (UniqueKey key : keys) {
            parts.add("select " + BatchCopy.ORDINAL + ", " + parts.size() + " from (select " + BatchCopy.ORDINAL
                    + ", row_number() over (partition by " + Session.quoteAll(key.columns()) + " order by "
                    + BatchCopy.ORDINAL + ") as place from " + stage + " where not " + key.exemption()
                    + ") ranked where place > 1");
        }
        return String.join(" union all ", parts) + " order by 2";
    }
}
