package io.paraload.coordinator.internal.backup;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.sql.SQLException;
import java.util.List;

/**
 * What is backed up or restored.
 *
 * @param withDictionary whether the users and the definitions that belong to no table are too, as with HiRDB's system RDAREAs
 */
public record Scope(List<String> rdareas, boolean withDictionary) {
    List<Partition.Leaf> leavesOf(StoredTable table) {
        return table.definition().root().leaves().stream()
                .filter(leaf -> rdareas.contains(leaf.rdarea()))
                .toList();
    }

    boolean covers(StoredTable table) {
        return rdareas.containsAll(table.definition().rdareas());
    }

    /** The tables that have a partition here, oldest first. */
    List<TableName> tableNames(Dictionary dictionary) throws SQLException {
        return Sql.query(dictionary.connection(), """
                select owner, name from _paraload.tables
                where id in (select table_id from _paraload.partitions where rdarea = any (?)) order by id""", Sql::name, (Object) rdareas.toArray(String[]::new));
    }

    public static Scope union(List<Scope> scopes) {
        return new Scope(
                scopes.stream()
                        .flatMap(scope -> scope.rdareas().stream())
                        .distinct()
                        .toList(),
                scopes.stream().anyMatch(Scope::withDictionary));
    }
}
