package io.paraload.dictionary.catalog;

import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;

/**
 * One of the tables that a user's own database has in the schema {@code _paraload}.
 *
 * <p>A publication of all tables would send it to subscribers that lack it, which stops them. Only an unlogged table is
 * left out, and a crash empties that. So a trigger copies each row, in the same transaction, to a large object, which
 * is logged but never published, and rows that are missing are restored from there.
 *
 * <p>An object holds {@code paraload 1 }, where 1 is the format's version, and the row as JSON. Its number lies in a
 * range of ours, far above those that the server hands out, and is odd for a receipt.
 */
enum RecordTable {
    /** A back end of a cluster has the same table. */
    RECEIPTS("receipts", 1, """
            load_id uuid not null, rdarea text not null, attempt integer not null, row_count bigint not null,
            written_at timestamptz not null default now(), primary key (load_id, rdarea)"""),
    LOADS("table_loads", 0, """
            number integer generated always as identity primary key, format_version integer not null,
            id uuid not null, origin uuid not null, table_oid oid not null, options text not null, file_sizes text not null,
            arrangement text not null, state text not null, input_digest text not null default '', error text not null default '',
            started_at timestamptz not null default now()""");

    private static final String IN_RANGE =
            "m.oid between '4200000000' and '4219999999' and pg_get_userbyid(lomowner) = current_user";
    private static final String HAS_HEADER = "lo_get(m.oid, 0, 11) = 'paraload 1 '";

    /**
     * pg_dump reads every large object, and {@code pg_read_all_data} does not cover them. A GRANT fires event triggers,
     * so where there are any it waits for that role to have a member, and one that objects does not fail the load.
     */
    private static final String LET_DUMPS_READ = """
            if exists (select from pg_auth_members where roleid = 'pg_read_all_data'::regrole)
               or not exists (select from pg_event_trigger where evtenabled <> 'D' and evtevent ^@ 'ddl') then
                begin
                    execute 'grant select on large object ' || %s || ' to pg_read_all_data';
                exception when others then null;
                end;
            end if;""";

    /** With its owner's rights, so that every user who may write the table can, and all objects have one owner. */
    private static final String BACK_UP = """
            create or replace function _paraload.back_up() returns trigger
            language plpgsql security definer set search_path = pg_catalog, pg_temp as $f$
            begin
                if tg_op = 'INSERT' and new.backup is not null then return new; end if;
                perform lo_unlink(m.oid) from pg_largeobject_metadata m
                where m.oid = old.backup and case when %s then %s end;
                if tg_op = 'DELETE' then return old; end if;
                loop
                    new.backup = nextval('_paraload.backup_numbers') + (tg_table_name = 'receipts')::integer;
                    exit when not exists (select from pg_largeobject_metadata m where m.oid = new.backup);
                end loop;
                perform lo_from_bytea(new.backup, convert_to('paraload 1 ' || to_jsonb(new)::text, 'UTF8'));
                %s
                return new;
            end $f$;""".formatted(IN_RANGE, HAS_HEADER, LET_DUMPS_READ.formatted("new.backup"));

    private static final String FUNCTIONS = BACK_UP + """
            create sequence _paraload.backup_numbers minvalue 4200000000 maxvalue 4219999998 increment 2 cycle;
            create function _paraload.restore(parity integer) returns void
            language plpgsql security definer set search_path = pg_catalog, pg_temp as $f$
            begin
                execute format($q$
                    with missing as materialized (
                        select m.oid from pg_largeobject_metadata m
                        where %1$s and mod(m.oid::bigint, 2) = $1 and not exists (select from _paraload.%%1$I where backup = m.oid)),
                    ours as materialized (select m.oid from missing m where %2$s)
                    insert into _paraload.%%1$I overriding system value
                    select kept.* from ours, jsonb_populate_record(null::_paraload.%%1$I, convert_from(lo_get(ours.oid, 11, 2000000), 'UTF8')::jsonb) kept
                    on conflict do nothing$q$, case parity when 1 then 'receipts' else 'table_loads' end) using parity;
            end $f$;""".formatted(IN_RANGE, HAS_HEADER);

    /** For the function and the objects of an earlier release, and for objects that were made while a GRANT had to wait. */
    private static final String OPEN_TO_DUMPS =
            """
            do $d$ declare object oid; begin
                perform set_config('lock_timeout', '2s', true), pg_advisory_xact_lock(1346456643, 0);
                if (select strpos(prosrc, 'pg_read_all_data') = 0 from pg_proc where oid = '_paraload.back_up()'::regprocedure) then %s end if;
                for object in select m.oid from pg_largeobject_metadata m where lomacl is null and case when %s then %s end limit 2000
                loop %s end loop;
            exception when others then null;
            end $d$""".formatted(BACK_UP, IN_RANGE, HAS_HEADER, LET_DUMPS_READ.formatted("object"));

