package io.paraload.worker.store;

import static java.util.stream.Collectors.joining;

import io.paraload.protocol.message.Duplicates;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The statement that moves staged rows into a table under {@code --on-conflict}. */
final class Upsert {
    private static final String ALWAYS_GENERATED =
            "select attname::text from pg_attribute where attrelid = ? and attidentity = 'a'";

    private final Session session;
    private final String insert;
    private final String order;
    private final @Nullable UniqueKey key;
    private final String action;

    Upsert(Session session, Partition partition, List<String> names, Duplicates duplicates)
            throws SQLException, StoreException {
        this.session = session;
        String columns = Session.quoteAll(names);
        this.insert =
                "insert into " + partition.name() + " (" + columns + ") overriding system value select " + columns;
        this.order = " order by " + BatchCopy.ORDINAL;
        if (duplicates == Duplicates.DUPLICATES_SKIP) {
            this.key = null;
            this.action = " on conflict do nothing";
            return;
        }
        List<UniqueKey> keys = UniqueKey.within(session, partition, names);
        if (keys.isEmpty() || (keys.size() > 1 && !keys.get(0).primary())) {
            throw new StoreException(
                    "--on-conflict update needs the primary key among the file's columns, or else just one unique key; "
                            + partition.name() + " has " + keys.size() + " there");
        }
        UniqueKey chosen = keys.get(0);
        List<String> fixed = session.list(ALWAYS_GENERATED, row -> row.getString(1), partition.oid());
        String assignments = names.stream()
                .filter(name -> !chosen.columns().contains(name) && !fixed.contains(name))
                .map(Session::quote)
                .map(name -> name + " = excluded." + name)
                .collect(joining(", "));
        this.key = chosen;
        this.action = " on conflict (" + Session.quoteAll(chosen.columns()) + ") do "
                + (assignments.isEmpty() ? "nothing" : "update set " + assignments);
    }

    /** Returns how many rows count as loaded. A row that a later one replaces does, so that batches make no difference. */
    long run(String stage, long stagedCount) throws SQLException {
        if (key == null) {
            return session.listVerbatim(
                            "with stored as (" + insert + " from " + stage + order + action
                                    + " returning 1) select count(*) from stored",
                            row -> row.getLong(1))
                    .get(0);
        }
        // One statement may not change a row twice.
        session.run(insert + " from (select *, row_number() over (partition by " + Session.quoteAll(key.columns())
                + order + " desc) as \"paraload place\" from " + stage + ") ranked where \"paraload place\" = 1 or "
                + key.exemption() + order + action);
        return stagedCount;
    }
}
