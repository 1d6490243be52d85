package io.paraload.coordinator.internal.decide;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.dictionary.LoadRecord;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.Task;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The front end and the back ends of a simulation. They check each commit as it happens, and have no unique key on
 * receipts, so that a second commit of an RDAREA is the coordinator's to prevent.
 */
final class SimulatedServers implements TransactionResolver, CommitProtocol.Ledger {
    final Map<String, Task> open = new TreeMap<>();
    final Map<String, Task> prepared = new TreeMap<>();
    final Set<String> committedRdareas = new TreeSet<>();
    final Set<String> down = new HashSet<>();
    LoadRecord.State state = LoadRecord.State.RUNNING;
    boolean frontEndFlaky;

    private final Random random;
    private final SimulatedTime time;
    private final Set<String> fences = new HashSet<>();
    private Set<String> chosen = Set.of();

    SimulatedServers(Random random, SimulatedTime time) {
        this.random = random;
        this.time = time;
    }

    boolean begin(Task task) {
        String name = Protocol.transactionName(task);
        if (down.contains(task.getServer()) || fences.contains(name) || fences.contains(task.getServer())) {
            return false;
        }
        open.put(name, task);
        return true;
    }

    boolean prepare(Task task) {
        String name = Protocol.transactionName(task);
        return open.remove(name) != null && prepared.put(name, task) == null;
    }

    boolean finish(Task task, boolean commit) {
        String name = Protocol.transactionName(task);
        if (down.contains(task.getServer()) || prepared.remove(name) == null) {
            return false;
        }
        assertThat(commit).as("the stored decision on %s", name).isEqualTo(commits(name));
        if (commit) {
            assertThat(committedRdareas.add(task.getId().getRdarea()))
                    .as("%s is the first", name)
                    .isTrue();
        }
        return true;
    }

    boolean commits(String name) {
        return state.commits() && chosen.contains(name);
    }

    void crash(String server) {
        down.add(server);
        open.values().removeIf(task -> task.getServer().equals(server));
    }

    @Override
    public void fence(String server, List<Task> attempts) throws SQLException {
        reach(server);
        for (Task task : attempts) {
            fences.add(Protocol.transactionName(task));
            open.remove(Protocol.transactionName(task));
            finish(task, false);
        }
    }

    @Override
    public Set<String> settle(String server, String loadId, Predicate<String> commits) throws SQLException {
        reach(server);
        fences.add(server);
        open.values().removeIf(task -> task.getServer().equals(server));
        for (Task task : List.copyOf(prepared.values())) {
            if (task.getServer().equals(server)) {
                finish(task, commits.test(Protocol.transactionName(task)));
            }
        }
        return Set.copyOf(committedRdareas);
    }

    private void reach(String server) throws SQLException {
        if (down.contains(server)) {
            throw new SQLException(server + " is down");
        }
    }

    @Override
    public boolean decideToCommit(Set<String> transactions, String error) throws SQLException {
        onFrontEnd(() -> {
            if (state == LoadRecord.State.RUNNING) {
                state = LoadRecord.State.COMMITTING;
                chosen = Set.copyOf(transactions);
            }
        });
        return state.commits();
    }

    @Override
    public boolean decideToAbort(String error) throws SQLException {
        onFrontEnd(this::abortIfUndecided);
        return !state.commits();
    }

    void abortIfUndecided() {
        if (state == LoadRecord.State.RUNNING) {
            state = LoadRecord.State.ABORTING;
        }
    }

    @Override
    public void end(String error) {
        state = state.commits() ? LoadRecord.State.COMMITTED : LoadRecord.State.ABORTED;
    }

    /** A statement that gets no answer has run, will run, or never will. */
    private void onFrontEnd(Runnable statement) throws SQLException {
        int fate = frontEndFlaky ? random.nextInt(32) : 0;
        if (fate <= 10) {
            statement.run();
        } else if (fate <= 20) {
            time.within(30_000, statement);
        }
        if (fate > 0) {
            throw new SQLException("no answer");
        }
    }
}
