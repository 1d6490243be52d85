package io.paraload.dictionary;

import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.internal.Internal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Reads the definitions of many objects, as of one moment, in a number of queries that does not grow with theirs. */
public final class Exporter {
    /**
     * One object.
     *
     * @param keeper who, beside the administrator, may export it
     * @param needs the tables and views that must be defined before it
     */
    public record Found(ExportedObject object, String keeper, boolean isView, List<TableName> needs) {}

    private static final String WANTED = "with wanted (owner, name) as (select * from unnest(?::text[], ?::text[])) ";

    private final Dictionary dictionary;
    private final String[] owners;
    private final String[] names;
    private final Map<TableName, Found> found = new HashMap<>();

    private Exporter(Dictionary dictionary, List<TableName> wanted) {
        this.dictionary = dictionary;
        this.owners = wanted.stream().map(TableName::owner).toArray(String[]::new);
        this.names = wanted.stream().map(TableName::name).toArray(String[]::new);
    }

    /** A name that is not defined is left out. */
    public static Map<TableName, Found> read(Dictionary dictionary, ExportedObject.Type type, List<TableName> wanted)
            throws SQLException {
        Exporter exporter = new Exporter(dictionary, wanted);
        // The dictionary may never have been analyzed, and a nested loop would then take time by the square.
        Sql.execute(
                dictionary.connection(),
                "begin isolation level repeatable read read only; set local enable_nestloop = off");
        if (type == ExportedObject.Type.TABLE) {
            exporter.readTables();
        } else {
            exporter.readRoutines(type);
        }
        Sql.execute(dictionary.connection(), "commit");
        return exporter.found;
    }

    /** The tables and views, as the caller's transaction sees them, each after those that it needs. */
    @Internal
    public static List<Found> readInOrder(Dictionary dictionary, List<TableName> wanted) throws SQLException {
        Exporter exporter = new Exporter(dictionary, wanted);
        exporter.readTables();
        return neededFirst(wanted.stream()
                .map(name -> Objects.requireNonNull(exporter.found.get(name)))
                .toList());
    }

    private void readTables() throws SQLException {
        define(ExportedObject.Type.TABLE, """
                select owner, name, owner, false, source from wanted join _paraload.tables using (owner, name)
                union all
                select owner, name, case owner when 'PUBLIC' then definer else owner end, true, source
                from wanted join _paraload.views using (owner, name)""");
        each("""
                select t.owner, t.name, i.source from wanted join _paraload.tables t using (owner, name)
                join _paraload.indexes i on i.table_id = t.id where i.name is not null order by i.id""", row -> of(row).object().statements().add(row.getString(3)));
        each(
                """
                select m.owner, m.name, m.column_name, m.text from wanted join _paraload.comments m using (owner, name)
                left join _paraload.tables t using (owner, name)
                left join _paraload.columns c on c.table_id = t.id and c.name = m.column_name
                order by c.position nulls first, m.column_name collate "C\"""",
                row -> of(row).object()
                        .statements()
                        .add(SqlText.comment(
                                new Statement.Comment(Sql.name(row), row.getString(3), row.getString(4)),
                                dictionary.encoding())));
        each("""
                select t.owner, t.name, r.owner, r.name from wanted join _paraload.tables t using (owner, name)
                join _paraload.foreign_keys k on k.table_id = t.id join _paraload.tables r on r.id = k.referred_id and r.id <> t.id
                union
                select v.owner, v.name, u.owner, u.name from wanted join _paraload.views v using (owner, name)
                join _paraload.view_uses u on u.view_id = v.id
                order by 3, 4""", row -> of(row).needs().add(new TableName(row.getString(3), row.getString(4))));
    }

    private void readRoutines(ExportedObject.Type type) throws SQLException {
        define(type, """
                select owner, name, case owner when 'PUBLIC' then definer else owner end, false, source
                from wanted join _paraload.routines using (owner, name) where kind = '%s' order by parameter_count""".formatted(type));
    }

    private void define(ExportedObject.Type type, String query) throws SQLException {
        each(query, row -> {
            TableName name = Sql.name(row);
            found.putIfAbsent(
                    name,
                    new Found(
                            new ExportedObject(type, name, new ArrayList<>()),
                            row.getString(3),
                            row.getBoolean(4),
                            new ArrayList<>()));
            return of(row).object().statements().add(row.getString(5));
        });
    }

    private void each(String query, Sql.RowMapper<Boolean> action) throws SQLException {
        Sql.query(dictionary.connection(), WANTED + query, action, owners, names);
    }

    private Found of(ResultSet row) throws SQLException {
        return Objects.requireNonNull(found.get(Sql.name(row)));
    }

    /** In the same order, except that each comes after those among them that it needs. */
    public static List<Found> neededFirst(List<Found> objects) {
        Map<TableName, Found> waiting = new HashMap<>();
        objects.forEach(object -> waiting.put(object.object().name(), object));
        List<Found> ordered = new ArrayList<>();
        // A stack of our own, since a chain of foreign keys can be thousands long.
        Deque<Found> path = new ArrayDeque<>();
        for (Found first : objects) {
            Optional.ofNullable(waiting.remove(first.object().name())).ifPresent(path::push);
            while (!path.isEmpty()) {
                Optional<TableName> needed = path.element().needs().stream()
                        .filter(waiting::containsKey)
                        .findFirst();
                if (needed.isPresent()) {
                    path.push(Objects.requireNonNull(waiting.remove(needed.get())));
                } else {
                    ordered.add(path.pop());
                }
            }
        }
        return ordered;
    }
}
