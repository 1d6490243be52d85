package io.paraload.coordinator.internal.database;

import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.format.ColumnType;
import io.paraload.protocol.message.OwnTable;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * The sequence behind a serial or identity column whose values come from the file. It is moved past them, on its own
 * stride, and never back, though applications draw from it meanwhile.
 *
 * @param name quoted, for SQL
 */
record ColumnSequence(String column, String name, long increment, long min, long max, boolean mayRead, boolean owned) {
    /** So many calls of nextval take no time to speak of. */
    private static final long FEW_STEPS = 100_000;

    /** Nobody draws so many between two steps of one statement. */
    private static final long MANY_STEPS = 2_000_000;

    /** A partition may have no trace of its table's identity, or of its default. */
    private static final String READ = """
            select distinct on (attname) attname, seqrelid::regclass::text, seqincrement, seqmin, seqmax,
                has_sequence_privilege(seqrelid, 'SELECT') and has_schema_privilege(relnamespace, 'USAGE'), pg_has_role(relowner, 'USAGE')
            from (select ?::oid as member union select relid from pg_partition_ancestors(?::oid::regclass)) family
                join pg_attribute on attrelid = member and attname = any (?::name[]),
                lateral (
                    select objid from pg_depend
                    where classid = 'pg_class'::regclass and deptype = 'i'
                      and refclassid = 'pg_class'::regclass and refobjid = attrelid and refobjsubid = attnum
                    union all
                    select refobjid from pg_depend join (
                            select tableoid, oid, pg_get_expr(adbin, adrelid) from pg_attrdef where adrelid = attrelid and adnum = attnum
                            union all
                            select tableoid, oid, typdefault from pg_type where oid = atttypid and not atthasdef
                        ) defaults (class, object, expression) on classid = class and objid = object
                    where refclassid = 'pg_class'::regclass
                      and expression ~ '^\\(*nextval\\(''([^'']|'''')*''::regclass\\)(\\)::[a-z ]+)*$') drawn (id)
                join pg_sequence on seqrelid = id
                join pg_class s on s.oid = id
            order by attname, member <> ?::oid""";

    static List<ColumnSequence> readAll(Connection session, CatalogTable table, List<String> loaded)
            throws SQLException {
        String[] numbers = loaded.stream()
                .filter(column -> {
                    ColumnType type = table.column(column).type();
                    return type != null && type.kind().isSpelledAsNumber();
                })
                .toArray(String[]::new);
        Sql.RowMapper<ColumnSequence> mapper = row -> new ColumnSequence(
                row.getString(1),
                row.getString(2),
                row.getLong(3),
                row.getLong(4),
                row.getLong(5),
                row.getBoolean(6),
                row.getBoolean(7));
        long oid = table.root().oid();
        return Sql.query(session, READ, mapper, oid, oid, numbers, oid);
    }

    /** The values that it may yet give. */
    OwnTable.SequenceRange range(Connection session) throws SQLException {
        long last =
                mayRead ? number(session, "select last_value from " + name).longValueExact() : descends() ? max : min;
        return OwnTable.SequenceRange.newBuilder()
                .setColumn(column)
                .setLow(descends() ? min : last)
                .setHigh(descends() ? last : max)
                .setDescending(descends())
                .build();
    }

    private boolean descends() {
        return increment < 0;
    }

    /** Returns what to tell the user, if it could not be moved. */
    Optional<String> movePast(Connection session, LongStream values, String table) {
        try {
            for (long furthest :
                    (descends() ? values.min() : values.max()).stream().toArray()) {
                movePast(session, furthest);
            }
            return Optional.empty();
        } catch (SQLException failure) {
            return Optional.of(notMoved(" (" + Server.describe(failure) + ")", table));
        }
    }

    String notMoved(String why, String table) {
        String self = Sql.literal(name).substring(1);
        return "The sequence " + name + " was not moved past the loaded values" + why + "; to do so: select setval("
                + self
                + (descends() ? ", least(min(" : ", greatest(max(") + Sql.identifier(column) + "), nextval(" + self
                + "))) from " + table;
    }

    private void movePast(Connection session, long furthest) throws SQLException {
        String self = Sql.literal(name);
        BigInteger stride = BigInteger.valueOf(increment);
        BigInteger next = number(
                session,
                mayRead
                        ? "select last_value::numeric + case when is_called then " + increment + " else 0 end from "
                                + name
                        : "select coalesce(pg_sequence_last_value(" + self + "), nextval(" + self + "))::numeric + "
                                + increment);
        BigInteger distance = BigInteger.valueOf(furthest).subtract(next);
        if (distance.signum() == -stride.signum()) {
            return;
        }
        BigInteger strides = distance.divide(stride);
        BigInteger goal = next.add(strides.multiply(stride));
        long steps = strides.min(BigInteger.valueOf(MANY_STEPS)).longValueExact() + 1;
        String beyond = descends() ? " <= " : " >= ";
        String jump = "select setval(" + self + ", " + goal + ") where (pg_sequence_last_value(" + self + ")" + beyond
                + goal + ") is not true";
        if (steps > FEW_STEPS && owned && jumpAlone(session, jump)) {
            return;
        }
        // Only nextval is safe beside nextval: others may pass the goal between our look and a setval.
        Sql.execute(
                session,
                steps > MANY_STEPS
                        ? jump
                        : "select from generate_series(1, " + steps + ") step where nextval(" + self + ")" + beyond
                                + goal + " limit 1");
    }

    /** ALTER SEQUENCE shuts out nextval. It waits only briefly, since the applications then wait behind it. */
    private boolean jumpAlone(Connection session, String jump) throws SQLException {
        try {
            Sql.execute(
                    session,
                    "begin; set local lock_timeout = 200; alter sequence " + name + " increment " + increment + "; "
                            + jump + "; commit");
            return true;
        } catch (SQLException busy) {
            Sql.execute(session, "rollback");
            return false;
        }
    }

    private static BigInteger number(Connection session, String query) throws SQLException {
        try (Statement statement = session.createStatement()) {
            statement.setEscapeProcessing(false);
            ResultSet row = statement.executeQuery(query);
            row.next();
            return row.getBigDecimal(1).toBigIntegerExact();
        }
    }
}
