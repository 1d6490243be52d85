package io.paraload.coordinator.internal.run;

import io.paraload.protocol.internal.Address;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Where readers send each task's rows in one pass. For any thread. */
final class PeerStores implements TaskStreams.StoreListener {
    private final Map<Integer, ReadPlan.Store.Builder> stores = new TreeMap<>();
    private final Set<Integer> lost = new HashSet<>();
    private final Set<String> workers = new HashSet<>();
    private final Runnable onChange;
    private String oldWorker = "";

    PeerStores(Runnable onChange) {
        this.onChange = onChange;
    }

    @Override
    public synchronized void onOpened(Task task, Result.Accepted where) {
        String address = new Address(where.getHost(), where.getPort()).toString();
        workers.add(address);
        oldWorker = where.getTakesPeers() ? oldWorker : "the worker of " + task.getServer() + " at " + address;
        stores.put(
                task.getIndex(),
                ReadPlan.Store.newBuilder()
                        .setIndex(task.getIndex())
                        .setTask(task.getId())
                        .setHost(where.getHost())
                        .setPort(where.getPort())
                        .setTls(where.getTls()));
    }

    @Override
    public synchronized void onPeerToken(int taskIndex, ReadMessage offer) {
        Objects.requireNonNull(stores.get(taskIndex))
                .setToken(offer.getPeerToken())
                .setTakesCompressed(offer.getTakesCompressed());
        onChange.run();
    }

    @Override
    public synchronized void onLost(int taskIndex) {
        lost.add(taskIndex);
        onChange.run();
    }

    /** One that takes rows only from the command, as it follows "because". */
    synchronized Optional<String> obstacle() {
        return oldWorker.isEmpty() ? Optional.empty() : Optional.of(oldWorker + " runs an earlier release");
    }

    /** The addresses of those that have accepted tasks. */
    synchronized Set<String> workers() {
        return Set.copyOf(workers);
    }

    synchronized Set<Integer> lost() {
        return Set.copyOf(lost);
    }

    /** Empty while a worker has yet to send its token. */
    synchronized Optional<List<ReadPlan.Store>> all() {
        List<ReadPlan.Store> left = stores.values().stream()
                .filter(store -> !lost.contains(store.getIndex()))
                .map(ReadPlan.Store.Builder::build)
                .toList();
        return left.stream().anyMatch(store -> store.getToken().isEmpty()) ? Optional.empty() : Optional.of(left);
    }
}
