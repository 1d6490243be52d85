package io.paraload.worker.internal.direct;

import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.page.HeapPages;
import io.paraload.worker.page.Page;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Remembers the files that pages are written to, and removes those that a server's crash left behind. A file that is
 * in no catalog may still be a prepared transaction's, so only one whose transaction is known to have aborted goes.
 */
public final class FileJournal {
    private static final Logger LOG = LoggerFactory.getLogger(FileJournal.class);

    record Entry(String xid, long tablespace, long filenode, String path) {
        /** As a tuple holds it, without the epoch. */
        int shortXid() {
            return (int) Long.parseUnsignedLong(xid);
        }
    }

    private static final Session.Reader<Entry> ENTRY =
            row -> new Entry(row.getString(1), row.getLong(2), row.getLong(3), row.getString(4));

    private final Session.Source server;
    private final DataDirectory directory;

    public FileJournal(Session.Source server, DataDirectory directory) {
        this.server = server;
        this.directory = directory;
    }

    /**
     * Notes the files of partitions just truncated, in their order. The note is committed on another connection, which
     * also flushes the log past the transaction's id, so that no crash can give that id to someone else.
     */
    List<Entry> record(Session load, List<TargetRelation> partitions) throws SQLException {
        List<Entry> entries = load.list(
                """
                select pg_current_xact_id()::text, c.reltablespace, c.relfilenode, pg_relation_filepath(c.oid)
                from unnest(?::oid[]) with ordinality as given (oid, place) join pg_class c using (oid) order by place""", ENTRY, partitions.stream().mapToLong(TargetRelation::oid).toArray());
        try (Connection connection = server.getConnection()) {
            new Session(connection)
                    .change(
                            "insert into _paraload.direct_files select ?::xid8, * from unnest(?::oid[], ?::oid[], ?::text[])",
                            entries.get(0).xid(),
                            entries.stream().mapToLong(Entry::tablespace).toArray(),
                            entries.stream().mapToLong(Entry::filenode).toArray(),
                            entries.stream().map(Entry::path).toArray(String[]::new));
        }
        load.run("delete from _paraload.direct_files where xid = pg_current_xact_id()");
        return entries;
    }

    public void sweep() throws SQLException, IOException {
        try (Connection connection = server.getConnection()) {
            Session session = new Session(connection);
            List<Entry> aborted = session.list("""
                    select xid::text, tablespace, filenode, path from _paraload.direct_files
                    where pg_xact_status(xid) = 'aborted' and pg_filenode_relation(tablespace, filenode) is null""", ENTRY);
            if (aborted.isEmpty()
                    || directory.obstacleToPages(ServerFacts.read(session)).isPresent()) {
                return;
            }
            for (Entry entry : aborted) {
                remove(entry);
                session.change(
                        "delete from _paraload.direct_files where xid = ?::xid8 and path = ?",
                        entry.xid(),
                        entry.path());
            }
        }
    }

    /** The first file goes last: while it is there, the server gives its number to no other relation. */
    private void remove(Entry entry) throws IOException {
        Path first = directory.resolve(entry.path());
        boolean hasPages = Files.exists(first) && Files.size(first) > 0;
        if (hasPages && !isOurs(first, entry)) {
            return;
        }
        // Without pages the server has cleared up itself, but for a file that we made just as the transaction ended.
        String others = first.getFileName() + "{.*,_vm}";
        try (DirectoryStream<Path> files = Files.newDirectoryStream(first.resolveSibling("."), others)) {
            for (Path file : files) {
                Files.deleteIfExists(file);
            }
        }
        if (hasPages) {
            Files.deleteIfExists(first);
            LOG.info("Removed {}, which the aborted transaction {} left", first, entry.xid());
        }
    }

    private static boolean isOurs(Path file, Entry entry) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return HeapPages.isWrittenBy(in.readNBytes(Page.BYTES), entry.shortXid());
        }
    }
}
