package io.paraload.coordinator;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.control.UnloadFile;
import io.paraload.coordinator.internal.UnloadedRdareas;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ExportedObject;
import io.paraload.dictionary.Exporter;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.Column;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.Internal;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyOut;

/** Writes a table's rows to files, reading its RDAREAs side by side. The caller has their locks. */
public final class Unloader {
    private static final int BLOCK_BYTES = 256 << 10;
    private static final int COPY_HEADER_BYTES = 19;
    private static final int MAX_THREADS = 8;

    /**
     * What was written.
     *
     * @param unfitCount rows that were left out, since the format cannot hold them; {@code firstUnfit} says why, or is ""
     */
    public record Outcome(long rowCount, long unfitCount, String firstUnfit, int longestRowBytes) {}

    private final Dictionary dictionary;
    private final StoredTable table;
    private final UnloadFormat format;
    private final List<ColumnDefinition> columns;
    private Outcome outcome = new Outcome(0, 0, "", 0);

    public Unloader(Dictionary dictionary, StoredTable table, UnloadFormat format) {
        this.dictionary = dictionary;
        this.table = table;
        this.format = format;
        this.columns = table.definition().columns();
    }

    private record Share(String rdarea, Server server, OutputStream out) {}

    /** Each file gets the rows of its RDAREAs. If this fails, no regular file of them is left. */
    public Outcome unload(Map<Path, List<Rdarea>> files, Duration lockWait) throws SQLException, IOException {
        return unload(
                files,
                dictionary.indexes().of(table).stream()
                        .filter(Indexes.Index::isCluster)
                        .findFirst()
                        .orElse(null),
                lockWait);
    }

