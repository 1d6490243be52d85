package io.paraload.api.internal;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.infer.InferredTable;
import io.paraload.coordinator.internal.sample.KeptHeadings;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.protocol.internal.SqlStates;
import io.paraload.protocol.message.StorePath;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A table that a load creates. It is loaded under a staging name, and gets its own only once the rows are committed, so
 * nobody finds it empty or incomplete. Closing it before that drops it. For one thread.
 */
public final class NewTable implements AutoCloseable {
    private static final String STAGING_PREFIX = "_paraload_new_";

    /** The first key of the advisory lock that shows a staging table to be in use. The second is the table. */
    private static final int LOCK_CLASS = 0x5041_4C4E;

    private static final Duration PATIENCE = Duration.ofSeconds(60);

    /** No comment and no string, so that what the server takes for one type is only that in a statement too. */
    private static final Pattern TYPE = Pattern.compile("(?:[\\p{L}\\p{N}_ .,()\\[\\]]|\"[^\"]++\")++");

    private static final String INVALID_PARAMETER = "22023";

    /** The last is what the slower of two simultaneous renamings gets. */
    private static final Set<String> NAME_TAKEN = Set.of("42P07", "42710", SqlStates.UNIQUE_VIOLATION);

    private final Connection session;
    private final String schema;
    private final String name;
    private final Consumer<Notice> notices;

    /** The name that the table has now, in quotes where it needs them; "" if there is none to drop. */
    private String current = "";

    private List<InferredTable.Column> createdColumns = List.of();

    private NewTable(Connection session, String schema, String name, Consumer<Notice> notices) {
        this.session = session;
        this.schema = schema;
        this.name = name;
        this.notices = notices;
    }

    /** Empty if there is a table of that name, which is written as in SQL. */
    public static Optional<NewTable> ifMissing(Database database, String written, Consumer<Notice> notices)
            throws SQLException, LoadFailure {
        Connection session = database.connect(PATIENCE);
        Optional<NewTable> table = Optional.empty();
        try {
            if (CatalogTable.find(session, written).isEmpty()) {
                Sql.execute(session, "set lock_timeout = '10s'");
                table = Optional.of(named(session, written, notices));
            }
            return table;
        } finally {
            if (table.isEmpty()) {
                Sessions.drop(session);
            }
        }
    }

