package io.paraload.worker.internal.direct;

import static java.util.stream.Collectors.joining;

import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.Obstacle;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * In a user's own database, as one large object for each transaction. Unlike a table, that needs no schema, outlasts a
 * crash, and is in no publication.
 *
 * <p>Its first line is {@code paraload files 1}, where 1 is the format's version, then the server's system identifier
 * and the transaction's id. Each further line has a tablespace, a filenode and a path. Its number lies in a range of
 * ours, far above those that the server hands out.
 */
public final class LargeObjectFileNotes implements FileNotes {
    private static final long FIRST_NUMBER = 4_220_000_000L;
    private static final long NUMBER_COUNT = 10_000_000;
    private static final String HEADER =
            "'paraload files 1 ' || (select system_identifier from pg_catalog.pg_control_system()) || ' '";

    private static final String ADD = """
            select pg_catalog.lo_from_bytea(?::oid, pg_catalog.convert_to(%s || ?, 'UTF8'))""".formatted(HEADER);

    /** pg_dump reads every large object, and {@code pg_read_all_data} does not cover them. An event trigger may object. */
    private static final String LET_DUMPS_READ = """
            ; do $$ begin
                if exists (select from pg_catalog.pg_auth_members where roleid = 'pg_read_all_data'::regrole) then
                    grant select on large object %d to pg_read_all_data;
                end if;
            exception when others then null;
            end $$""";

    /** Another user's could say anything. A dump may have brought one from another server, whose ids mean nothing here. */
    private static final String READ = """
            with own as materialized (
                select oid from pg_catalog.pg_largeobject_metadata
                where oid between '%d' and '%d' and pg_catalog.pg_get_userbyid(lomowner) = current_user),
            texts as materialized (select pg_catalog.encode(pg_catalog.lo_get(oid, 0, 16000000), 'escape') as note from own)
            select substr(note, length(%s) + 1) from texts where starts_with(note, %3$s)""".formatted(FIRST_NUMBER, FIRST_NUMBER + NUMBER_COUNT - 1, HEADER);

    private static final String HAS_ABORTED = """
            select from cast(? as xid8) id
            where case when id < pg_snapshot_xmax(pg_current_snapshot()) then pg_xact_status(id) = 'aborted' end""";

    private static final String MAY_KEEP = """
            select where has_function_privilege('lo_from_bytea(oid, bytea)', 'EXECUTE')
                     and has_function_privilege('lo_unlink(oid)', 'EXECUTE')
                     and has_function_privilege('lo_get(oid, bigint, integer)', 'EXECUTE')""";

    public static Optional<Obstacle> obstacle(Session session) throws SQLException {
        return session.finds(MAY_KEEP)
                ? Optional.empty()
                : Optional.of(new Obstacle(
                        "this user may not keep large objects, in which the written files are noted",
                        "grant it EXECUTE on lo_from_bytea, lo_get and lo_unlink"));
    }

    private static long numberOf(String xid) {
        return FIRST_NUMBER + Long.remainderUnsigned(Long.parseUnsignedLong(xid), NUMBER_COUNT);
    }

    @Override
    public void add(Session session, List<Entry> entries) throws SQLException {
        String xid = entries.get(0).xid();
        String lines = entries.stream()
                .map(entry -> "\n" + entry.tablespace() + " " + entry.filenode() + " " + entry.path())
                .collect(joining());
        session.change(ADD + LET_DUMPS_READ.formatted(numberOf(xid)), numberOf(xid), xid + lines);
    }

    @Override
    public void remove(Session session, String xid) throws SQLException {
        session.change(
                "select pg_catalog.lo_unlink(oid) from pg_catalog.pg_largeobject_metadata where oid = ?::oid",
                numberOf(xid));
    }

    @Override
    public List<Entry> ofAborted(Session session) throws SQLException {
        List<Entry> entries = new ArrayList<>();
        for (String note : session.list(READ, row -> row.getString(1))) {
            List<String> lines = note.lines().toList();
            if (!lines.isEmpty() && lines.get(0).matches("\\d{1,19}") && session.finds(HAS_ABORTED, lines.get(0))) {
                lines.stream()
                        .filter(line -> line.matches("\\d{1,10} \\d{1,10} \\S+"))
                        .map(line -> line.split(" ", -1))
                        .forEach(words -> entries.add(
                                new Entry(lines.get(0), Long.parseLong(words[0]), Long.parseLong(words[1]), words[2])));
            }
        }
        return entries;
    }
}
