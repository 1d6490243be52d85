package io.paraload.coordinator.internal.run;

import io.paraload.codec.internal.TaskFeatures;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.detect.LateFindings;
import io.paraload.coordinator.internal.range.RangeDealer;
import io.paraload.coordinator.internal.range.ReadPlanner;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Tally;
import io.paraload.protocol.internal.ReadService;
import io.paraload.protocol.internal.RepeatFilter;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.RangeOrder;
import io.paraload.protocol.message.RangeProgress;
import io.paraload.protocol.message.RangeReport;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.ReadTask;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.TaskId;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Has workers read the input. On a thread of its own, it finds the readers, and carries a {@link RangeDealer}'s orders and
 * their reports. If no worker can read, the command does, unless the user has ruled that out.
 */
final class RemoteRowSource implements RowSource, ReaderLinks.Listener, RangeDealer.Effects {
    private static final long TICK_MILLIS = 1000;
    private static final long SEARCH_TICK_MILLIS = 25;
    private static final long INVITATION_MILLIS = 5000;

    /** How long auto waits for the load's own workers to answer, and an explicit request for any reader. */
    private static final long ANSWER_MILLIS = 3000;

    /** A reader that stores nothing answers as soon as the others do. */
    private static final long AUTO_GRACE_MILLIS = 50;

    /** While nobody needs to know more, since each message costs the command a wake-up. */
    private static final int SELDOM_PROGRESS_MILLIS = 15_000;

    /** The pass's rows are wrong or incomplete, and the next pass will do better. */
    static final class Retracted extends Exception {
        private static final long serialVersionUID = 1;
    }

    /** The pass was failing, and its rows were the input's own. */
    static final class WoundDown extends Exception {
        private static final long serialVersionUID = 1;
    }

    private final RowSources sources;
    private final RowSources.Means means;
    private final InputSpec input;
    private final TaskStreams streams;
    private final LocalRowSource local;
    private final TaskId task;
    private final BlockingQueue<Runnable> news = new LinkedBlockingQueue<>();
    private final PeerStores stores = new PeerStores(() -> news.add(() -> {}));
    private final ReaderLinks readers;
    private final RepeatFilter rejectRepeats = new RepeatFilter();
    private final CompletableFuture<Tally> outcome = new CompletableFuture<>();
    private final Thread thread = new Thread(this::run, "range-dealer");
    private volatile boolean windsDown;
    private volatile boolean readsLocally;
    private boolean closed;

    // The rest belongs to that thread.
    private long invitedMillis;
    private @Nullable ReadPlan description;
    private @Nullable RangeDealer dealer;
    private boolean hasSentRows;
    private final Map<String, Integer> progressMillis = new HashMap<>();

    RemoteRowSource(RowSources sources, TaskStreams streams, LocalRowSource local, int pass) {
        this.sources = sources;
        this.means = sources.means();
        this.input = sources.plan().input().spec();
        this.streams = streams;
        this.local = local;
        this.task =
                TaskId.newBuilder().setLoadId(means.loadId()).setAttempt(pass).build();
        this.readers = new ReaderLinks(task, means.links(), news::add, this);
        streams.tell(stores);
    }

    private static long now() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    /** First before the tasks are published, so that the readers answer while those are accepted. */
    void invite() {
        invitedMillis = now();
        means.queue()
                .publish(Decision.newBuilder()
                        .setLoadId(means.loadId())
                        .setRead(ReadTask.newBuilder()
                                .setId(task)
                                .setVersion(TaskFeatures.readVersionFor(
                                        sources.plan().tasks().get(0))))
                        .build());
    }

    void onAnswer(Result answer) {
        if (answer.getTask().equals(task) && !outcome.isDone() && !readsLocally) {
            news.add(() -> readers.onAnswer(answer));
        }
    }

    @Override
    public CompletableFuture<Tally> start() {
        thread.setDaemon(true);
        thread.start();
        return outcome;
    }

    private void run() {
        try (readers) {
            Optional<String> obstacle = findReaders();
            if (obstacle.isPresent()) {
                readHere(obstacle.get());
            } else {
                readOnWorkers();
            }
        } catch (Throwable failure) {
            outcome.completeExceptionally(failure);
        }
    }

