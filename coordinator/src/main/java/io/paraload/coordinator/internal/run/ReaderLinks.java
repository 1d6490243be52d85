package io.paraload.coordinator.internal.run;

import com.google.protobuf.ByteString;
import io.paraload.protocol.internal.Address;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.stream.RowLink;
import io.paraload.protocol.stream.WorkerLink;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One pass's connections to its readers. A worker that has accepted the read task is connected to and told the plan, and
 * is a member once it has answered that it can read the input. Used only on the source's thread, to which it brings the news.
 */
final class ReaderLinks implements AutoCloseable {
    /** How often one reader may be lost and join again. */
    private static final int MAX_JOINS = 3;

    private static final int MAX_SHOWN_CAUSES = 3;

    interface Listener {
        void onJoined(String address, Result.Accepted offer);

        void onLost(String address, String cause);

        void onMessage(String address, ReadMessage message);

        /** On the connection's thread, so that a reader with many waits for the disk here. */
        void onRejects(Rejects rejects);
    }

    private final class Link implements WorkerLink.Listener {
        final String address;
        final Result.Accepted offer;
        volatile @Nullable RowLink link;
        boolean isConnecting;
        boolean isMember;

        Link(String address, Result.Accepted offer) {
            this.address = address;
            this.offer = offer;
        }

        @Override
        public void onRejects(int stream, Rejects rejects) {
            listener.onRejects(rejects);
        }

        @Override
        public void onDrained(int stream) {}

        @Override
        public void onMessage(int stream, ReadMessage message) {
            thread.execute(() -> hear(this, message));
        }

        @Override
        public void onClosed(String cause) {
            thread.execute(() -> lose(this, cause));
        }
    }

    private final TaskId task;
    private final RowLink.Maker maker;
    private final Executor thread;
    private final Listener listener;
    private final Map<String, Link> links = new LinkedHashMap<>();
    private final Map<String, Integer> joinCounts = new HashMap<>();
    private final Set<ByteString> usedTokens = new HashSet<>();

    /** Why each worker that has answered is no member. */
    private final Map<String, String> obstacles = new LinkedHashMap<>();

    /** Those that have said that they cannot read the input, and are not asked again. */
    private final Map<String, String> unfit = new LinkedHashMap<>();

    private volatile boolean closed;

    ReaderLinks(TaskId task, RowLink.Maker maker, Executor thread, Listener listener) {
        this.task = task;
        this.maker = maker;
        this.thread = thread;
        this.listener = listener;
    }

    /** An answer may come twice. */
    void onAnswer(Result answer) {
        if (answer.hasDeclined()) {
            Result.Declined declined = answer.getDeclined();
            obstacles.put(new Address(declined.getHost(), declined.getPort()).toString(), declined.getCause());
        } else if (answer.hasAccepted()) {
            Result.Accepted offer = answer.getAccepted();
            String address = new Address(offer.getHost(), offer.getPort()).toString();
            if (!links.containsKey(address)
                    && !unfit.containsKey(address)
                    && usedTokens.add(offer.getToken())
                    && joinCounts.merge(address, 1, Integer::sum) <= MAX_JOINS) {
                links.put(address, new Link(address, offer));
            }
        }
    }

    /** Whether a worker has accepted that may yet become a member, or is one. */
    boolean hasCandidates() {
        return !links.isEmpty();
    }

    int slotCount() {
        return links.values().stream()
                .mapToInt(link -> link.offer.getReadSlots())
                .sum();
    }

    boolean haveAllRefused(Set<String> workers) {
        return obstacles.keySet().containsAll(workers);
    }

    /** One for each of the first few causes. */
    List<String> obstacles() {
        Map<String, String> byCause = new LinkedHashMap<>();
        Stream.concat(unfit.entrySet().stream(), obstacles.entrySet().stream())
                .forEach(each -> byCause.putIfAbsent(each.getValue(), describe(each)));
        return byCause.values().stream().limit(MAX_SHOWN_CAUSES).toList();
    }

    List<String> unfitWorkers() {
        return unfit.entrySet().stream().map(ReaderLinks::describe).toList();
    }

    private static String describe(Map.Entry<String, String> obstacle) {
        return "the worker at " + obstacle.getKey() + ": " + obstacle.getValue();
    }

    /** Each on a thread of its own, since a host that is gone takes seconds to say so. */
    void connectNew(ReadPlan plan) {
        for (Link link : links.values()) {
            if (!link.isConnecting) {
                link.isConnecting = true;
                Thread connector = new Thread(() -> connect(link, plan), "connector");
                connector.setDaemon(true);
                connector.start();
            }
        }
    }

    private void connect(Link link, ReadPlan plan) {
        try {
            RowLink made = maker.connect(link.offer.getHost(), link.offer.getPort(), link.offer.getTls(), link);
            link.link = made;
            made.open(
                    0,
                    StreamOpen.newBuilder()
                            .setTask(task)
                            .setToken(link.offer.getToken())
                            .build());
            made.send(0, ReadMessage.newBuilder().setPlan(plan).build());
            if (closed) {
                made.close();
            }
        } catch (IOException | RuntimeException failure) {
            link.onClosed("cannot reach it: " + failure.getMessage());
        }
    }

    private void hear(Link link, ReadMessage message) {
        if (!link.equals(links.get(link.address))) {
            return;
        }
        if (link.isMember) {
            listener.onMessage(link.address, message);
        } else if (message.getObstacle().isEmpty()) {
            link.isMember = true;
            listener.onJoined(link.address, link.offer);
        } else {
            dismiss(link.address, message.getObstacle());
        }
    }

    private void lose(Link link, String cause) {
        if (links.remove(link.address, link)) {
            obstacles.put(link.address, cause);
            if (link.isMember) {
                listener.onLost(link.address, cause);
            }
        }
    }

    void dismiss(String address, String cause) {
        obstacles.put(address, cause);
        unfit.put(address, cause);
        Optional.ofNullable(links.remove(address)).map(link -> link.link).ifPresent(RowLink::close);
    }

    Map<String, Result.Accepted> members() {
        return links.values().stream()
                .filter(link -> link.isMember)
                .collect(Collectors.toMap(link -> link.address, link -> link.offer));
    }

    void send(String address, ReadMessage.Builder message) {
        Optional.ofNullable(links.get(address)).map(link -> link.link).ifPresent(link -> link.send(0, message.build()));
    }

    @Override
    public void close() {
        closed = true;
        links.values().stream().flatMap(link -> Stream.ofNullable(link.link)).forEach(RowLink::close);
    }
}
