package io.paraload.reader.internal;

import io.paraload.protocol.Network;
import io.paraload.protocol.internal.Address;
import io.paraload.protocol.message.RangeReport;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.MemoryLinks;
import io.paraload.protocol.stream.RowLink;
import io.paraload.protocol.stream.RowSender;
import io.paraload.protocol.stream.WorkerLink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A reader's links to the workers that store one pass's rows: in memory to its own, and over the network to the others.
 * Rows for a task that has no link, or whose link is lost, are dropped, and the reports say so. For any thread.
 */
final class PeerLinks implements AutoCloseable {
    /** Shared out among the links, so that a reader's memory need not grow with the cluster. */
    private static final int UNSENT_BYTES = 8 << 20;

    private static final int MIN_LINK_UNSENT_BYTES = 256 << 10;
    private static final int MAX_LINK_UNSENT_BYTES = 2 << 20;

    /** The worker that the reader is part of. */
    record Self(Address address, InboundStream.Acceptor stores) {}

    private final RowSender sender;
    private final MemoryLinks memory = new MemoryLinks();
    private final List<Peer> peers = new ArrayList<>();
    private final @Nullable Peer[] byTask;
    private final CompressionChoice compression;
    private volatile boolean closed;

    private static final class Peer implements WorkerLink.Listener {
        final Address address;
        final List<ReadPlan.Store> stores;

        @Nullable
        RowLink link;

        /** The same link, if the worker is another and takes compressed rows. */
        @Nullable
        WorkerLink compressing;

        boolean isOnLoopback;

        private long askedCount;
        private long confirmedCount;
        private @Nullable String loss;

        Peer(Address address, List<ReadPlan.Store> stores) {
            this.address = address;
            this.stores = stores;
        }

        /** A connection keeps its order, so the worker answers once it has all that was sent before, on any stream. */
        synchronized long ask() {
            askedCount++;
            if (link != null) {
                link.end(stores.get(0).getIndex(), 0);
            }
            return askedCount;
        }

        /** The link gives up on a silent worker, so this wait ends. */
        synchronized void await(long question) throws InterruptedException {
            while (confirmedCount < question && loss == null) {
                wait();
            }
        }

        synchronized Optional<String> loss() {
            return Optional.ofNullable(loss);
        }

        @Override
        public void onRejects(int stream, Rejects rejects) {}

        @Override
        public synchronized void onDrained(int stream) {
            confirmedCount++;
            notifyAll();
        }

        @Override
        public synchronized void onClosed(String cause) {
            loss = loss != null ? loss : cause;
            notifyAll();
        }
    }

    PeerLinks(ReadPlan plan, Self self, Network network) {
        Map<Address, List<ReadPlan.Store>> byWorker = plan.getStoresList().stream()
                .collect(Collectors.groupingBy(store -> new Address(store.getHost(), store.getPort())));
        int share = UNSENT_BYTES / Math.max(1, byWorker.size());
        this.sender = new RowSender(network, Math.min(MAX_LINK_UNSENT_BYTES, Math.max(MIN_LINK_UNSENT_BYTES, share)));
        this.byTask = new Peer[plan.getRdareasCount()];
        this.compression = new CompressionChoice(plan.getCompression());
        byWorker.forEach((address, stores) -> peers.add(new Peer(address, stores)));
        // All at once, since each takes several round trips, and a host that is gone takes seconds to say so.
        ExecutorService connectors = Executors.newCachedThreadPool();
        try {
            peers.stream()
                    .map(peer -> CompletableFuture.runAsync(() -> connectOrNoteLoss(peer, self), connectors))
                    .toList()
                    .forEach(CompletableFuture::join);
        } finally {
            connectors.shutdown();
        }
    }

    private void connectOrNoteLoss(Peer peer, Self self) {
        try {
            connect(peer, self);
        } catch (IOException | NoSuchElementException failure) {
            peer.onClosed(String.valueOf(failure.getMessage()));
        }
    }

    private void connect(Peer peer, Self self) throws IOException {
        RowLink link = peer.address.equals(self.address())
                ? memory.connect("", memory.listen(self.stores()), false, peer)
                : sender.connect(
                        peer.address.host(),
                        peer.address.port(),
                        peer.stores.get(0).getTls(),
                        peer);
        for (ReadPlan.Store store : peer.stores) {
            link.open(
                    store.getIndex(),
                    StreamOpen.newBuilder()
                            .setTask(store.getTask())
                            .setToken(store.getToken())
                            .setPeer(true)
                            .build());
        }
        peer.link = link;
        if (link instanceof WorkerLink remote && peer.stores.get(0).getTakesCompressed()) {
            peer.compressing = remote;
            peer.isOnLoopback = remote.isOnLoopback();
        }
        peer.stores.forEach(store -> byTask[store.getIndex()] = peer);
    }

    CompressionChoice compression() {
        return compression;
    }

    /** Returns how many bytes compression has saved. */
    int addRows(int taskIndex, long firstLine, byte[] rows, int offset, int length) {
        Peer peer = byTask[taskIndex];
        if (peer == null || closed) {
            return 0;
        }
        if (peer.compressing != null && compression.compresses(peer.isOnLoopback)) {
            return peer.compressing.addCompressedRows(taskIndex, firstLine, rows, offset, length);
        }
        Objects.requireNonNull(peer.link).addRows(taskIndex, firstLine, rows, offset, length);
        return 0;
    }

    /** Sends the added rows, and waits until each worker has taken enough of them. */
    void flush() throws InterruptedException {
        for (Peer peer : peers) {
            if (peer.link != null) {
                peer.link.flush();
            }
        }
    }

    /** Returns when each worker has all the rows that were flushed, or is lost. */
    void awaitConfirmation() throws InterruptedException {
        long[] questions = peers.stream().mapToLong(Peer::ask).toArray();
        for (int i = 0; i < questions.length; i++) {
            peers.get(i).await(questions[i]);
        }
    }

    void noteUnreachedIn(RangeReport.Builder report) {
        for (Peer peer : peers) {
            peer.loss().ifPresent(cause -> {
                peer.stores.forEach(store -> report.addUnreached(store.getIndex()));
                report.setUnreachedCause("it has no way to the worker at " + peer.address + ": " + cause);
            });
        }
    }

    boolean isClosed() {
        return closed;
    }

    @Override
    public void close() {
        closed = true;
        peers.forEach(peer -> peer.onClosed("the load has stopped"));
        memory.close();
        sender.close();
    }
}