    /** Returns why the command is to read, if so. */
    private Optional<String> findReaders() throws InterruptedException, InputException, LoadFailure, WoundDown {
        if (stores.obstacle().isPresent()) {
            return stores.obstacle();
        }
        long startMillis = now();
        long refusedMillis = Long.MAX_VALUE;
        while (readers.members().isEmpty()) {
            try {
                hearNews(SEARCH_TICK_MILLIS);
            } catch (ReadPlanner.Unsuitable unsuitable) {
                return Optional.of(String.valueOf(unsuitable.getMessage()));
            }
            if (windsDown) {
                throw new WoundDown();
            }
            boolean allRefused = !readers.hasCandidates() && readers.haveAllRefused(stores.workers());
            refusedMillis = allRefused ? Math.min(refusedMillis, now()) : Long.MAX_VALUE;
            boolean insists = sources.choice().insists();
            long limit = insists && !allRefused ? means.timeouts().answer().toMillis() : ANSWER_MILLIS;
            // A candidate is bounded by its link's limit on silence, and by its store's retries.
            if ((!readers.hasCandidates() && now() - startMillis >= limit)
                    || (allRefused && !insists && now() - refusedMillis >= AUTO_GRACE_MILLIS)) {
                return Optional.of(failIfInsisting("no worker can read it ("
                        + (readers.obstacles().isEmpty()
                                ? "none has answered; see pdls"
                                : String.join("; ", readers.obstacles()))
                        + ")"));
            }
        }
        boolean isOnePiece = sources.ranges().count() == 1;
        return isOnePiece && !sources.choice().insists()
                ? Optional.of("it is compressed, or for another reason cannot be cut into ranges")
                : Optional.empty();
    }

    private String failIfInsisting(String reason) throws LoadFailure {
        if (sources.choice().insists()) {
            throw new LoadFailure(LoadFailure.Reason.INPUT, "--read-on workers was given for the input, but " + reason);
        }
        return reason;
    }

