package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Wording;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.Suggestions;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.internal.Internal;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes the locks under which a command works on a table that pddef made. They last as long as the dictionary's session. */
public record TableAccess(Dictionary dictionary) {
    /** Keeps its definition as it is. */
    public StoredTable share(TableName name) throws LoadFailure, SQLException {
        if (!dictionary.locks().tryShareTable(name)) {
            throw new LoadFailure(
                    Reason.LOCKED, "the table " + name + " is locked by pddef; try again when that has ended");
        }
        Optional<StoredTable> found = dictionary.findTable(name);
        if (found.isEmpty()) {
            List<String> similar =
                    dictionary.namesLike(name).stream().map(TableName::toString).toList();
            throw new LoadFailure(
                    Reason.TABLE,
                    "there is no table " + name + "; "
                            + Suggestions.orElse(
                                    name.name(),
                                    similar,
                                    "define it with pddef, or adopt an existing one with pdmod --adopt"));
        }
        return found.get();
    }

    /** Locks that RDAREA of the table, or without one all of them, and returns their names. */
    public List<String> lock(StoredTable table, @Nullable String only) throws LoadFailure, SQLException {
        return lock(table, only, true);
    }

    /** As the other. Without {@code changes}, an RDAREA that is held for a backup will do. */
    public List<String> lock(StoredTable table, @Nullable String only, boolean changes)
            throws LoadFailure, SQLException {
        List<String> all = table.definition().rdareas();
        if (only != null && !all.contains(only)) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "the table " + table.definition().name() + " has no RDAREA " + only + "; it has "
                            + String.join(", ", all.subList(0, Math.min(all.size(), 16))));
        }
        List<String> rdareas = only == null ? all : List.of(only);
        return requireUsable(rdareas, dictionary.locks().tryLockRdareas(rdareas), changes, Wording.HIRDB);
    }

    /** Keeps other loads off the table, but lets those of other tables share its RDAREAs. Returns their names. */
    @Internal
    public List<String> lockRows(StoredTable table) throws LoadFailure, SQLException {
        return lockRows(table, true);
    }

    /** As the other. Without {@code changes}, an RDAREA that is held for a backup will do. */
    @Internal
    public List<String> lockRows(StoredTable table, boolean changes) throws LoadFailure, SQLException {
        return lockRows(table, changes, Wording.HIRDB);
    }

    @Internal
    public List<String> lockRows(StoredTable table, boolean changes, Wording wording) throws LoadFailure, SQLException {
        TableName name = table.definition().name();
        if (!dictionary.locks().tryOwnRows(name)) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "the table " + name
                            + " is locked by another load; try again when that has ended. pdls -d load lists them");
        }
        List<String> rdareas = table.definition().rdareas();
        return requireUsable(rdareas, dictionary.locks().tryShareRdareas(rdareas), changes, wording);
    }

    private List<String> requireUsable(List<String> rdareas, Optional<String> busy, boolean changes, Wording wording)
            throws LoadFailure, SQLException {
        if (busy.isPresent()) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "the " + wording.area() + " " + busy.get()
                            + " is locked by another load or command; try again when that has ended. pdls -d load lists the loads");
        }
        Optional<String> obstacle = dictionary.rdareaStates().obstacle(rdareas, changes, wording.area());
        if (obstacle.isPresent()) {
            throw new LoadFailure(Reason.TABLE, obstacle.get());
        }
        return rdareas;
    }
}
