package io.paraload.worker.internal.transaction;

import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.TargetRelation;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a task changes of its partitions before the rows: their indexes, and for its own duration their fill factors. */
final class StorageAdjustments {
    static final StorageAdjustments NONE = new StorageAdjustments(List.of());

    private static final String INDEXES = """
            select indexrelid::regclass::text, indisunique or indisexclusion,
                (select option_value from pg_options_to_table(reloptions) where option_name = 'fillfactor')
            from pg_index join pg_class c on c.oid = indexrelid where indrelid = ?::regclass order by indexrelid""";

    private record Index(
            String name, boolean enforces, @Nullable String fillFactor) {}

    private final List<String> undoing;

    private StorageAdjustments(List<String> undoing) {
        this.undoing = undoing;
    }

    /** The partitions are locked. */
    static StorageAdjustments make(Session session, Task task, List<String> partitions) throws SQLException {
        List<String> undoing = new ArrayList<>();
        for (String partition : partitions) {
            if (task.getFillFactor() > 0) {
                undoing.add("alter table " + partition + " set (fillfactor = "
                        + TargetRelation.describe(session, partition).fillFactor() + ")");
                session.run("alter table " + partition + " set (fillfactor = " + task.getFillFactor() + ")");
            }
            List<Index> indexes = task.getDefersIndexes() || task.getIndexFillFactor() > 0
                    ? session.list(
                            INDEXES, row -> new Index(row.getString(1), row.getBoolean(2), row.getString(3)), partition)
                    : List.of();
            for (Index index : indexes) {
                if (task.getDefersIndexes() && !index.enforces()) {
                    session.run("drop index " + index.name());
                } else if (task.getIndexFillFactor() > 0) {
                    undoing.add("alter index " + index.name()
                            + (index.fillFactor() == null
                                    ? " reset (fillfactor)"
                                    : " set (fillfactor = " + index.fillFactor() + ")"));
                    session.run(
                            "alter index " + index.name() + " set (fillfactor = " + task.getIndexFillFactor() + ")");
                }
            }
        }
        return new StorageAdjustments(undoing);
    }

    void undo(Session session) throws SQLException {
        for (String statement : undoing) {
            session.run(statement);
        }
    }
}
