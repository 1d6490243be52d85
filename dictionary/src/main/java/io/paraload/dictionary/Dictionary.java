package io.paraload.dictionary;

import io.paraload.dictionary.internal.Connections;
import io.paraload.dictionary.internal.TableRows;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.Suggestions;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** One session on the front end. Its locks last until it is closed, or its process dies. For one thread at a time. */
public final class Dictionary implements AutoCloseable {
    /** The version of the dictionary's tables that this release reads and writes. */
    static final int VERSION = 4;

    private static final String UNDEFINED_TABLE = "42P01";

    private final Servers servers;
    private final Connection connection;
    private final TextEncoding encoding;
    private final Connections connections = new Connections();

    private Dictionary(Servers servers, Connection connection, TextEncoding encoding) {
        this.servers = servers;
        this.connection = connection;
        this.encoding = encoding;
    }

    /** Upgrades a dictionary of an earlier version, for which all back ends must be up. */
    public static Dictionary open(Servers servers) throws SQLException {
        Connection connection = servers.frontEnd().connect(servers.silence());
        try {
            Header header = Header.read(connection);
            if (header.version() < VERSION) {
                Installer.install(servers, header.encoding(), List.of());
            }
            return new Dictionary(servers, connection, header.encoding());
        } catch (SQLException failure) {
            connection.close();
            if (UNDEFINED_TABLE.equals(failure.getSQLState())) {
                throw new SQLException(servers.frontEnd() + " has no dictionary yet; run pdstart", failure);
            }
            throw failure;
        }
    }

    record Header(int version, TextEncoding encoding) {
        static Header read(Connection connection) throws SQLException {
            Sql.RowMapper<Header> checked = row -> {
                if (row.getInt(1) > VERSION) {
                    throw new SQLException("the dictionary has version " + row.getInt(1)
                            + ", and this release reads up to " + VERSION + "; use the newer release");
                }
                return new Header(row.getInt(1), TextEncoding.valueOf(row.getString(2)));
            };
            return Sql.query(connection, "select version, encoding from _paraload.dictionary", checked)
                    .get(0);
        }
    }

    public Servers servers() {
        return servers;
    }

    @Internal
    public Connection connection() {
        return connection;
    }

    @Internal
    public Connections connections() {
        return connections;
    }

    /**
     * Another session on the front end, for reading rows. Its statements may take long, and it holds no lock beyond one of
     * them, where a transaction would keep the back ends' tables locked against our own changes.
     */
    @Internal
    public Connection reader() throws SQLException {
        Connection reader = connections.to(servers.frontEnd());
        // A foreign table has no statistics, and a nested loop would read it once for each row.
        Sql.execute(reader, "set enable_nestloop = off");
        return reader;
    }

    public TextEncoding encoding() {
        return encoding;
    }

    public List<Rdarea> rdareas() throws SQLException {
        return Sql.query(
                connection,
                "select name, server from _paraload.rdareas order by id",
                row -> new Rdarea(row.getString(1), row.getString(2)));
    }

    /** Returns false if there is one of that name. */
    public boolean addRdarea(Rdarea rdarea) throws SQLException {
        return rdareaStates().add(rdarea, List.of());
    }

    public RdareaStates rdareaStates() {
        return new RdareaStates(connection);
    }

    public Optional<StoredTable> findTable(TableName name) throws SQLException {
        return new TableRows(connection).find(name);
    }

    /** The tables, of any owner, that may have been meant by this name. */
    public List<TableName> namesLike(TableName name) throws SQLException {
        List<TableName> all =
                Sql.query(connection, "select owner, name from _paraload.tables order by 1, 2", Sql::name);
        return Suggestions.nearest(name.name(), all, TableName::name);
    }

    /** What to add to a message that there is no such table, or "". */
    public String suggestionFor(TableName name) throws SQLException {
        List<String> similar = namesLike(name).stream().map(TableName::toString).toList();
        return similar.isEmpty() ? "" : "; " + Suggestions.orElse(name.name(), similar, "");
    }

    public Locks locks() {
        return new Locks(connection);
    }

    public LoadRecords loads() {
        return new LoadRecords(connection);
    }

    public LoadHistory history() {
        return new LoadHistory(connection);
    }

    public Indexes indexes() {
        return new Indexes(this);
    }

    public ForeignKeys foreignKeys() {
        return new ForeignKeys(this);
    }

    public PendingDefinitions pendingDefinitions() {
        return new PendingDefinitions(this);
    }

    public Sequences sequences() {
        return new Sequences(connection);
    }

    public Jobs jobs() {
        return new Jobs(connection);
    }

    public boolean isInsertOnly(StoredTable table) throws SQLException {
        return Sql.exists(connection, "select from _paraload.tables where id = ? and is_insert_only", table.id());
    }

    /** The statement that would make the table as it is. */
    public String sourceOf(StoredTable table) throws SQLException {
        return Sql.query(
                        connection,
                        "select source from _paraload.tables where id = ?",
                        row -> row.getString(1),
                        table.id())
                .get(0);
    }

    public Users users() {
        return new Users(connection, servers.frontEnd());
    }

    @Override
    public void close() {
        // The server drops a closed session's locks a moment later, which the next command could notice.
        try (connection;
                connections) {
            locks().releaseAll();
        } catch (SQLException ignored) {
            // A lost session has no locks, and what it committed stands.
        }
    }
}
