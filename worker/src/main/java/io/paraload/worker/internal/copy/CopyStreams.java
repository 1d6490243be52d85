package io.paraload.worker.internal.copy;

import io.paraload.format.Column;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.store.Row;
import io.paraload.worker.store.SpoolFiles;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.postgresql.copy.CopyIn;

/**
 * One COPY for each partition. A connection carries one at a time, so at most one partition's rows go as they come,
 * and the others' wait in a spool file. Many short COPYs would leave unused pages behind each.
 */
public final class CopyStreams implements AutoCloseable {
    private static final int MAX_BUFFER_BYTES = 128 << 10;
    private static final int MIN_BUFFER_BYTES = 4 << 10;
    private static final int ALL_BUFFERS_BYTES = 1 << 20;

    private record Extent(long offset, int length) {}

    private static final class Lane {
        final TargetRelation partition;
        final CopyEncoder encoder;
        final List<Extent> spooled = new ArrayList<>();

        Lane(TargetRelation partition, int columnCount) {
            this.partition = partition;
            this.encoder = new CopyEncoder(columnCount);
        }
    }

    private final Session session;
    private final SpoolFiles spoolFiles;
    private final String options;
    private final boolean mayStartEarly;
    private final Lane[] lanes;
    private final int bufferBytes;
    private @Nullable FileChannel spool;
    private @Nullable Lane liveLane;
    private @Nullable CopyIn liveCopy;

    /** Without {@code mayStartEarly}, the server hears nothing before {@link #finish}. */
    public CopyStreams(Destination destination, boolean freeze, boolean mayStartEarly) {
        List<Column> columns = destination.columns();
        this.session = destination.session();
        this.spoolFiles = destination.spoolFiles();
        this.options =
                " (" + Session.quoteAll(columns.stream().map(Column::name).toList()) + ") from stdin (format binary"
                        + (freeze ? ", freeze)" : ")");
        this.mayStartEarly = mayStartEarly;
        this.lanes = destination.partitions().stream()
                .map(partition -> new Lane(partition, columns.size()))
                .toArray(Lane[]::new);
        this.bufferBytes = Math.max(MIN_BUFFER_BYTES, Math.min(MAX_BUFFER_BYTES, ALL_BUFFERS_BYTES / lanes.length));
    }

    public boolean add(int partitionIndex, Row row) throws SQLException, IOException {
        Lane lane = lanes[partitionIndex];
        if (!lane.encoder.add(row)) {
            return false;
        }
        if (lane.encoder.size() >= bufferBytes) {
            emptyOnTheClock(lane);
        }
        return true;
    }

    private void emptyOnTheClock(Lane lane) throws SQLException, IOException {
        session.storing(() -> empty(lane));
    }

    /** The first lane to fill is likely the largest, so it is the one that goes live. */
    private void empty(Lane lane) throws SQLException, IOException {
        if (liveLane == null && mayStartEarly) {
            liveCopy = begin(lane);
            liveLane = lane;
        }
        if (lane == liveLane && liveCopy != null) {
            liveCopy.writeToCopy(lane.encoder.bytes(), 0, lane.encoder.size());
        } else {
            FileChannel file = spool != null ? spool : spoolFiles.create();
            spool = file;
            lane.spooled.add(new Extent(file.position(), lane.encoder.size()));
            ByteBuffer rows = ByteBuffer.wrap(lane.encoder.bytes(), 0, lane.encoder.size());
            while (rows.hasRemaining()) {
                file.write(rows);
            }
        }
        lane.encoder.clear();
    }

    /** Returns the server's count for each partition. */
    public long[] finish() throws SQLException, IOException {
        long liveCount = liveLane != null && liveCopy != null ? end(liveLane, liveCopy) : 0;
        long[] counts = new long[lanes.length];
        for (int i = 0; i < lanes.length; i++) {
            Lane lane = lanes[i];
            if (lane == liveLane) {
                counts[i] = liveCount;
            } else if (lane.encoder.size() > 0 || !lane.spooled.isEmpty()) {
                counts[i] = end(lane, begin(lane));
            }
        }
        return counts;
    }

    private CopyIn begin(Lane lane) throws SQLException {
        CopyIn copy = session.copyIn("copy " + lane.partition.name() + options);
        copy.writeToCopy(CopyEncoder.header(), 0, CopyEncoder.HEADER_BYTES);
        return copy;
    }

    private long end(Lane lane, CopyIn copy) throws SQLException, IOException {
        ByteBuffer rows = ByteBuffer.allocate(lane.spooled.isEmpty() ? 0 : bufferBytes);
        for (Extent extent : lane.spooled) {
            for (int done = 0; done < extent.length(); done += rows.position()) {
                rows.clear().limit(Math.min(rows.capacity(), extent.length() - done));
                if (spool == null || spool.read(rows, extent.offset() + done) < 0) {
                    throw new EOFException("the spool file is shorter than what was written to it");
                }
                copy.writeToCopy(rows.array(), 0, rows.position());
            }
        }
        copy.writeToCopy(lane.encoder.bytes(), 0, lane.encoder.size());
        copy.writeToCopy(CopyEncoder.trailer(), 0, CopyEncoder.TRAILER_BYTES);
        return copy.endCopy();
    }

    @Override
    public void close() throws IOException {
        if (spool != null) {
            spool.close();
        }
    }
}
