package io.paraload.worker.internal.batch;

import static java.util.stream.Collectors.joining;

import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.ForeignKey;
import io.paraload.worker.internal.table.ReferringTableWatch;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.internal.table.UniqueKey;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Moves staged rows into a table under {@code --on-conflict}. The server sees every row, as if each came by itself. */
final class Upsert {
    private static final String ALWAYS_GENERATED =
            "select attname::text from pg_attribute where attrelid = ? and attidentity = 'a'";

    /** One statement may not change a row twice, so the rows go in steps. A step that is not to be kept is only tried. */
    private static final String STEPS = """
            #variable_conflict use_column
            declare "paraload step" record; "paraload count" bigint; "paraload total" bigint = 0;
                "paraload updated" bigint; "paraload all updated" bigint = 0;
            begin
                for "paraload step" in %1$s loop
                    if "paraload step".kept then
                        %2$s
                    else
                        begin
                            %2$s
                            raise sqlstate 'PL001';
                        exception when sqlstate 'PL001' then null;
                        end;
                    end if;
                    "paraload total" = "paraload total" + "paraload count";
                    "paraload all updated" = "paraload all updated" + "paraload updated";
                end loop;
                perform set_config('paraload.stored', "paraload total"::text, true),
                        set_config('paraload.updated', "paraload all updated"::text, true);
            end""";

    private static final String EACH_ROW = "select array[ctid] as places, true as kept from %s order by %s";

    /**
     * The first row of each key, then each second one and so on, and at the end each last one. Those in between are not
     * kept, since the server takes ever longer to find a row that one transaction has changed many times.
     */
    private static final String EACH_TURN = """
            select array_agg(place) as places, turn in (1, 2147483647) as kept
            from (select ctid as place,
                         case when %s or row_number() over same = 1 then 1
                              when lead(true) over same is null then 2147483647 else row_number() over same end as turn
                  from %s window same as (partition by %s order by %s)) turns
            group by turn order by turn""";

    private static final String CHANGED_TWICE = "21000";

    private final Session session;
    private final TargetRelation partition;
    private final DeferredChecks deferred;
    private final RowRules rules;
    private final String insert;
    private final String action;

    /** True of a row {@code f} that the statement returns, if it has updated that row. */
    private final String wasUpdated;

    private final @Nullable UniqueKey key;
    private final boolean changesRows;
    private @Nullable ReferringTableWatch others;

    /** Whether keys have proved equal that do not look so, as when a trigger changes them. */
    private boolean rowByRow;

    private long lastUpdatedCount;

    Upsert(Destination destination, TargetRelation partition, List<String> names, Task task, RowRules rules)
            throws SQLException, StoreFailure {
        this.session = destination.session();
        this.deferred = destination.deferred();
        this.partition = partition;
        this.rules = rules;
        if (rules.rewritesInserts()) {
            throw new StoreFailure("--on-conflict cannot be used, since a rule on INSERT to " + partition.name()
                    + " would change the statement; disable the rule for the load");
        }
        String columns = Session.quoteAll(names);
        this.insert =
                "insert into " + partition.name() + " as f (" + columns + ") overriding system value select " + columns;
        if (task.getDuplicates() == Duplicates.DUPLICATES_SKIP) {
            this.key = null;
            this.changesRows = false;
            this.action = " on conflict do nothing";
            this.wasUpdated = "false";
            return;
        }
        UniqueKey chosen = chooseKey(names, task);
        List<String> fixed = session.list(ALWAYS_GENERATED, row -> row.getString(1), partition.oid());
        String assignments = names.stream()
                .filter(name -> !chosen.columns().contains(name) && !fixed.contains(name))
                .map(Session::quote)
                .map(name -> name + " = excluded." + name)
                .collect(joining(", "));
        this.key = chosen;
        this.changesRows = !assignments.isEmpty();
        // An updated row still has the lock that ON CONFLICT took, in xmax. Failing that, each conflict notes its key,
        // which no row can then be inserted with. A look-up could be planned as a scan of the table for each row.
        boolean byXmax = canReturnXmax();
        String keyText = chosen.columns().stream()
                .map(name -> "f." + Session.quote(name))
                .collect(joining(", ", "row(", ")::text"));
        String noteKey = byXmax ? "" : " where set_config('paraload.conflict', " + keyText + ", true) is not null";
        this.wasUpdated = byXmax ? "f.xmax::text <> '0'" : "current_setting('paraload.conflict', true) = " + keyText;
        this.action = " on conflict (" + Session.quoteAll(chosen.columns()) + ") do "
                + (changesRows ? "update set " + assignments + noteKey : "nothing");
        if (changesRows) {
            watchReferringTables(chosen);
        }
    }

    /** A partitioned table cannot return a system column, and a user with rights to single columns may not read one. */
    private boolean canReturnXmax() throws SQLException {
        return partition.kind() == 'r'
                && session.finds("select where has_table_privilege(?::oid, 'SELECT')", partition.oid());
    }