    /** With each RDAREA's rows in the order of that index, instead of the cluster key's. */
    @Internal
    public Outcome unload(Map<Path, List<Rdarea>> files, Indexes.@Nullable Index order, Duration lockWait)
            throws SQLException, IOException {
        List<OutputStream> opened = new ArrayList<>();
        List<OutputStream> outs = new ArrayList<>();
        List<Share> shares = new ArrayList<>();
        try {
            for (Map.Entry<Path, List<Rdarea>> file : files.entrySet()) {
                OutputStream plain = new BufferedOutputStream(Files.newOutputStream(file.getKey()));
                opened.add(plain);
                OutputStream out = format instanceof UnloadFormat.Binary binary
                        ? new UnloadFile.Output(plain, head(binary.kind(), file.getValue()))
                        : plain;
                outs.add(out);
                for (Rdarea rdarea : file.getValue()) {
                    shares.add(new Share(rdarea.name(), dictionary.servers().backEnd(rdarea.server()), out));
                }
            }
            Threads.run(
                    shares,
                    Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors()),
                    share -> unload(share, orderOf(order), lockWait));
            for (int i = 0; i < outs.size(); i++) {
                if (outs.get(i) instanceof UnloadFile.Output blocks) {
                    blocks.finish();
                }
                opened.get(i).close();
            }
            return outcome;
        } catch (SQLException | IOException failure) {
            for (Path file : List.copyOf(files.keySet()).subList(0, opened.size())) {
                if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
                    Files.delete(file);
                }
            }
            throw failure;
        }
    }

    private UnloadFile head(UnloadFile.Kind kind, List<Rdarea> rdareas) throws SQLException {
        TableName name = table.definition().name();
        List<String> held = rdareas.stream().map(Rdarea::name).toList();
        List<String> lacked = table.definition().rdareas().stream()
                .filter(rdarea -> !held.contains(rdarea))
                .toList();
        List<String> definitions =
                switch (kind) {
                    case LOAD -> List.of();
                    case REORGANIZATION -> new UnloadedRdareas(held, lacked).statements();
                    case TRANSFER ->
                        Objects.requireNonNull(Exporter.read(dictionary, ExportedObject.Type.TABLE, List.of(name))
                                        .get(name))
                                .object()
                                .statements();
                };
        return new UnloadFile(
                kind,
                name.toString(),
                columns.stream()
                        .map(column -> new Column(column.name(), column.type(), false, null))
                        .toList(),
                definitions);
    }

    /** Text is in the order of the cluster's encoding, as a load checks a cluster key. */
    private String orderOf(Indexes.@Nullable Index order) {
        String encoding = dictionary.encoding() == TextEncoding.UTF_8
                ? "UTF8"
                : dictionary.encoding() == TextEncoding.SHIFT_JIS ? "SJIS" : "EUC_JP";
        return Optional.ofNullable(order)
                .map(index -> index.key().parts().stream()
                        .map(part -> {
                            ColumnDefinition column = columns.get(part.column());
                            return (column.type().kind().isText()
                                            ? "convert_to(" + nameOf(column) + ", '" + encoding + "')"
                                            : nameOf(column))
                                    + (part.descending() ? " desc" : "");
                        })
                        .collect(joining(", ", " order by ", "")))
                .orElse("");
    }

    private static String nameOf(ColumnDefinition column) {
        return Sql.identifier(Names.toPostgres(column.name()));
    }

    private void unload(Share share, String order, Duration lockWait) throws SQLException, IOException {
        String rows = table.definition().root().leaves().stream()
                .filter(leaf -> leaf.rdarea().equals(share.rdarea()))
                .map(leaf -> "select "
                        + columns.stream()
                                .map(column -> column.type().kind() == TypeKind.BLOB
                                                && !(format instanceof UnloadFormat.Binary)
                                        ? "null::bytea"
                                        : nameOf(column))
                                .collect(joining(", "))
                        + " from only " + StoredTable.DATA_SCHEMA + "." + table.relationName(leaf))
                .collect(joining(" union all "));
        try (Connection connection = share.server().connect()) {
            Sql.execute(
                    connection,
                    "set statement_timeout = 0; set row_security = off; set lock_timeout = "
                            + Math.max(1, lockWait.toMillis()));
            CopyOut copy = connection
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyOut("copy (select * from (" + rows + ") rows" + order + ") to stdout (format binary)");
            Outcome part = write(copy, share.out());
            if (part.rowCount() + part.unfitCount() != copy.getHandledRowCount()) {
                throw new SQLException(share.rdarea() + " sent " + copy.getHandledRowCount() + " rows, but "
                        + (part.rowCount() + part.unfitCount()) + " came");
            }
            add(part);
        } catch (SQLException failure) {
            throw new SQLException(share.server().explain(failure), failure.getSQLState(), failure);
        }
    }

    /** The server sends a row in each message, the first after a header, and at last a count of -1. */
    private Outcome write(CopyOut copy, OutputStream out) throws SQLException, IOException {
        TextRows text =
                format instanceof UnloadFormat.Binary ? null : new TextRows(format, columns, dictionary.encoding());
        ByteArrayOutputStream block = new ByteArrayOutputStream();
        long rowCount = 0;
        long unfitCount = 0;
        String firstUnfit = "";
        int longest = 0;
        int start = COPY_HEADER_BYTES;
        for (byte[] message = copy.readFromCopy(); message != null; message = copy.readFromCopy()) {
            ByteBuffer row = ByteBuffer.wrap(message).position(start);
            start = 0;
            int before = block.size();
            try {
                if (row.getShort() < 0) {
                    continue;
                }
                if (text == null) {
                    block.write(message, row.position(), row.remaining());
                } else {
                    text.spell(row).writeTo(block);
                }
                rowCount++;
            } catch (TextRows.Unfit unfit) {
                firstUnfit = unfitCount++ == 0 ? String.valueOf(unfit.getMessage()) : firstUnfit;
            }
            longest = Math.max(longest, block.size() - before);
            if (block.size() >= BLOCK_BYTES) {
                handOn(block, out);
            }
        }
        handOn(block, out);
        return new Outcome(rowCount, unfitCount, firstUnfit, longest);
    }

    private synchronized void handOn(ByteArrayOutputStream block, OutputStream out) throws IOException {
        block.writeTo(out);
        block.reset();
    }

    private synchronized void add(Outcome part) {
        outcome = new Outcome(
                outcome.rowCount() + part.rowCount(),
                outcome.unfitCount() + part.unfitCount(),
                outcome.firstUnfit().isEmpty() ? part.firstUnfit() : outcome.firstUnfit(),
                Math.max(outcome.longestRowBytes(), part.longestRowBytes()));
    }
}
