package io.paraload.coordinator.internal.backup;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.TableAccess;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.BackEndLink;
import io.paraload.dictionary.internal.ddl.PostgresDdl;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.io.OutputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyOut;

/**
 * The rows of some RDAREAs, and the dictionary, as of one moment. The caller has the RDAREAs' locks while it is taken. It lasts
 * until the dictionary is closed.
 *
 * <p>A transaction that spans servers commits on one after the other, and holds its locks on each until it has. So at a
 * moment when no writer holds a lock on any of the partitions, each is either over on all servers or seen on none.
 */
public final class Snapshot {
    /** Each further one takes a definition that has come between two of our statements. */
    private static final int MAX_ATTEMPTS = 5;

    private final Dictionary dictionary;
    private final Map<String, Connection> sessions = new HashMap<>();
    private final Map<TableName, StoredTable> tables = new LinkedHashMap<>();
    private final Map<String, String> logPoints = new TreeMap<>();
    private final Catalog catalog;

    public Snapshot(Dictionary dictionary, Scope scope, Duration patience, Consumer<String> progress)
            throws LoadFailure, SQLException {
        this.dictionary = dictionary;
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            Optional<Catalog> taken = attempt(scope, patience, progress);
            if (taken.isPresent()) {
                this.catalog = taken.get();
                return;
            }
            dictionary.connections().close();
            sessions.clear();
            tables.clear();
        }
        throw new LoadFailure(
                Reason.LOCKED, "tables keep being defined in these RDAREAs; try again when pddef has ended");
    }

    private Optional<Catalog> attempt(Scope scope, Duration patience, Consumer<String> progress)
            throws LoadFailure, SQLException {
        for (TableName name : scope.tableNames(dictionary)) {
            tables.put(name, new TableAccess(dictionary).share(name));
        }
        Recovery.settleOrphans(dictionary).forEach(progress);
        for (StoredTable table : tables.values()) {
            dictionary.jobs().settle(table);
        }
        PartitionLocks locks = new PartitionLocks(dictionary, tables.values(), scope, this::session);
        for (Rdarea rdarea : dictionary.rdareas()) {
            if (scope.rdareas().contains(rdarea.name())) {
                session(rdarea.server()); // Now, so that no writer waits for a login.
            }
        }
        locks.stopWriters(patience, progress);
        Instant now = Instant.now();
        Connection frontEnd = dictionary.connection();
        Sql.execute(frontEnd, "begin isolation level repeatable read read only");
        boolean same = Set.copyOf(scope.tableNames(dictionary)).equals(tables.keySet());
        for (Map.Entry<String, Connection> session : sessions.entrySet()) {
            logPoints.put(
                    session.getKey(),
                    Sql.first(session.getValue(), "select pg_current_wal_insert_lsn()")
                            .orElseThrow());
        }
        locks.admitWriters();
        Optional<Catalog> taken = same ? Optional.of(new CatalogReader(dictionary).read(now)) : Optional.empty();
        Sql.execute(frontEnd, "commit");
        return taken;
    }

    private Connection session(String name) throws SQLException {
        Connection session = sessions.get(name);
        if (session == null) {
            Server server = dictionary.servers().backEnd(name);
            session = dictionary.connections().to(server);
            BackEndLink.verify(dictionary.servers(), server, session);
            // The snapshot is taken by the first query, which LOCK and SET are not. A row policy must fail, and not
            // filter.
            Sql.execute(session, "begin isolation level repeatable read read only; set local row_security = off");
            sessions.put(name, session);
        }
        return session;
    }

    public Instant takenAt() {
        return catalog.takenAt();
    }

    /** Where each back end's write-ahead log stood. */
    public Map<String, String> logPoints() {
        return logPoints;
    }

    /** Writes a backup of these among its RDAREAs, and returns how many rows each has. */
    public Map<String, Long> write(Scope scope, OutputStream file) throws IOException, SQLException {
        Map<String, Long> rowCounts = new LinkedHashMap<>();
        scope.rdareas().forEach(rdarea -> rowCounts.put(rdarea, 0L));
        List<Rdarea> rdareas =
                catalog.rdareas().stream().map(Catalog.Area::rdarea).toList();
        BackupWriter writer = new BackupWriter(file, catalog, scope);
        for (Catalog.Part part : catalog.parts(scope)) {
            StoredTable table = Objects.requireNonNull(tables.get(part.table()));
            Partition.Leaf leaf = table.definition().root().leaves().get(part.place());
            PostgresDdl ddl = new PostgresDdl(table, rdareas);
            try {
                CopyOut copy = session(ddl.serverOf(leaf))
                        .unwrap(PGConnection.class)
                        .getCopyAPI()
                        .copyOut("copy " + ddl.relation(leaf) + " " + PartitionRewrite.columnsOf(table)
                                + " to stdout (format binary)");
                for (byte[] row = copy.readFromCopy(); row != null; row = copy.readFromCopy()) {
                    writer.append(row);
                }
                writer.endPart(copy.getHandledRowCount());
                rowCounts.merge(part.rdarea(), copy.getHandledRowCount(), Long::sum);
            } catch (SQLException failure) {
                throw new SQLException(
                        "cannot read " + part.table() + " in " + part.rdarea() + ": "
                                + dictionary
                                        .servers()
                                        .backEnd(ddl.serverOf(leaf))
                                        .explain(failure),
                        failure.getSQLState(),
                        failure);
            }
        }
        writer.finish();
        return rowCounts;
    }
}