    /** The right is checked now, since finding the types may take long. */
    private static NewTable named(Connection session, String written, Consumer<Notice> notices)
            throws SQLException, LoadFailure {
        List<String> parts = partsOf(session, written);
        if (parts.isEmpty() || parts.size() > 2) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "'" + written + "' is not a name of the form [SCHEMA.]TABLE;"
                            + " as in SQL, a name with a space or a hyphen needs double quotes");
        }
        String schema = parts.size() == 2
                ? parts.get(0)
                : Sql.first(session, "select quote_ident(unnest((current_schemas(false))[1:1]))")
                        .orElseThrow(() -> new LoadFailure(
                                Reason.TABLE, "the search path has no schema to create " + written + " in; name one"));
        if (!Sql.exists(session, "select where to_regnamespace(?) is not null", schema)) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "there is no schema " + schema
                            + ", and --create makes only the table; name another, or run CREATE SCHEMA " + schema);
        }
        if (Sql.exists(
                session,
                "select from pg_type where oid = to_regtype(?) and typrelid = 0 and typcategory <> 'A'",
                schema + "." + parts.get(parts.size() - 1))) {
            throw new LoadFailure(
                    Reason.TABLE, written + " is the name of a type, so no table can have it; choose another");
        }
        if (!Sql.exists(session, "select where has_schema_privilege(?::regnamespace::oid, 'CREATE')", schema)) {
            throw new LoadFailure(
                    Reason.RIGHTS,
                    "you may not create tables in the schema " + schema + "; name another, as in SCHEMA."
                            + parts.get(parts.size() - 1) + ", or ask for GRANT CREATE ON SCHEMA " + schema);
        }
        return new NewTable(session, schema, parts.get(parts.size() - 1), notices);
    }

    /** In quotes where they need them; none if it is no name. */
    private static List<String> partsOf(Connection session, String written) throws SQLException {
        try {
            return Sql.query(
                    session, "select quote_ident(unnest(parse_ident(?))::name)", row -> row.getString(1), written);
        } catch (SQLException failure) {
            if (!INVALID_PARAMETER.equals(failure.getSQLState())) {
                throw failure;
            }
            return List.of();
        }
    }

    /** The user knows a new table by the name that it will have. */
    public static String withoutStagingName(String message, String table) {
        return message.replaceAll("(\\S+\\.)?" + STAGING_PREFIX + "[0-9a-f]{16}", Matcher.quoteReplacement(table));
    }

    public String name() {
        return schema + "." + name;
    }

    /** The server says what a type is. */
    public void checkType(String type) throws SQLException, LoadFailure {
        String objection = "no such type exists";
        try {
            if (TYPE.matcher(type).matches() && Sql.exists(session, "select where to_regtype(?) is not null", type)) {
                return;
            }
        } catch (SQLException failure) {
            if (!String.valueOf(failure.getSQLState()).matches("42...|22...|3F000")) {
                throw failure;
            }
            objection = Server.describe(failure);
        }
        throw new LoadFailure(Reason.TABLE, "--type has '" + type + "', which is not the name of a type: " + objection);
    }

    /** The statement that would create it under its own name. */
    public String definition(List<InferredTable.Column> columns) throws SQLException {
        return Stream.concat(Stream.of(definition(name(), columns)), comments(name(), columns).stream())
                .collect(joining("\n"));
    }

    /** The statements that {@link KeptHeadings keep} the headings which the names do not tell apart. */
    private List<String> comments(String table, List<InferredTable.Column> columns) throws SQLException {
        List<String> statements = new ArrayList<>();
        for (InferredTable.Column column : InferredTable.withLikeHeadings(columns)) {
            statements.addAll(Sql.query(
                    session,
                    "select format('COMMENT ON COLUMN %s.%I IS %L;', ?::text, ?::text, ?::text)",
                    row -> row.getString(1),
                    table,
                    column.name(),
                    KeptHeadings.commentFor(column.heading())));
        }
        return statements;
    }

    private String definition(String table, List<InferredTable.Column> columns) throws SQLException {
        Object names = columns.stream().map(InferredTable.Column::name).toArray(String[]::new);
        List<String> lines = new ArrayList<>();
        for (String quoted :
                Sql.query(session, "select quote_ident(unnest(?::text[]))", row -> row.getString(1), names)) {
            lines.add("    " + quoted + " " + columns.get(lines.size()).type());
        }
        return lines.stream().collect(joining(",\n", "CREATE TABLE " + table + " (\n", "\n);"));
    }

    /** Returns the name under which to load it. */
    public String create(List<InferredTable.Column> columns) throws SQLException, LoadFailure {
        String staging = schema + "." + STAGING_PREFIX
                + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
        session.setAutoCommit(false);
        Sql.execute(session, definition(staging, columns));
        Sql.exists(session, "select pg_advisory_lock(?, ?::regclass::oid::int)", LOCK_CLASS, staging);
        // A subscriber would stop at rows for a table whose name it cannot know.
        boolean isPublished = Sql.exists(session, """
                select from pg_publication p where puballtables or exists (
                    select from pg_publication_namespace where pnpubid = p.oid and pnnspid = ?::regnamespace)""", schema);
        if (isPublished && !rename(staging)) {
            throw takenMeanwhile();
        }
        current = isPublished ? name() : staging;
        createdColumns = columns;
        session.setAutoCommit(true);
        return current;
    }

    /**
     * Chooses how the table is filled, once it has been created. COPY can freeze the rows only on one connection, which
     * truncates the table first. That takes the server less work, but several connections are faster, even on two cores.
     */
    public void chooseWriters(LoadSettings settings) {
        boolean freezes = !current.equals(name())
                && settings.path != StorePath.STORE_PATH_DIRECT
                && Objects.equals(settings.connections, 1);
        settings.isUnseen = !current.equals(name());
        settings.replace = freezes;
        settings.allowEmpty = freezes;
        settings.keepReaders = false;
    }

    /**
     * After the rows have been committed. False if another load has created the table in the meantime, and the rows have
     * been added to that, which takes {@code mayAppend}.
     */
    public boolean keep(boolean mayAppend) throws SQLException, LoadFailure {
        for (String comment : comments(current, createdColumns)) {
            Sql.execute(session, comment);
        }
        boolean isNew = current.equals(name()) || rename(current);
        if (!isNew) {
            append(mayAppend);
        }
        current = "";
        dropAbandoned();
        return isNew;
    }

    private boolean rename(String staging) throws SQLException {
        try {
            Sql.execute(session, "alter table " + staging + " rename to " + name);
            return true;
        } catch (SQLException failure) {
            if (!NAME_TAKEN.contains(String.valueOf(failure.getSQLState()))) {
                throw failure;
            }
            return false;
        }
    }

    /** Only into columns of the same types, since a cast could round a value. */
    private void append(boolean isAllowed) throws SQLException, LoadFailure {
        session.setAutoCommit(false);
        boolean fits = isAllowed && !Sql.exists(session, """
                select attname, atttypid, atttypmod from pg_attribute where attrelid = ?::regclass and attnum > 0 except
                select attname, atttypid, atttypmod from pg_attribute join pg_class c on c.oid = attrelid
                where attrelid = to_regclass(?) and relkind = 'r' and not relhastriggers and not relhasrules""", current, name());
        if (!fits) {
            throw takenMeanwhile();
        }
        String columns = String.join(
                ", ",
                Sql.query(
                        session,
                        "select quote_ident(attname) from pg_attribute where attrelid = ?::regclass and attnum > 0",
                        row -> row.getString(1),
                        current));
        try {
            Sql.execute(session, "insert into " + name() + " (" + columns + ") select " + columns + " from " + current);
            Sql.execute(session, "drop table " + current);
        } catch (SQLException refusal) {
            session.rollback();
            throw takenMeanwhile();
        }
        session.setAutoCommit(true);
        notices.accept(Notice.remark(
                "Another command has created " + name() + " in the meantime, so the rows were added to it."));
    }

    private LoadFailure takenMeanwhile() {
        return new LoadFailure(
                Reason.TABLE,
                "another command has created " + name()
                        + " in the meantime, so nothing was loaded; run this one again to load that table");
    }

    /** Those of commands that were killed. By now this load has settled any transaction that they had prepared. */
    private void dropAbandoned() {
        try {
            for (String abandoned : Sql.query(
                    session, """
                    with own as materialized (
                        select oid from pg_class where relname ~ ? and relkind = 'r' and relowner::regrole::text = quote_ident(current_user))
                    select oid::regclass::text from own where pg_try_advisory_lock(?, oid::int)""", row -> row.getString(1), "^" + STAGING_PREFIX + "[0-9a-f]{16}$", LOCK_CLASS)) {
                Sql.execute(session, "drop table if exists " + abandoned);
                notices.accept(Notice.remark("Dropped " + abandoned + ", which an interrupted load had left."));
            }
        } catch (SQLException failure) {
            notices.accept(Notice.warning(
                    "Cannot drop a table that an interrupted load has left: " + Server.describe(failure)));
        }
    }

    @Override
    public void close() {
        try {
            if (!current.isEmpty()) {
                drop();
            }
        } catch (SQLException failure) {
            notices.accept(Notice.warning(
                    "The table " + current + " may be left, and can be dropped: " + Server.describe(failure)));
        } finally {
            current = "";
            Sessions.drop(session);
        }
    }

    /** Under its own name, others may have written to it, and --resume can complete it. */
    private void drop() throws SQLException {
        session.setAutoCommit(false);
        Sql.execute(session, "set local row_security = off; lock table " + current);
        if (current.equals(name()) && Sql.exists(session, "select from " + current + " limit 1")) {
            notices.accept(Notice.warning("The table " + current + " is kept, because it has rows."));
        } else {
            Sql.execute(session, "drop table " + current);
        }
        session.commit();
    }
}
