package io.paraload.coordinator.internal.backup;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Exporter;
import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.SystemRdareas;
import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the whole dictionary, in the caller's transaction. */
record CatalogReader(Dictionary dictionary) {
    private static final String RELATIONS =
            "(select owner, name, id, 0 as kind from _paraload.tables union all select owner, name, id, 1 from _paraload.views) r";

    /** The parameters are owners and names, as HiRDB and then as PostgreSQL spells them. */
    private static final String CLASSES = """
            unnest(?::text[], ?::text[], ?::text[], ?::text[]) as r (owner, name, nspname, relname)
            join pg_namespace n on n.nspname = r.nspname
            join pg_class c on c.relnamespace = n.oid and c.relname = r.relname
            """;

    Catalog read(Instant takenAt) throws SQLException {
        Connection frontEnd = dictionary.connection();
        // The dictionary may never have been analyzed, and a nested loop would then take time by the square.
        Sql.execute(frontEnd, "set local enable_nestloop = off");
        List<TableName> names =
                Sql.query(frontEnd, "select owner, name from " + RELATIONS + " order by kind, id", Sql::name);
        return new Catalog(
                UUID.randomUUID().toString(),
                takenAt,
                dictionary.encoding(),
                Sql.query(
                        frontEnd,
                        "select name, server, users from _paraload.rdareas order by id",
                        row -> new Catalog.Area(new Rdarea(row.getString(1), row.getString(2)), texts(row, 3))),
                new SystemRdareas(frontEnd)
                        .all().stream().map(system -> system.state().rdarea()).toList(),
                Sql.query(frontEnd, "select name from _paraload.schemas order by 1", row -> row.getString(1)),
                relations(names),
                routines(),
                sequences(),
                Sql.query(
                        frontEnd,
                        "select r.owner, r.name, coalesce(g.rolname, ''), privilege_type, is_grantable from " + CLASSES
                                + "cross join aclexplode(relacl) left join pg_roles g on g.oid = grantee where grantee <> relowner order by 1, 2, 3, 4",
                        row -> new Catalog.Grant(Sql.name(row), row.getString(3), row.getString(4), row.getBoolean(5)),
                        spellings(names)),
                Sql.query(
                        frontEnd,
                        """
                        select t.owner, t.name, j.name, lines, digest, proposed_by is not null
                        from _paraload.jobs j join _paraload.tables t on t.id = table_id""",
                        row -> new Catalog.Job(
                                Sql.name(row),
                                new Jobs.Point(row.getString(3), row.getLong(4), row.getString(5), row.getBoolean(6)))),
                users());
    }

    private List<Catalog.Relation> relations(List<TableName> names) throws SQLException {
        Connection frontEnd = dictionary.connection();
        Map<TableName, List<String>> rdareas = new HashMap<>();
        Sql.query(frontEnd, """
                select owner, name, array_agg(rdarea order by place) from _paraload.tables
                join _paraload.partitions on table_id = id and rdarea is not null group by 1, 2""", row -> Map.entry(Sql.name(row), texts(row, 3)))
                .forEach(table -> rdareas.put(table.getKey(), table.getValue()));
        Set<TableName> invoked = Set.copyOf(Sql.query(
                frontEnd,
                "select r.owner, r.name from " + CLASSES + "cross join pg_options_to_table(reloptions)"
                        + " where case option_name when 'security_invoker' then option_value::boolean end",
                Sql::name,
                spellings(names)));
        return Exporter.readInOrder(dictionary, names).stream()
                .map(found -> {
                    TableName name = found.object().name();
                    return new Catalog.Relation(
                            name,
                            found.keeper(),
                            found.object().statements(),
                            found.needs(),
                            rdareas.getOrDefault(name, List.of()),
                            invoked.contains(name));
                })
                .toList();
    }

    private static Object[] spellings(List<TableName> names) {
        return Stream.<Function<TableName, String>>of(
                        TableName::owner,
                        TableName::name,
                        name -> Names.toPostgres(name.owner()),
                        name -> Names.toPostgres(name.name()))
                .map(part -> names.stream().map(part).toArray(String[]::new))
                .toArray();
    }

    private List<Catalog.Routine> routines() throws SQLException {
        return Sql.query(
                dictionary.connection(),
                """
                select r.owner, r.name, parameter_count, definer, t.owner, t.name, r.source
                from _paraload.routines r left join _paraload.tables t on t.id = table_id order by r.created_at""",
                row -> new Catalog.Routine(
                        Sql.name(row),
                        row.getInt(3),
                        row.getString(4),
                        row.getString(5) == null
                                ? List.of()
                                : List.of(new TableName(row.getString(5), row.getString(6))),
                        row.getString(7)));
    }

    private List<Catalog.Sequence> sequences() throws SQLException {
        Connection frontEnd = dictionary.connection();
        List<Catalog.Sequence> sequences = new ArrayList<>();
        for (TableName name :
                Sql.query(frontEnd, "select owner, name from _paraload.sequences order by 1, 2", Sql::name)) {
            sequences.addAll(Sql.query(
                    frontEnd,
                    "select is_public, seqstart, seqincrement, seqmin, seqmax, seqcycle, source, last_value, is_called"
                            + " from _paraload.sequences, pg_sequence, " + PostgresText.name(name)
                            + " place where owner = ? and name = ? and seqrelid = place.tableoid",
                    row -> new Catalog.Sequence(
                            new Statement.CreateSequence(
                                    name,
                                    row.getBoolean(1),
                                    row.getLong(2),
                                    row.getLong(3),
                                    row.getLong(4),
                                    row.getLong(5),
                                    row.getBoolean(6)),
                            row.getString(7),
                            row.getLong(8),
                            row.getBoolean(9)),
                    name.owner(),
                    name.name()));
        }
        return sequences;
    }

    private List<Catalog.User> users() throws SQLException {
        Connection frontEnd = dictionary.connection();
        Map<String, String> verifiers = new HashMap<>();
        Sql.query(
                        frontEnd,
                        "select rolname, rolpassword from pg_authid where rolcanlogin and rolpassword is not null",
                        row -> Map.entry(row.getString(1), row.getString(2)))
                .forEach(role -> verifiers.put(role.getKey(), role.getValue()));
        return Sql.query(
                frontEnd,
                "select name, is_dba, has_schema from _paraload.users order by 1",
                row -> new Catalog.User(
                        row.getString(1),
                        row.getBoolean(2),
                        row.getBoolean(3),
                        verifiers.getOrDefault(Names.toPostgres(row.getString(1)), "")));
    }

    private static List<String> texts(ResultSet row, int column) throws SQLException {
        return List.of((String[]) row.getArray(column).getArray());
    }
}
