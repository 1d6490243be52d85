package io.paraload.reader.internal;

import com.google.protobuf.ByteString;
import io.paraload.protocol.internal.Address;
import io.paraload.protocol.internal.ReadService;
import io.paraload.protocol.message.ReadTask;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.stream.InboundStream;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Answers read tasks, and gives each one that a coordinator takes up a session. */
public final class Reader implements ReadService {
    /** At least two, so that one range is fetched while another waits for its confirmation. */
    private static final int SLOT_COUNT =
            Math.min(8, Math.max(2, Runtime.getRuntime().availableProcessors()));

    /** An answer is remembered this long after its task was last heard of. */
    private static final Duration MEMORY = Duration.ofMinutes(1);

    private static final int TOKEN_BYTES = 32;

    private static final class Offer {
        final ByteString token;
        long heardNanos = System.nanoTime();
        boolean isTaken;

        Offer(ByteString token) {
            this.token = token;
        }
    }

    private final ReaderSettings settings;
    private final Address address;
    private final InboundStream.Acceptor ownStores;
    private final SecureRandom random = new SecureRandom();
    private final Map<TaskId, Offer> offers = new HashMap<>();

    /** Shared by all loads, which bounds the heap. There are spare ones, so that a load that is stuck stops no other. */
    private final ExecutorService rangeThreads = Executors.newFixedThreadPool(2 * SLOT_COUNT, work -> {
        Thread thread = new Thread(work, "range-reader");
        thread.setDaemon(true);
        return thread;
    });

    public Reader(ReaderSettings settings, Address address, InboundStream.Acceptor ownStores) {
        this.settings = settings;
        this.address = address;
        this.ownStores = ownStores;
    }

    /** Accepting changes nothing, so a task that is repeated, or whose load is long over, does no harm. */
    @Override
    public synchronized Optional<Result> answer(ReadTask task) {
        offers.values().removeIf(offer -> System.nanoTime() - offer.heardNanos > MEMORY.toNanos());
        Offer offer = offers.computeIfAbsent(task.getId(), id -> new Offer(newToken()));
        offer.heardNanos = System.nanoTime();
        if (offer.isTaken) {
            return Optional.empty();
        }
        Result.Builder result = Result.newBuilder().setTask(task.getId());
        String obstacle = task.getVersion() > VERSION
                ? "it is too old for this load; upgrade it"
                : settings.inputDirectories().isEmpty() && settings.inputUrls().isEmpty()
                        ? "its cluster.json gives it no inputDirectories and no inputUrls"
                        : "";
        if (!obstacle.isEmpty()) {
            offer.isTaken = true;
            return Optional.of(result.setDeclined(Result.Declined.newBuilder()
                            .setHost(address.host())
                            .setPort(address.port())
                            .setCause(obstacle))
                    .build());
        }
        return Optional.of(result.setAccepted(Result.Accepted.newBuilder()
                        .setHost(address.host())
                        .setPort(address.port())
                        .setTls(settings.network().tls() != null)
                        .setToken(offer.token)
                        .setReadSlots(SLOT_COUNT)
                        .setServer(settings.server()))
                .build());
    }

    private ByteString newToken() {
        byte[] token = new byte[TOKEN_BYTES];
        random.nextBytes(token);
        return ByteString.copyFrom(token);
    }

    @Override
    public synchronized Optional<InboundStream> open(StreamOpen open, InboundStream.Replies replies) {
        Offer offer = offers.get(open.getTask());
        if (offer == null
                || offer.isTaken
                || !MessageDigest.isEqual(
                        offer.token.toByteArray(), open.getToken().toByteArray())) {
            return Optional.empty();
        }
        offer.isTaken = true;
        return Optional.of(new ReadSession(
                settings, new PeerLinks.Self(address, ownStores), rangeThreads, replies, () -> forget(open.getTask())));
    }

    /** A reader that was only cut off offers again when it next hears the task. */
    private synchronized void forget(TaskId task) {
        offers.remove(task);
    }
}
