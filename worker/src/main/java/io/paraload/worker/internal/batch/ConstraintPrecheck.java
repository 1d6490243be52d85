package io.paraload.worker.internal.batch;

import static java.util.stream.Collectors.joining;

import io.paraload.format.RowFault;
import io.paraload.protocol.internal.SqlStates;
import io.paraload.protocol.message.Duplicates;
import io.paraload.worker.internal.session.ServerRowError;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.ForeignKey;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.internal.table.UniqueKey;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Finds many bad rows at once, where COPY would stop at each in turn. One query picks the rows that seem to break a
 * CHECK, a foreign key or a unique key. That is only a guess: a row is bad when the server has refused its INSERT.
 */
final class ConstraintPrecheck {
    private static final String CHECKS = """
            select conname, pg_get_expr(conbin, conrelid),
                   array(select coalesce(attname::text, '') from unnest(conkey) as key (number)
                         left join pg_attribute on attrelid = conrelid and attnum = number)
            from pg_constraint k
            where conrelid = ? and contype = 'c' and to_jsonb(k) ->> 'conenforced' is distinct from 'false' order by conname""";

    /** Tries each staged row, keeps none, and leaves the server's objections in a setting. */
    private static final String TRIAL = """
            #variable_conflict use_column
            declare "paraload row" record; "paraload name" text; "paraload said" text[] = '{}';
            begin
                for "paraload row" in select * from %1$s loop
                    begin
                        insert into %2$s (%3$s) overriding system value values (%4$s);
                        raise sqlstate 'PL001';
                    exception when sqlstate 'PL001' then null;
                    when integrity_constraint_violation then
                        get stacked diagnostics "paraload name" = constraint_name;
                        "paraload said"[cardinality("paraload said") + 1] = sqlstate || "paraload row".%5$s || ' ' || "paraload name";
                    end;
                end loop;
                perform set_config('paraload.objections', "paraload said"::text, true);
            end""";

    private static final String CHECK_STATE = "23514";
    private static final String REFERENCE_STATE = "23503";

    /** The rows that have the same value of one key, named by the first of them. */
    record KeyGroup(int key, int firstRow) {}

    /**
     * What a batch's rows come to.
     *
     * @param bad those that the server has refused
     * @param repeats those that seem to have the key of an earlier row, and so are bad if that one is stored
     */
    record Findings(NavigableMap<Integer, RowFault> bad, Map<Integer, List<KeyGroup>> repeats) {}

    /** The condition is true of a row {@code f} that the server is likely to refuse with that state. */
    private record Test(String state, String constraint, List<String> columns, String condition) {
        RowFault fault() {
            String cause =
                    switch (state) {
                        case CHECK_STATE -> "the row violates the check";
                        case REFERENCE_STATE -> "the row violates the foreign key";
                        default -> "duplicate key value violates the unique";
                    };
            return new RowFault(
                    state.equals(SqlStates.UNIQUE_VIOLATION) ? RowFault.DUPLICATE : RowFault.BAD_VALUE,
                    String.join(" ", columns),
                    cause + " constraint \"" + constraint + '"');
        }
    }

    private final Session session;
    private final TargetRelation partition;
    private final StagingTables stages;
    private final DeferredChecks deferred;
    private final BatchCopy.Target whole;
    private final List<Test> tests = new ArrayList<>();
    private final List<UniqueKey> keys;
    private final List<String> columns;
    private boolean usable;

    ConstraintPrecheck(
            Session session,
            TargetRelation partition,
            StagingTables stages,
            BatchCopy.Target whole,
            Duplicates duplicates,
            DeferredChecks deferred)
            throws SQLException {
        this.deferred = deferred;
        this.session = session;
        this.partition = partition;
        this.stages = stages;
        this.whole = whole;
        tests.addAll(session.list(
                CHECKS,
                row -> new Test(
                        CHECK_STATE,
                        row.getString(1),
                        List.of((String[]) row.getArray(3).getArray()),
                        "(" + row.getString(2) + ") is false"),
                partition.oid()));
        // With an offset, each row is looked up in the index. A join might read the whole table for each batch.
        for (ForeignKey key : ForeignKey.from(session, partition)) {
            if (!key.withinTable() && duplicates.compareTo(Duplicates.DUPLICATES_SKIP) < 0) {
                tests.add(new Test(
                        REFERENCE_STATE,
                        key.name(),
                        key.columns(),
                        "(" + key.needsMatch() + ") and not exists (select from " + key.referred() + " p where "
                                + key.matches() + " offset 0)"));
            }
        }
        this.keys = duplicates == Duplicates.DUPLICATES_REJECT
                ? UniqueKey.within(session, partition, whole.names())
                : List.of();
        for (UniqueKey key : keys) {
            tests.add(new Test(
                    SqlStates.UNIQUE_VIOLATION,
                    key.name(),
                    key.columns(),
                    "exists (select from " + partition.scope() + " p where " + key.matches() + " offset 0)"));
        }
        tests.removeIf(test -> !whole.names().containsAll(test.columns()));
        this.columns = whole.names().stream()
                .filter(name -> tests.stream().anyMatch(test -> test.columns().contains(name)))
                .toList();
        this.usable = !columns.isEmpty() && stages.canBeMade(partition);
    }

