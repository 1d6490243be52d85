package io.paraload.dictionary.internal;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Member;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/** The relations on one back end that its workers may load for adopted tables. Each load brings its own table's up to date. */
public record AdoptedRelations(Connection backEnd) {
    private static final String CREATE = """
            do $$ begin
                perform pg_advisory_xact_lock(1346456643, 1);
                create table if not exists _paraload.adopted_relations (
                    table_id integer, schema text, name text, primary key (schema, name, table_id));
            end $$""";

    private static final String REPLACE = """
            with wanted as (select ?::integer as table_id, * from unnest(?::text[], ?::text[]) as given (schema, name)),
            old as (delete from _paraload.adopted_relations where table_id = ? and (schema, name) not in (select schema, name from wanted))
            insert into _paraload.adopted_relations select * from wanted on conflict do nothing""";

    public void replace(AdoptedTable table, List<Member> relations) throws SQLException {
        if (!exists()) {
            Sql.execute(backEnd, CREATE);
        }
        Sql.update(
                backEnd,
                REPLACE,
                table.id(),
                relations.stream().map(Member::schema).toArray(String[]::new),
                relations.stream().map(Member::name).toArray(String[]::new),
                table.id());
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
