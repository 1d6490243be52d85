package io.paraload.worker.internal.transaction;

import static java.util.stream.Collectors.joining;

import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.ForeignKey;
import io.paraload.worker.internal.table.ReferringTableWatch;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Removes the rows that {@code -d} replaces, from tables that are locked. Afterwards the server shows that none is left,
 * and that no foreign key has changed another table; where it cannot show that, the load is refused.
 */
final class OldRowRemover {
    private static final String FACTS = TargetRelation.TREE + """
            select array_agg(member::bigint),
                   bool_or(exists (select from pg_trigger t join pg_constraint k on k.oid = tgconstraint
                                   where tgrelid = member and confrelid = member)),
                   bool_or(exists (select from pg_trigger where tgrelid = member and not tgisinternal
                                   and tgenabled <> 'D' and tgtype & (8 | 32) <> 0)),
                   bool_or(relkind = 'f'),
                   bool_and(not top or has_table_privilege(member, 'TRUNCATE')),
                   bool_and(not top or has_table_privilege(member, 'DELETE')),
                   bool_and(not top or has_any_column_privilege(member, 'SELECT') and not row_security_active(member))
            from tree join pg_class c on c.oid = member""";

    private static final String RULES = """
            select format('the rule %I on %s', rulename, ev_class::regclass) from pg_rewrite
            where ev_class = ?::oid and ev_type::text = ? and ev_enabled <> 'D'""";

    /** A foreign key that is not enforced; and from version 17, an index function that relies on the search path. */
    private static final Set<String> TRUNCATE_ONLY_STATES = Set.of("0A000", "42883", "42P01", "42704");

    /** @param members the tables, and their partitions at any depth */
    private record Facts(
            List<Long> members,
            boolean referenced,
            boolean hasTriggers,
            boolean hasForeignTables,
            boolean mayTruncate,
            boolean mayDelete,
            boolean mayRead) {}

    private final Session session;
    private final List<TargetRelation> tables;
    private final String option;
    private final boolean mayBlockReaders;
    private final Facts facts;
    private final Long[] members;
    private final Publications publications;

    OldRowRemover(Session session, Task task, List<TargetRelation> tables) throws SQLException {
        this.option = ReplaceOption.of(task);
        this.mayBlockReaders = !task.getKeepsReaders();
        this.session = session;
        this.tables = tables;
        Session.Reader<Facts> reader = row -> new Facts(
                List.of((Long[]) row.getArray(1).getArray()),
                row.getBoolean(2),
                row.getBoolean(3),
                row.getBoolean(4),
                row.getBoolean(5),
                row.getBoolean(6),
                row.getBoolean(7));
        this.facts = session.list(FACTS, reader, (Object)
                        tables.stream().map(TargetRelation::oid).toArray(Long[]::new))
                .get(0);
        this.members = facts.members().toArray(Long[]::new);
        this.publications = Publications.of(session, members);
    }

    /** Whether nobody could tell that tables without rows were truncated, as is done to gain speed. */
    boolean canTruncateUnnoticed() {
        return !facts.referenced() && publications.isEmpty();
    }

    /** Returns whether the tables were truncated. */
    boolean remove(DeferredChecks deferred) throws SQLException, IOException, StoreFailure {
        boolean truncated = mayBlockReaders
                && facts.mayTruncate()
                && !facts.referenced()
                && publications.withoutTruncate().isEmpty()
                && truncate();
        if (truncated) {
            deferred.runAndDeferAgain();
        } else {
            delete(deferred);
        }
        // TRUNCATE leaves nothing, unless a trigger puts rows back.
        if (facts.mayRead() ? (!truncated || facts.hasTriggers()) && !isEmpty() : !truncated && facts.hasTriggers()) {
            throw new StoreFailure(
                    facts.mayRead()
                            ? option + " cannot empty " + names()
                                    + ": rows are left, which a trigger has kept or put back"
                            : option + " needs SELECT on " + names() + ", to see that its triggers leave no row there");
        }
        return truncated;
    }

    private boolean truncate() throws SQLException, IOException {
        String truncate =
                "truncate " + tables.stream().map(TargetRelation::scope).collect(joining(", "));
        SQLException failure =
                session.attempt(() -> session.run(truncate), true).orElse(null);
        if (failure != null && !(facts.mayDelete() && TRUNCATE_ONLY_STATES.contains(failure.getSQLState()))) {
            throw failure;
        }
        return failure == null;
    }

    private void delete(DeferredChecks deferred) throws SQLException, IOException, StoreFailure {
        List<ForeignKey> keys = facts.referenced() ? ForeignKey.to(session, members) : List.of();
        List<ForeignKey> acting = keys.stream().filter(ForeignKey::actsOnDelete).toList();
        Optional<String> obstacle = obstacleToDelete(acting);
        if (obstacle.isPresent()) {
            if (facts.mayRead() && isEmpty()) {
                return;
            }
            throw new StoreFailure(option + " cannot empty " + names() + ": " + obstacle.get());
        }
        // Only for a quick answer: it sees no more than the user may.
        for (ForeignKey key : keys) {
            if (!deferred.postpones(key)) {
                key.refuseIfSeenInUse(session, members, option);
            }
        }
        ReferringTableWatch others = new ReferringTableWatch(session, acting, members);
        for (TargetRelation table : tables) {
            session.run("delete from " + table.scope());
        }
        deferred.runAndDeferAgain();
        Optional<String> changed = others.findChanged();
        if (changed.isPresent()) {
            throw new StoreFailure(option + " cannot delete the rows, since rows of " + changed.get()
                    + " still refer to them and would be changed; delete those first");
        }
    }

    private Optional<String> obstacleToDelete(List<ForeignKey> acting) throws SQLException {
        String byHand = "; empty the table yourself, and load without " + option;
        if (!mayBlockReaders && !facts.mayDelete()) {
            return Optional.of("it stays readable only if its rows are deleted, and this user lacks DELETE on it");
        }
        Optional<String> unpublished = publications.withoutDelete();
        if (unpublished.isPresent()) {
            return Optional.of("the subscribers of the publication " + unpublished.get()
                    + " would keep the old rows; have it publish delete and truncate" + byHand.replace("; ", ", or "));
        }
        if (facts.hasForeignTables()) {
            return Optional.of(
                    "it cannot be truncated here, and what a DELETE changes on another server cannot be seen" + byHand);
        }
        for (TargetRelation table : tables) {
            Optional<String> rule = rule(table.oid(), ForeignKey.DELETE_EVENT);
            if (rule.isPresent()) {
                return Optional.of(rule.get() + " would rewrite the DELETE" + byHand);
            }
        }
        for (ForeignKey key : acting) {
            Optional<String> rule = rule(key.referringOid(), key.eventOnDelete());
            if (rule.isPresent()) {
                return Optional.of(rule.get() + " would rewrite the action of a foreign key" + byHand);
            }
        }
        return ReferringTableWatch.obstacle(session, acting).map(cause -> cause + byHand);
    }

    private Optional<String> rule(long table, String event) throws SQLException {
        return session.list(RULES, row -> row.getString(1), table, event).stream()
                .findFirst();
    }

    private boolean isEmpty() throws SQLException {
        for (TargetRelation table : tables) {
            if (session.findsVerbatim("select from " + table.scope())) {
                return false;
            }
        }
        return true;
    }

    private String names() {
        return tables.stream().map(TargetRelation::name).collect(joining(", "));
    }
}
