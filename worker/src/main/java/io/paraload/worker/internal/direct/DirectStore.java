package io.paraload.worker.internal.direct;

import io.paraload.worker.internal.copy.CopyStreams;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.page.HeapPages;
import io.paraload.worker.page.TupleEncoder;
import io.paraload.worker.store.Row;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;

/**
 * Writes heap pages into the new files of partitions that this transaction has truncated. Nobody else can see those
 * files until the commit, and a rollback or a crash before it leaves the old ones in place.
 *
 * <p>Between the TRUNCATE and the sync no statement may touch a partition: a row that the server stored there would
 * overwrite our pages without a word. So rows that need TOAST wait in a spool until the pages are done.
 */
public final class DirectStore implements Store {
    private static final int MAX_RUN_PAGES = 64;
    private static final int ALL_RUNS_PAGES = 256;

    /** What a worker that may write pages has for it. */
    public record Resources(DataDirectory directory, FileJournal journal, Executor syncer) {}

    private record Lane(TupleEncoder encoder, HeapPages pages, RelationFile file) {}

    private final Destination destination;
    private final Session session;
    private final CopyStreams toasted;
    private final List<Lane> opened = new ArrayList<>();
    private final Lane[] lanes;

    public DirectStore(Destination destination, Resources resources, ServerFacts server)
            throws SQLException, IOException {
        this.destination = destination;
        this.session = destination.session();
        this.toasted = new CopyStreams(destination, true, false);
        List<TargetRelation> partitions = destination.partitions();
        List<FileJournal.Entry> files = resources.journal().record(session, partitions);
        int runPages = Math.max(1, Math.min(MAX_RUN_PAGES, ALL_RUNS_PAGES / partitions.size()));
        Map<String, TupleEncoder> encoders = new HashMap<>();
        try {
            for (int i = 0; i < partitions.size(); i++) {
                TargetRelation partition = partitions.get(i);
                int[] live = partition.liveAttributes();
                int attributeCount = partition.attributes().size();
                opened.add(new Lane(
                        encoders.computeIfAbsent(
                                attributeCount + Arrays.toString(live),
                                layout -> new TupleEncoder(live, attributeCount)),
                        new HeapPages(runPages, files.get(i).shortXid(), partition.fillFactor(), server.checksums()),
                        new RelationFile(
                                resources.directory().resolve(files.get(i).path()),
                                server.segmentBytes(),
                                resources.syncer())));
            }
        } catch (IOException failure) {
            close();
            throw failure;
        }
        this.lanes = opened.toArray(Lane[]::new);
    }

    @Override
    public boolean add(int partitionIndex, Row row) throws SQLException, IOException {
        Lane lane = lanes[partitionIndex];
        TupleEncoder tuple = lane.encoder();
        tuple.begin();
        if (!row.writeTo(tuple)) {
            return false;
        }
        if (tuple.needsToast()) {
            return toasted.add(partitionIndex, row);
        }
        while (!lane.pages().add(tuple)) {
            writeRun(lane);
        }
        return true;
    }

    private void writeRun(Lane lane) throws SQLException, IOException {
        byte[] run = lane.pages().run();
        session.storing(() -> {
            // Fails if the transaction is gone, after which the files are no longer ours to write.
            session.run("");
            lane.file().append(run, lane.pages().runBytes());
        });
        lane.pages().nextRun();
    }

    @Override
    public long[] finish(long rowCount) throws SQLException, IOException, StoreFailure {
        for (Lane lane : lanes) {
            lane.pages().finishPage();
            writeRun(lane);
            lane.file().finish(lane.pages().visibilityMap());
        }
        toasted.finish();
        long[] counts = new long[lanes.length];
        for (int i = 0; i < lanes.length; i++) {
            TargetRelation partition = destination.partitions().get(i);
            if (partition.hasIndexes()) {
                // TRUNCATE left them empty, and marked valid.
                destination.indexBuilds().run(session, "reindex table " + partition.name(), rowCount);
            }
            counts[i] = WrittenRowValidator.verify(session, partition, destination.columns());
        }
        return counts;
    }

    @Override
    public void close() throws IOException {
        toasted.close();
        for (Lane lane : opened) {
            lane.file().close();
        }
    }
}