    /** Finds nothing where it cannot look. */
    Findings examine(Batch batch, int[] rows) throws SQLException, IOException {
        NavigableMap<Integer, Test> suspects = new TreeMap<>();
        Map<Integer, List<KeyGroup>> repeats = new HashMap<>();
        // The rows of a unique key differ, and those that do not must all be seen.
        int[] standIns = keys.isEmpty() && usable
                ? new EqualValueFinder(whole.names().size(), placesOf(columns)).standIns(batch, rows)
                : rows;
        int[] asked = IntStream.range(0, rows.length)
                .filter(i -> standIns[i] == rows[i])
                .map(i -> rows[i])
                .toArray();
        Test[] failing = new Test[batch.count()];
        for (int[] hit : ask(batch, asked, columns, this::guess)) {
            int row = asked[hit[0]];
            if (hit[1] < tests.size()) {
                failing[row] = failing[row] != null ? failing[row] : tests.get(hit[1]);
            } else {
                repeats.computeIfAbsent(row, key -> new ArrayList<>())
                        .add(new KeyGroup(hit[1] - tests.size(), asked[hit[2]]));
            }
        }
        for (int i = 0; i < rows.length; i++) {
            if (failing[standIns[i]] != null) {
                suspects.put(rows[i], failing[standIns[i]]);
            }
        }
        NavigableMap<Integer, RowFault> bad = confirm(batch, suspects);
        // As when foreign keys are switched off, or row security hides the rows that are referred to.
        usable &= 2 * bad.size() >= suspects.size();
        return new Findings(bad, repeats);
    }

    /** Those of the rows that the server refuses, now that a row of their group is stored. */
    NavigableMap<Integer, RowFault> confirmRepeats(Batch batch, Map<Integer, KeyGroup> repeats)
            throws SQLException, IOException {
        NavigableMap<Integer, Test> suspects = new TreeMap<>();
        repeats.forEach((row, group) -> suspects.put(row, tests.get(tests.size() - keys.size() + group.key())));
        return confirm(batch, suspects);
    }

    private NavigableMap<Integer, RowFault> confirm(Batch batch, NavigableMap<Integer, Test> suspects)
            throws SQLException, IOException {
        int[] rows = suspects.keySet().stream().mapToInt(Integer::intValue).toArray();
        NavigableMap<Integer, RowFault> bad = new TreeMap<>();
        for (String objection : ask(batch, rows, whole.names(), this::tryEach)) {
            int space = objection.indexOf(' ');
            String state = objection.substring(0, CHECK_STATE.length());
            int row = rows[Integer.parseInt(objection, state.length(), space, 10)];
            String constraint = objection.substring(space + 1);
            // A partition's index has a name of its own. Any other objection may depend on the rows before this one.
            tests.stream()
                    .filter(test ->
                            test.state().equals(state) && test.constraint().equals(constraint))
                    .findFirst()
                    .or(() -> Optional.ofNullable(suspects.get(row))
                            .filter(test -> state.equals(SqlStates.UNIQUE_VIOLATION)
                                    && test.state().equals(state)))
                    .ifPresent(test -> bad.put(row, test.fault()));
        }
        return bad;
    }

    private List<Integer> placesOf(List<String> names) {
        return names.stream().map(whole.names()::indexOf).toList();
    }

    private interface Question<T> {
        List<T> ask(String stage) throws SQLException;
    }

    /** Stages those columns of the rows, and undoes whatever the question does. */
    private <T> List<T> ask(Batch batch, int[] rows, List<String> staged, Question<T> question)
            throws SQLException, IOException {
        List<T> answers = new ArrayList<>();
        if (!usable || rows.length == 0) {
            return answers;
        }
        String stage = stages.take(partition, staged);
        BatchCopy.Target target = new BatchCopy.Target(stage, whole.names(), placesOf(staged), true, whole.asText());
        Optional<SQLException> objection = session.attempt(
                () -> {
                    BatchCopy.send(session, target, batch, rows);
                    answers.addAll(question.ask(stage));
                },
                false);
        // A value that cannot be read spoils this batch, and a missing right every one.
        usable = objection
                .filter(failure -> !ServerRowError.isOne(failure, Duplicates.DUPLICATES_REJECT))
                .isEmpty();
        return answers;
    }

    /** Each is a row's place, a test or after those a key, and for a key the place of the first row with its value. */
    private List<int[]> guess(String stage) throws SQLException {
        List<String> parts = new ArrayList<>();
        for (Test test : tests) {
            parts.add("select " + BatchCopy.ORDINAL + ", " + parts.size() + ", 0 from " + stage + " f where "
                    + test.condition());
        }
        for (UniqueKey key : keys) {
            parts.add("select own, " + parts.size() + ", first from (select " + BatchCopy.ORDINAL + " as own, min("
                    + BatchCopy.ORDINAL + ") over (partition by " + Session.quoteAll(key.columns())
                    + ") as first from " + stage + " where not " + key.exemption() + ") ranked where own > first");
        }
        return session.listVerbatim(String.join(" union all ", parts) + " order by 2", row ->
                new int[] {row.getInt(1), row.getInt(2), row.getInt(3)});
    }

    /** Each is a state, a row's place, a space and a constraint. */
    private List<String> tryEach(String stage) throws SQLException {
        String values = whole.names().stream()
                .map(name -> "\"paraload row\"." + Session.quote(name))
                .collect(joining(", "));
        session.run(deferred.statement() + "; do "
                + session.literal(TRIAL.formatted(
                        stage, partition.name(), Session.quoteAll(whole.names()), values, BatchCopy.ORDINAL)));
        return session.list("select unnest(current_setting('paraload.objections')::text[])", row -> row.getString(1));
    }
}
