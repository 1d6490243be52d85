package io.paraload.worker.internal.table;

import io.paraload.worker.internal.session.Session;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Tells whether the actions of foreign keys have changed rows outside a load's own tables. The server counts what each
 * transaction changes, whatever its user may see.
 */
public final class ReferringTableWatch {
    private static final String CHANGES = TargetRelation.TREE + """
            select member::regclass::text, pg_stat_get_xact_tuples_deleted(member) + pg_stat_get_xact_tuples_updated(member)
            from tree where member <> all (?::oid[])""";

    private final Session session;
    private final Long[] referring;
    private final Long[] own;
    private final Map<String, Long> before;

    /** Watches from now on. {@code own} has the load's tables and all of their partitions. */
    public ReferringTableWatch(Session session, List<ForeignKey> keys, Long[] own) throws SQLException {
        this.session = session;
        this.referring = keys.stream().map(ForeignKey::referringOid).toArray(Long[]::new);
        this.own = own;
        this.before = changes();
    }

    /** Why these keys cannot be watched, if they cannot. */
    public static Optional<String> obstacle(Session session, List<ForeignKey> keys) throws SQLException {
        return keys.isEmpty() || session.finds("select where current_setting('track_counts')::boolean")
                ? Optional.empty()
                : Optional.of("with track_counts off, the server cannot show that the foreign key \""
                        + keys.get(0).name() + "\" leaves other tables alone");
    }

    /** A change that was rolled back counts too. */
    public Optional<String> findChanged() throws SQLException {
        return changes().entrySet().stream()
                .filter(now -> !now.getValue().equals(before.get(now.getKey())))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private Map<String, Long> changes() throws SQLException {
        return referring.length == 0
                ? Map.of()
                : session.list(CHANGES, row -> Map.entry(row.getString(1), row.getLong(2)), referring, own).stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (one, same) -> one));
    }
}