    /** An update leaves the key as it is, but may change other columns that rows refer to. */
    private void watchReferringTables(UniqueKey chosen) throws SQLException, StoreFailure {
        Long[] own = session.list(TargetRelation.TREE + "select member from tree", row -> row.getLong(1), (Object)
                        new Long[] {partition.oid()})
                .toArray(Long[]::new);
        List<ForeignKey> acting = partition.kind() == 'r' && !partition.referenced()
                ? List.of()
                : ForeignKey.to(session, own).stream()
                        .filter(foreign -> !chosen.columns().containsAll(foreign.columnsActedOn()))
                        .toList();
        Optional<String> obstacle = ReferringTableWatch.obstacle(session, acting);
        if (obstacle.isPresent()) {
            throw new StoreFailure("--on-conflict update cannot be used: " + obstacle.get());
        }
        others = new ReferringTableWatch(session, acting, own);
    }

    void checkOtherTables() throws SQLException, StoreFailure {
        Optional<String> changed = others == null ? Optional.empty() : others.findChanged();
        if (changed.isPresent()) {
            throw new StoreFailure(
                    "--on-conflict update would change rows of " + changed.get()
                            + ", by the ON UPDATE action of its foreign key; change the values that they refer to yourself, and load again");
        }
    }

    /** A partition's own keys come after those of the table that the user named. */
    private UniqueKey chooseKey(List<String> names, Task task) throws SQLException, StoreFailure {
        List<UniqueKey> keys = UniqueKey.within(session, partition, names);
        if (!task.getOwnTable().getBounded() && keys.stream().anyMatch(UniqueKey::inherited)) {
            keys = keys.stream().filter(UniqueKey::inherited).toList();
        }
        if (keys.isEmpty() || (keys.size() > 1 && !keys.get(0).primary())) {
            throw new StoreFailure(
                    "--on-conflict update needs the primary key among the file's columns, or else just one unique key; "
                            + (keys.isEmpty()
                                    ? "the table has no such key, so add one with ALTER TABLE ... ADD PRIMARY KEY"
                                    : "the table has " + keys.size()
                                            + " such keys, so make one of them the primary key"));
        }
        return keys.get(0);
    }

    /** Returns how many rows count as loaded. A row that a later one replaces does, so that batches make no difference. */
    long run(String stage, long stagedCount) throws SQLException {
        if (key == null || !changesRows) {
            long count = session.count(statement(stage));
            // A row that is all key is loaded if it is there already.
            long loaded = key != null && !rules.hasTriggers() ? stagedCount : count;
            lastUpdatedCount = loaded - count;
            return loaded;
        }
        if (!rowByRow && !repeatsAKey(stage, key)) {
            return readCounts(counting(stage));
        }
        String steps = rules.keysStandAlone() && !rowByRow
                ? EACH_TURN.formatted(key.exemption(), stage, Session.quoteAll(key.columns()), BatchCopy.ORDINAL)
                : EACH_ROW.formatted(stage, BatchCopy.ORDINAL);
        String step = counting(stage + " where ctid = any (\"paraload step\".places)")
                + " into \"paraload count\", \"paraload updated\"; " + deferred.asStatements();
        session.run("do " + session.literal(STEPS.formatted(steps, step)));
        return readCounts(
                "select current_setting('paraload.stored')::bigint, current_setting('paraload.updated')::bigint");
    }

    private String statement(String source) {
        return insert + " from " + source + " order by " + BatchCopy.ORDINAL + action;
    }

    /** Returns the number of rows stored, and of those among them that were updated. */
    private String counting(String source) {
        return "with done (updated) as (" + statement(source) + " returning " + wasUpdated
                + ") select count(*), count(*) filter (where updated) from done";
    }

    private long readCounts(String query) throws SQLException {
        long[] counts = session.listVerbatim(query, row -> new long[] {row.getLong(1), row.getLong(2)})
                .get(0);
        lastUpdatedCount = counts[1];
        return counts[0];
    }

    /** Of the rows that the last {@link #run} counted, those whose key was there already, from this load or from before. */
    long lastUpdatedCount() {
        return lastUpdatedCount;
    }

    private boolean repeatsAKey(String stage, UniqueKey chosen) throws SQLException {
        return session.findsVerbatim("select from " + stage + " where not " + chosen.exemption() + " group by "
                + Session.quoteAll(chosen.columns()) + " having count(*) > 1");
    }

    /** Whether {@link #run} would not fail in that way again. */
    boolean learnsFrom(SQLException failure) {
        boolean learns = changesRows && !rowByRow && CHANGED_TWICE.equals(failure.getSQLState());
        rowByRow |= learns;
        return learns;
    }

    boolean changesRows() {
        return changesRows;
    }

    /** The places of the staged rows that would replace a row of this load. */
    List<Integer> findOverwriting(String stage) throws SQLException {
        return key == null
                ? List.of()
                : session.listVerbatim(
                        "select " + BatchCopy.ORDINAL + " from " + stage + " f where exists (select from "
                                + partition.scope() + " p where " + key.matches() + " and " + TargetRelation.OWN_ROW
                                + " offset 0)",
                        row -> row.getInt(1));
    }
}
