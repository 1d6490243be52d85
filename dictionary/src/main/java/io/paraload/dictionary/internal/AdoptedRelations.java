package io.paraload.dictionary.internal;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Member;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * The relations on one back end that its workers may load for adopted tables. Each load writes its own table's anew, so
 * the list is unlogged, which also keeps it out of every publication.
 */
public record AdoptedRelations(Connection backEnd) {
    private static final String CREATE = """
            do $$ begin
                perform pg_advisory_xact_lock(1346456643, 1);
                create unlogged table if not exists _paraload.adopted_relations (table_id integer not null, schema text not null, name text not null);
            end $$""";

    private static final String REPLACE = """
            with old as (delete from _paraload.adopted_relations where table_id = ?)
            insert into _paraload.adopted_relations select ?, * from unnest(?::text[], ?::text[])""";

    public void replace(AdoptedTable table, List<Member> relations) throws SQLException {
        if (!exists()) {
            Sql.execute(backEnd, CREATE);
        }
        Sql.update(
                backEnd,
                REPLACE,
                table.id(),
                table.id(),
                relations.stream().map(Member::schema).toArray(String[]::new),
                relations.stream().map(Member::name).toArray(String[]::new));
    }

    public void remove(AdoptedTable table) throws SQLException {
        if (exists()) {
            replace(table, List.of());
        }
    }

    private boolean exists() throws SQLException {
        return Sql.exists(backEnd, "select where to_regclass('_paraload.adopted_relations') is not null");
    }
}
