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

    @Internal
    public void create(Statement.CreateSequence sequence, String source) throws SQLException, SqlError {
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

    /** Has a sequence go on after that number, unless it is already there or cannot be. A rollback undoes it. */
    @Internal
    public boolean advance(TableName name, long lastUsed) throws SQLException {
        String sequence = PostgresText.name(name);
        String behind =
                "select 1 from pg_sequence, " + sequence + " place where seqrelid = place.tableoid and " + lastUsed
                        + " between seqmin and seqmax and case sign(seqincrement) * sign(" + lastUsed
                        + " - last_value::numeric) when 1 then not (seqcycle and is_called) when 0 then not is_called end";
        if (Sql.first(frontEnd, behind).isEmpty()) {
            return false;
        }
        // Keeps out those who take numbers, so the second look is final.
        Sql.exists(frontEnd, "select pg_advisory_xact_lock(?, 0)", Locks.SEQUENCES);
        if (Sql.first(frontEnd, behind).isEmpty()) {
            return false;
        }
        // RESTART gives it a new file, without which setval would outlive a rollback.
        Sql.execute(
                frontEnd,
                "alter sequence " + sequence + " restart; select setval(" + Sql.literal(sequence) + ", " + lastUsed
                        + ")");
        return true;
    }
}