    private void hearNews(long waitMillis) throws InterruptedException, InputException, ReadPlanner.Unsuitable {
        for (Runnable next = news.poll(waitMillis, TimeUnit.MILLISECONDS); next != null; next = news.poll()) {
            next.run();
        }
        if (now() - invitedMillis >= INVITATION_MILLIS) {
            invite();
        }
        Optional<List<ReadPlan.Store>> ready =
                description == null && readers.hasCandidates() ? stores.all() : Optional.empty();
        if (ready.isPresent()) {
            int slotCount = Math.max(readers.slotCount(), 2 * stores.workers().size());
            description = sources.share(Math.max(1, slotCount)).toBuilder()
                    .addAllStores(ready.get())
                    .setCompression(sources.choice().options().compression())
                    .build();
        }
        if (description != null) {
            readers.connectNew(description);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
    private synchronized void readHere(String reason) {
        if (closed) {
            return;
        }
        sources.leaveToCommand(reason, true);
        readsLocally = true;
        local.start().whenComplete((tally, failure) -> {
            if (failure == null) {
                outcome.complete(tally);
            } else {
                outcome.completeExceptionally(failure);
            }
        });
    }

    private void readOnWorkers()
            throws InterruptedException, InputException, ReadPlanner.Unsuitable, LoadFailure, Retracted, WoundDown {
        findings().ifPresent(LateFindings::clear);
        RangeDealer.Outcome end = sources.needsSurvey() ? deal(true) : null;
        end = end == null || end.ending() == RangeDealer.Ending.COMPLETE ? deal(false) : end;
        String place = input.files().get(end.file()) + ", line " + end.line();
        switch (end.ending()) {
            case COMPLETE -> {
                input.checkFirstLineExists(end.line());
                readers.unfitWorkers().stream()
                        .findFirst()
                        .ifPresent(worker -> warn("Not every worker could read the input (" + worker + ")."));
                outcome.complete(tally());
            }
            case WOUND_DOWN -> throw new WoundDown();
            case BAD_INPUT -> throw new InputException(end.line() == 0 ? end.cause() : place + ": " + end.cause());
            case MISREAD -> {
                warn(
                        place
                                + ": a reader guessed wrong where a record begins; finding the start of every range, and then reading the input again");
                sources.noteMisread();
                throw new Retracted();
            }
            case NO_READERS -> {
                if (windsDown) {
                    throw new WoundDown();
                }
                sources.leaveToCommand(failIfInsisting("no reader is left (" + end.cause() + ")"), true);
                throw new Retracted();
            }
        }
    }

    private RangeDealer.Outcome deal(boolean isSurvey)
            throws InterruptedException, InputException, ReadPlanner.Unsuitable, WoundDown {
        RangeDealer next = new RangeDealer(
                sources.ranges(), isSurvey, means.timeouts().answer().toMillis(), this, now());
        dealer = next;
        readers.members().forEach((address, offer) -> next.join(address, offer.getReadSlots()));
        for (boolean told = false; ; hearNews(TICK_MILLIS)) {
            if (windsDown && !hasSentRows) {
                throw new WoundDown();
            } else if (windsDown && !told) {
                told = true;
                next.windDown();
                readers.members()
                        .keySet()
                        .forEach(address ->
                                readers.send(address, ReadMessage.newBuilder().setStopSending(true)));
            }
            stores.lost().forEach(next::onTaskLost);
            Optional<RangeDealer.Outcome> end = next.advance(now());
            askForProgress(
                    next.needsProgress() || means.meter().isWatched()
                            ? ReadService.PROGRESS_MILLIS
                            : SELDOM_PROGRESS_MILLIS);
            RangeProgress unconfirmed = isSurvey ? RangeProgress.getDefaultInstance() : next.unconfirmed();
            tally().setUnconfirmed(unconfirmed.getRows(), unconfirmed.getBytes());
            streams.noteRead(tally().rowsRead());
            means.meter().onChunk(0);
            if (end.isPresent()) {
                return end.get();
            }
        }
    }

    private void askForProgress(int millis) {
        progressMillis.replaceAll((address, asked) -> {
            if (asked != millis) {
                readers.send(address, ReadMessage.newBuilder().setProgressMillis(millis));
            }
            return millis;
        });
    }

    private Optional<LateFindings> findings() {
        return input.reading().lateFindings();
    }

    private void warn(String text) {
        means.notices().accept(Notice.warning(text));
    }

    @Override
    public void onJoined(String address, Result.Accepted offer) {
        means.meter().readers().onJoined(address, offer.getServer());
        progressMillis.put(address, ReadService.PROGRESS_MILLIS);
        if (dealer != null) {
            dealer.join(address, offer.getReadSlots());
        }
    }

    @Override
    public void onLost(String address, String cause) {
        warn("lost the reader at " + address + ": " + cause + "; its ranges go to other readers");
        means.meter().readers().onLost(address, cause);
        if (dealer != null) {
            dealer.lose(address, cause);
        }
    }

    @Override
    public void onMessage(String address, ReadMessage message) {
        if (dealer != null && message.hasProgress()) {
            dealer.onProgress(address, message.getProgress(), now());
        } else if (dealer != null && message.hasReport()) {
            means.meter().readers().onReport(address, message.getReport());
            means.meter().onChunk(message.getReport().getBlockedNanos() / Math.max(1, readers.slotCount()));
            dealer.onReport(address, message.getReport(), now());
        }
    }

    @Override
    public void onRejects(Rejects rejects) {
        try {
            synchronized (rejectRepeats) {
                for (Reject reject : rejects.getRejectsList()) {
                    if (rejectRepeats.isNew(reject.getLine())) {
                        streams.reject(reject);
                    }
                }
            }
        } catch (IOException unwritable) {
            outcome.completeExceptionally(unwritable);
        }
    }

    @Override
    public void assign(String reader, RangeOrder order) {
        hasSentRows |= !order.getScanOnly();
        means.meter().readers().onAssigned(reader, order.getRange());
        readers.send(reader, ReadMessage.newBuilder().setOrder(order));
    }

    @Override
    public void cancel(String reader, int range) {
        readers.send(reader, ReadMessage.newBuilder().setCancel(range));
    }

    @Override
    public void dismiss(String reader, String cause) {
        means.meter().readers().onLost(reader, cause);
        readers.dismiss(reader, cause);
    }

    @Override
    public void onConfirmed(RangeReport report) {
        tally().addRange(report);
        findings().ifPresent(findings -> findings.add(report.getFindings()));
    }

    @Override
    public boolean windDown() {
        windsDown = true;
        news.add(() -> {});
        return !readsLocally;
    }

    /** The same whoever reads, since the meter has it before that is known. */
    @Override
    public Tally tally() {
        return local.tally();
    }

    @Override
    public synchronized void close() {
        closed = true;
        thread.interrupt();
        local.close();
    }
}
