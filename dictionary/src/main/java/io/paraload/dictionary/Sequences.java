package io.paraload.dictionary;

import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/** The sequences that CREATE SEQUENCE made, from which a load numbers rows. */
public final class Sequences {
    private final Connection frontEnd;

    Sequences(Connection frontEnd) {
        this.frontEnd = frontEnd;
    }

    void create(Statement.CreateSequence sequence, String source) throws SQLException, SqlError {
        TableName name = sequence.name();
        if (Sql.update(
                        frontEnd,
                        "insert into _paraload.sequences values (?, ?, ?, ?) on conflict do nothing",
                        name.owner(),
                        name.name(),
                        sequence.isPublic(),
                        source)
                == 0) {
            throw new SqlError(SqlError.Kind.ALREADY_DEFINED, "the sequence " + name + " is already defined");
        }
        Sql.execute(
                frontEnd,
                "create sequence " + PostgresText.name(name) + " increment " + sequence.increment() + " minvalue "
                        + sequence.min() + " maxvalue " + sequence.max() + " start " + sequence.start()
                        + (sequence.cycles() ? " cycle" : ""));
    }

    @Internal
    public void drop(TableName name) throws SQLException, SqlError {
        if (Sql.update(
                        frontEnd,
                        "delete from _paraload.sequences where owner = ? and name = ?",
                        name.owner(),
                        name.name())
                == 0) {
            throw new SqlError(SqlError.Kind.NOT_FOUND, "there is no sequence " + name);
        }
        Sql.execute(frontEnd, "drop sequence " + PostgresText.name(name));
    }

    /** Returns false if there is none of that name. */
    public boolean requireToUse(Account account, TableName name) throws SQLException {
        List<Boolean> found = Sql.query(
                frontEnd,
                "select is_public from _paraload.sequences where owner = ? and name = ?",
                row -> row.getBoolean(1),
                name.owner(),
                name.name());
        if (found.contains(false)) {
            account.requireToActAs(name.owner(), "use the sequence " + name + ", which is not FOR PUBLIC USAGE");
        }
        return !found.isEmpty();
    }

    /** The next numbers: that many, or as many as are left. With none left, the server refuses. */
    public List<Long> take(TableName name, int count) throws SQLException {
        String take = "select nextval(seqrelid) from pg_advisory_xact_lock(?, 0), pg_sequence, "
                + PostgresText.name(name) + """
                , generate_series(1, case when seqcycle then ? else greatest(1, least(?,
                    div(case when seqincrement > 0 then seqmax else seqmin end::numeric - last_value, seqincrement) + (not is_called)::int)) end::int) as place
                where seqrelid = ?::regclass order by place""";
        return Sql.query(frontEnd, take, row -> row.getLong(1), Locks.SEQUENCES, count, count, PostgresText.name(name));
    }

    /** Makes the numbers after {@code lastUsed} free again, unless someone has taken more since. */
    public void giveBack(TableName name, long lastUsed, long lastTaken) throws SQLException {
        Sql.execute(
                frontEnd,
                "select pg_advisory_xact_lock(" + Locks.SEQUENCES + ", 0); select setval("
                        + Sql.literal(PostgresText.name(name)) + ", " + lastUsed + ") from " + PostgresText.name(name)
                        + " where last_value = " + lastTaken);
    }
}