    /** In one transaction, so that no subscriber hears of the table in between. */
    private static final String SET_UP = """
            do $d$ begin
                perform set_config('lock_timeout', '2s', true), pg_advisory_xact_lock(1346456643, 0);
                create table if not exists %1$s (%2$s);
                if exists (select from pg_attribute where attrelid = '%1$s'::regclass and attname = 'backup') then return; end if;
                if to_regclass('_paraload.backup_numbers') is null then %3$s end if;
                alter table %1$s set unlogged;
                alter table %1$s add backup oid;
                %4$s
                create trigger back_up before insert or update or delete on %1$s for each row execute function _paraload.back_up();
                alter table %1$s enable always trigger back_up;
                update %1$s set backup = null;
            end $d$""";

    /** It must outlast a crash. SET LOGGED alone leaves it believing that its next 32 numbers are in the log. */
    private static final String LOG_IDENTITY = """
            execute format('alter sequence %s set logged', pg_get_serial_sequence('_paraload.table_loads', 'number'));
            perform setval(id, pg_sequence_last_value(id)) from pg_get_serial_sequence('_paraload.table_loads', 'number') id;""";

    private static final String STATE = """
            select c.oid is not null, exists (select from pg_attribute where attrelid = c.oid and attname = 'backup'),
                   ? and to_regclass('_paraload.fences') is not null,
                   coalesce(pg_has_role(relowner, 'USAGE'), true) and has_function_privilege('lo_from_bytea(oid, bytea)', 'EXECUTE')
                   and has_function_privilege('lo_unlink(oid)', 'EXECUTE') and has_function_privilege('lo_get(oid, bigint, integer)', 'EXECUTE'),
                   exists (select from pg_largeobject_metadata m where lomacl is null and %s)
            from to_regclass(?) as wanted left join pg_class c on c.oid = wanted""".formatted(IN_RANGE);

    private static final String PUBLISHED = """
            select quote_ident(pubname) from pg_publication p
            where puballtables or exists (select from pg_publication_namespace
                                          where pnpubid = p.oid and pnnspid = '_paraload'::regnamespace)""";

    /** Removing an object takes a lock, and the server has room for only so many. */
    private static final int REMOVED_AT_ONCE = 500;

    private record State(boolean exists, boolean backedUp, boolean ofCluster, boolean maySetUp, boolean hidden) {}

    private final String name;
    private final int parity;
    private final String columns;

    RecordTable(String name, int parity, String columns) {
        this.name = "_paraload." + name;
        this.parity = parity;
        this.columns = columns;
    }

    /** Creates the table, or upgrades it, or restores its rows. Says why it must not be written, if it must not. */
    Optional<String> prepare(Connection connection) throws SQLException {
        Sql.RowMapper<State> mapper = row -> new State(
                row.getBoolean(1), row.getBoolean(2), row.getBoolean(3), row.getBoolean(4), row.getBoolean(5));
        State state =
                Sql.query(connection, STATE, mapper, this == RECEIPTS, name).get(0);
        if (state.backedUp()) {
            Sql.query(connection, "select _paraload.restore(?)", row -> true, parity);
            if (state.hidden() && this == LOADS) {
                Sql.execute(connection, OPEN_TO_DUMPS);
            }
        } else if (!state.ofCluster() && !(state.maySetUp() && setUp(connection, state))) {
            Optional<String> publication = Sql.query(connection, PUBLISHED, row -> row.getString(1)).stream()
                    .findFirst();
            if (publication.isPresent()) {
                return Optional.of(
                        "the publication " + publication.get() + " would send " + name
                                + " to its subscribers; a load by the owner of that table, who may create large objects, changes that");
            }
            if (!state.exists()) {
                TableLoads.create(connection, "create table if not exists " + name + " (" + columns + ")");
            }
        }
        String mayWrite =
                "select bool_and(has_table_privilege(?, needed)) from unnest('{select,insert,update,delete}'::text[]) needed";
        return Sql.query(connection, mayWrite, row -> row.getBoolean(1), name).get(0)
                ? Optional.empty()
                : Optional.of("this user may not write to " + name);
    }

    /** Returns false if the server refuses, as it does while the table is in use or published by name. */
    private boolean setUp(Connection connection, State state) throws SQLException {
        try {
            if (!state.exists()) {
                removeOldBackups(connection);
            }
            Sql.execute(connection, SET_UP.formatted(name, columns, FUNCTIONS, this == LOADS ? LOG_IDENTITY : ""));
            return true;
        } catch (SQLException failure) {
            if (TableLoads.isLost(failure)) {
                throw failure;
            }
            return false;
        }
    }

    /** Dropping the table leaves them, and they must not come back as rows of the new one. */
    private void removeOldBackups(Connection connection) throws SQLException {
        String remove = "select lo_unlink(m.oid) from pg_largeobject_metadata m where " + IN_RANGE + " and case when "
                + IN_RANGE + " and mod(m.oid::bigint, 2) = ? then " + HAS_HEADER
                + " end and to_regclass(?) is null limit ?";
        int removed;
        do {
            removed = Sql.query(connection, remove, row -> true, parity, name, REMOVED_AT_ONCE)
                    .size();
        } while (removed == REMOVED_AT_ONCE);
    }
}
