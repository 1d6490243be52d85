package io.paraload.dictionary;

import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** Looks up the records of loads, and forgets old ones. */
public final class LoadHistory {
    private static final int FORGOTTEN_AT_ONCE = 500;

    private final Connection connection;

    LoadHistory(Connection connection) {
        this.connection = connection;
    }

    public Optional<LoadRecord> find(String loadId) throws SQLException {
        return select("id = ?::uuid", loadId).stream().findFirst();
    }

    public Optional<LoadRecord> find(int number) throws SQLException {
        return select("number = ?", number).stream().findFirst();
    }

    /** Those that have not ended, and the last so many of the rest. Oldest first, as are the other lists. */
    public List<LoadRecord> recent(int endedCount) throws SQLException {
        return select("""
                ended_at is null or number in
                    (select number from _paraload.loads where ended_at is not null order by number desc limit ?)""", endedCount);
    }

    public List<LoadRecord> ofTable(TableName table) throws SQLException {
        return select("owner = ? and table_name = ?", table.owner(), table.name());
    }

    List<LoadRecord> select(String condition, Object... parameters) throws SQLException {
        String query = "select " + LoadRecord.COLUMNS + " from _paraload.loads where " + condition + " order by number";
        return Sql.query(connection, query, LoadRecord::read, parameters);
    }

    /**
     * Marks some of the loads before the last so many as not to be resumed, so that their receipts can go, and returns
     * them. Records of version 1 stay: they were written with no such limit, and do not grow.
     */
    public List<LoadRecord> retire(int keptCount) throws SQLException {
        List<LoadRecord> old = select("""
                number in (select number from _paraload.loads
                           where ended_at is not null and user_name is not null and number <
                               (select number from _paraload.loads order by number desc offset ? limit 1)
                           order by number limit ?)""", keptCount - 1, FORGOTTEN_AT_ONCE);
        if (!old.isEmpty()) {
            Sql.update(connection, "update _paraload.loads set options = null where id = any (?::uuid[])", (Object)
                    idsOf(old));
        }
        return old;
    }

    public void forget(List<LoadRecord> retired) throws SQLException {
        Sql.update(connection, "delete from _paraload.loads where id = any (?::uuid[])", (Object) idsOf(retired));
    }

    private static String[] idsOf(List<LoadRecord> loads) {
        return loads.stream().map(LoadRecord::id).toArray(String[]::new);
    }
}
