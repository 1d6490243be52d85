package io.paraload.dictionary.catalog;

import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the tables behind {@code postgres_fdw} partitions. Not for several threads. */
public final class ForeignLeaves implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    /** Those of a server's options that say where it is; the rest tune postgres_fdw, or name files on the other host. */
    private static final Set<String> PLACE_OPTIONS = Set.of(
            "host",
            "hostaddr",
            "port",
            "dbname",
            "user",
            "password",
            "sslmode",
            "channel_binding",
            "require_auth",
            "options",
            "connect_timeout");

    private static final String READ = """
            select srvname, fdwname = 'postgres_fdw' and not exists (
                    select from pg_attribute, pg_options_to_table(attfdwoptions)
                    where attrelid = ftrelid and option_name = 'column_name' and option_value <> attname),
                array['user=' || current_user] || srvoptions || ftoptions || (
                    select umoptions from pg_user_mappings where srvid = s.oid and usename in (current_user, 'public') order by umuser desc limit 1)
            from pg_foreign_table join pg_foreign_server s on s.oid = ftserver join pg_foreign_data_wrapper w on w.oid = srvfdw
            where ftrelid = ?""";

    /** A table on another server, and the way there. */
    public record Remote(String server, Database database, int freeConnections, CatalogTable table) {}

    private record Described(String server, boolean plain, Map<String, String> options) {}

    private final Connection local;
    private final Map<String, Connection> connections = new HashMap<>();
    private final Map<String, SQLException> failures = new HashMap<>();

    public ForeignLeaves(Connection local) {
        this.local = local;
    }

    /** The exception says why the table cannot be reached from here. */
    public Remote resolve(Member leaf) throws SQLException {
        Described described = describe(local, leaf.oid());
        Map<String, String> options = described.options();
        if (!described.plain() || options.getOrDefault("updatable", "true").matches("(?i)f.*|n.*|off|0")) {
            throw new SQLException("it is not a writable postgres_fdw table with the columns' own names");
        }
        Database database = databaseOf(described);
        Connection remote = connect(described.server(), database, leaf);
        String name = Sql.identifier(options.getOrDefault("schema_name", leaf.schema())) + "."
                + Sql.identifier(options.getOrDefault("table_name", leaf.name()));
        long oid =
                CatalogTable.find(remote, name).orElseThrow(() -> new SQLException(database + " has no table " + name));
        return new Remote(described.server(), database, Sessions.freeCount(remote), CatalogTable.read(remote, oid));
    }

    /** The session through which it was resolved. It is closed with this object. */
    public Connection sessionOn(Remote remote) {
        return Objects.requireNonNull(connections.get(remote.server()));
    }

    /** Where the table's postgres_fdw partitions point, as far as that can be followed from here. Takes no lock. */
    public static List<Database> databasesOf(Connection connection, long table) throws SQLException {
        String oneOfEach = Member.TREE + """
                select min(ftrelid::bigint) from tree join pg_foreign_table on ftrelid = member
                    join pg_foreign_server s on s.oid = ftserver join pg_foreign_data_wrapper w on w.oid = srvfdw
                where fdwname = 'postgres_fdw' and parent <> 0 group by ftserver""";
        List<Database> databases = new ArrayList<>();
        for (long leaf : Sql.query(connection, oneOfEach, row -> row.getLong(1), table)) {
            Described described = describe(connection, leaf);
            try {
                databases.add(databaseOf(described));
            } catch (SQLException unsupported) {
                // Such a partition is loaded through its foreign table.
            }
        }
        return databases;
    }

    private static Described describe(Connection connection, long leaf) throws SQLException {
        Sql.RowMapper<Described> mapper = row -> new Described(
                row.getString(1),
                row.getBoolean(2),
                Stream.of((String[]) row.getArray(3).getArray())
                        .map(option -> option.split("=", 2))
                        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (earlier, later) -> later)));
        return Sql.query(connection, READ, mapper, leaf).get(0);
    }

    private static Database databaseOf(Described described) throws SQLException {
        Map<String, String> place = new HashMap<>(described.options());
        place.keySet().retainAll(PLACE_OPTIONS);
        try {
            return Database.ofOptions(place);
        } catch (IllegalArgumentException unsupported) {
            throw new SQLException(unsupported.getMessage(), unsupported);
        }
    }

    /** A name such as localhost may mean another server here than there, so we look for postgres_fdw's own session. */
    private Connection connect(String server, Database database, Member leaf) throws SQLException {
        SQLException known = failures.get(server);
        if (known != null) {
            throw known;
        }
        Connection remote = connections.get(server);
        if (remote != null) {
            return remote;
        }
        try {
            String mark = "paraload " + UUID.randomUUID();
            Sql.execute(
                    local,
                    "set postgres_fdw.application_name = " + Sql.literal(mark) + "; select from "
                            + Sql.identifier(leaf.schema()) + "." + Sql.identifier(leaf.name()) + " limit 0");
            remote = database.connect(PATIENCE);
            connections.put(server, remote);
            Sql.execute(remote, "set lock_timeout = '3s'");
            if (Sql.query(
                            remote,
                            "select from pg_stat_activity where application_name = ? and datname = current_database() and usename = session_user",
                            row -> true,
                            mark)
                    .isEmpty()) {
                throw new SQLException(
                        database + " leads to a different server from this host than it does for postgres_fdw");
            }
            return remote;
        } catch (SQLException failure) {
            failures.put(server, failure);
            throw failure;
        }
    }

    @Override
    public void close() {
        connections.values().forEach(Sessions::drop);
    }
}
