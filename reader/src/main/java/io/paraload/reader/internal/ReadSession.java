package io.paraload.reader.internal;

import io.paraload.coordinator.internal.range.LayoutCodec;
import io.paraload.coordinator.split.Layout;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.protocol.internal.ReadService;
import io.paraload.protocol.message.RangeReport;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.RowBatch;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One reader's part in one pass over a load's input. It lasts as long as the coordinator's connection. */
final class ReadSession implements InboundStream {
    private static final Logger LOG = LoggerFactory.getLogger(ReadSession.class);

    private final ReaderSettings settings;
    private final PeerLinks.Self self;
    private final Executor rangeThreads;
    private final Replies replies;
    private final Runnable onEnd;
    private final Map<Integer, RangeRun> runs = new HashMap<>();
    private RangeRun.@Nullable Context context;
    private volatile int progressMillis = ReadService.PROGRESS_MILLIS;
    private boolean hasPlan;
    private boolean closed;

    ReadSession(ReaderSettings settings, PeerLinks.Self self, Executor rangeThreads, Replies replies, Runnable onEnd) {
        this.settings = settings;
        this.self = self;
        this.rangeThreads = rangeThreads;
        this.replies = replies;
        this.onEnd = onEnd;
    }

    @Override
    public synchronized void onMessage(ReadMessage message) {
        if (message.hasPlan() && !hasPlan) {
            hasPlan = true;
            Thread thread = new Thread(() -> prepare(message.getPlan()), "read-planner");
            thread.setDaemon(true);
            thread.start();
        } else if (message.hasOrder() && context != null) {
            RangeRun run = new RangeRun(context, message.getOrder(), replies);
            Optional.ofNullable(runs.put(message.getOrder().getRange(), run)).ifPresent(RangeRun::abandon);
            rangeThreads.execute(() -> finish(run, run.read()));
        } else if (message.hasCancel()) {
            Optional.ofNullable(runs.get(message.getCancel())).ifPresent(RangeRun::cancel);
        } else if (message.hasProgressMillis()) {
            progressMillis = message.getProgressMillis();
        } else if (message.hasStopSending() && context != null) {
            context.peers().close();
        }
    }

    private synchronized void finish(RangeRun run, RangeReport report) {
        if (runs.remove(report.getRange(), run)) {
            replies.send(ReadMessage.newBuilder().setReport(report).build());
        }
    }

    private void prepare(ReadPlan plan) {
        ServerValues values =
                new ServerValues(settings.frontEnd(), plan.getFormat().getCsv().getTimeZone());
        String obstacle = "";
        try {
            List<InputFile> files = InputFile.findAll(plan, settings);
            Layout layout = LayoutCodec.read(plan, values);
            adopt(new RangeRun.Context(
                    plan, layout, files, new PeerLinks(plan, self, settings.network()), values, () -> progressMillis));
        } catch (IOException refusal) {
            obstacle = String.valueOf(refusal.getMessage());
            values.close();
        } catch (RuntimeException failure) {
            obstacle = RangeRun.describe(failure);
            values.close();
        }
        if (!obstacle.isEmpty()) {
            LOG.info("Cannot read for load {}: {}", plan.getFormat().getId().getLoadId(), obstacle);
        }
        replies.send(ReadMessage.newBuilder().setObstacle(obstacle).build());
    }

    private synchronized void adopt(RangeRun.Context prepared) {
        context = prepared;
        if (closed) {
            release(prepared);
        }
    }

    private void release(RangeRun.Context used) {
        used.peers().close();
        rangeThreads.execute(used.values()::close);
    }

    @Override
    public void onClosed(String cause) {
        synchronized (this) {
            closed = true;
            runs.values().forEach(RangeRun::abandon);
            if (context != null) {
                release(context);
            }
        }
        onEnd.run();
    }

    @Override
    public void onStart() {}

    @Override
    public void onRows(RowBatch batch) {
        batch.close();
    }

    @Override
    public void onEnd(long rowCount) {}
}
