package io.paraload.worker.internal.table;

import io.paraload.worker.internal.session.Session;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Runs the checks that would wait for the commit, when no row can be rejected any more. They stay deferred while a
 * statement runs, since the user's triggers may rely on that.
 */
public final class DeferredChecks {
    public static final String RUN = "set constraints all immediate";

    /** SET CONSTRAINTS has no way back to the modes as declared, except to name them. */
    private static final String DECLARED_MODES = """
            select 'set constraints all deferred'
                   || coalesce('; set constraints ' || string_agg(distinct format('%s.%I', connamespace::regnamespace, conname), ', ')
                               || ' immediate', '')
            from pg_constraint
            where condeferrable and not condeferred and has_schema_privilege(connamespace, 'USAGE')
              and not pg_is_other_temp_schema(connamespace)""";

    /**
     * The deferrable constraints on some tables, and whether each is another table's key that does nothing on a DELETE.
     * None if the user's triggers could write elsewhere, or if the server may skip a check.
     */
    private static final String ON_TABLES = TargetRelation.TREE + """
            , triggers as (select * from pg_trigger where tgrelid in (select member from tree))
            select distinct k.oid::bigint, format('%s.%I', connamespace::regnamespace, conname), condeferred,
                   contype = 'f' and confdeltype = 'a' and confrelid = tgrelid
                       and coalesce(pg_partition_root(conrelid), conrelid) <> coalesce(pg_partition_root(confrelid), confrelid),
                   has_schema_privilege(connamespace, 'USAGE')
            from triggers join pg_constraint k on k.oid = tgconstraint
            where condeferrable and current_setting('session_replication_role') <> 'replica'
              and not exists (select from triggers where not tgisinternal or tgenabled not in ('O', 'A'))""";

    private static final String DEFER_ALL = "set constraints all deferred";

    private record Constraint(long oid, String name, boolean initiallyDeferred, boolean canWait, boolean canBeNamed) {}

    private final Session session;
    private String statement = RUN;
    private Set<Long> postponed = Set.of();
    private @Nullable Boolean any;
    private @Nullable String declaredModes;
    private @Nullable String postponingModes;

    public DeferredChecks(Session session) {
        this.session = session;
    }

    /**
     * Lets the foreign keys that point at these tables wait for {@link #RUN}, where their definition allows it, so that
     * a row may be deleted if its key comes back. All else that is checked on these tables is checked as before.
     */
    public void postponeKeysTo(List<TargetRelation> tables) throws SQLException {
        Session.Reader<Constraint> reader = row -> new Constraint(
                row.getLong(1), row.getString(2), row.getBoolean(3), row.getBoolean(4), row.getBoolean(5));
        List<Constraint> all = session.list(ON_TABLES, reader, (Object)
                tables.stream().map(TargetRelation::oid).toArray(Long[]::new));
        postponed =
                all.stream().filter(Constraint::canWait).map(Constraint::oid).collect(Collectors.toSet());
        if (!postponed.isEmpty()) {
            List<Constraint> others = all.stream()
                    .filter(other -> !other.canWait() && other.canBeNamed())
                    .toList();
            String modes = deferAllBut(
                    others.stream().filter(other -> !other.initiallyDeferred()).toList());
            any = true;
            statement = deferAllBut(others);
            postponingModes = modes;
            session.run(modes);
        }
    }

    private static String deferAllBut(List<Constraint> immediate) {
        return immediate.isEmpty()
                ? DEFER_ALL
                : immediate.stream()
                        .map(Constraint::name)
                        .collect(Collectors.joining(", ", DEFER_ALL + "; set constraints ", " immediate"));
    }

    public boolean postpones(ForeignKey key) {
        return postponed.contains(key.oid());
    }

    /** Makes immediate all the checks that are not postponed. */
    public String statement() {
        return statement;
    }

    /** Throws what the commit would. Unless that is rolled back, {@link #deferAgain} must follow. */
    public void run() throws SQLException {
        if (areAny()) {
            session.run(statement);
        }
    }

    public void deferAgain() throws SQLException, IOException {
        String known = declaredModes;
        // Someone may have dropped one of those that are named.
        if (areAny()
                && (known == null
                        || session.attempt(() -> session.run(known), true).isPresent())) {
            session.run(readModes());
        }
    }

    private String readModes() throws SQLException {
        String read = postponingModes != null
                ? postponingModes
                : session.list(DECLARED_MODES, row -> row.getString(1)).get(0);
        declaredModes = read;
        return read;
    }

    /** Both steps as statements of PL/pgSQL, each with its semicolon. */
    public String asStatements() throws SQLException {
        return areAny() ? statement + "; " + readModes() + ";" : "";
    }

    public void runAndDeferAgain() throws SQLException, IOException {
        run();
        deferAgain();
    }

    /** In the whole database, since a trigger may write anywhere. */
    private boolean areAny() throws SQLException {
        if (any == null) {
            any = session.finds("select from pg_trigger where tginitdeferred limit 1");
        }
        return any;
    }
}
