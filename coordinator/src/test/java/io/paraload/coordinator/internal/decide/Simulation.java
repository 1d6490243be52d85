package io.paraload.coordinator.internal.decide;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.RdareaResult.State;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;

/** One load by the real coordinator, from a seed that also picks its faults. */
final class Simulation implements LoadState.Effects, RetryLoop.Carrier {
    private static final List<String> SERVERS = List.of("BES0", "BES1", "BES2");
    private static final int WORKERS_PER_SERVER = 2;

    private static final class Killed extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private final Random random;
    private final SimulatedTime time;
    private final SimulatedServers servers;
    private final List<SimulatedWorker> workers = new ArrayList<>();
    private final List<Task> tasks = new ArrayList<>();
    private final LoadState.Rules rules;
    private final Map<Task, SimulatedWorker> streams = new LinkedHashMap<>();
    private int passCount;
    private int readCount;
    private final Set<Task> misreadAttempts = new HashSet<>();
    private int retractionCount;
    private boolean awaitsOutcome;
    private boolean reading;

    Simulation(int seed) {
        random = new Random(new SplittableRandom(seed).nextLong());
        time = new SimulatedTime(random);
        servers = new SimulatedServers(random, time);
        for (int port = 0; port < SERVERS.size() * WORKERS_PER_SERVER; port++) {
            workers.add(new SimulatedWorker(port, random, time, servers));
        }
        for (int count = 1 + random.nextInt(6); tasks.size() < count; ) {
            tasks.add(Task.newBuilder()
                    .setId(TaskId.newBuilder()
                            .setLoadId("L")
                            .setRdarea("RD" + tasks.size())
                            .setAttempt(1))
                    .setIndex(tasks.size())
                    .setServer(SERVERS.get(random.nextInt(SERVERS.size())))
                    .build());
        }
        Duration interval = random.nextInt(5) == 0 ? Duration.ofMillis(500) : null;
        rules = new LoadState.Rules(interval, random.nextInt(3) == 0, random.nextInt(4) > 0, 20_000, Timeouts.DEFAULT);
    }

    /** Checks the promises, and returns how the load ended. */
    String run() {
        for (int count = random.nextInt(4); count > 0; count--) {
            time.within(random.nextBoolean() ? 3000 : 15_000, this::injectFault);
        }
        LoadState state = new LoadState(tasks, rules, this, 0);
        CommitProtocol verdict = null;
        try {
            new RetryLoop(state, time, this, servers, notice -> {}).run();
            verdict = new CommitProtocol(
                    "L", state, new CommitProtocol.Means(servers, servers, this::broadcast, time, rules.timeouts()));
            verdict.carryOut();
        } catch (Killed killed) {
            verdict = null;
        }
        Set<String> committedAtTheEnd = Set.copyOf(servers.committedRdareas);
        time.within(20_000, this::recover);
        time.runOut();
        recover();

        assertThat(servers.state.hasEnded()).isTrue();
        assertThat(servers.prepared).isEmpty();
        assertThat(servers.open).isEmpty();
        assertThat(readCount).isLessThanOrEqualTo(rules.rereadable() ? Integer.MAX_VALUE : 1);
        if (!rules.eachForItself()) {
            assertThat(servers.committedRdareas).hasSize(servers.state.commits() ? tasks.size() : 0);
        }
        return verdict == null ? "killed, " + servers.state : checkClaims(verdict, state, committedAtTheEnd);
    }

    private String checkClaims(CommitProtocol verdict, LoadState state, Set<String> committedAtTheEnd) {
        assertThat(state.toCommit()).noneMatch(progress -> misreadAttempts.contains(progress.task));
        if (verdict.failure() != null && verdict.failure().reason() == Reason.TOO_MANY_ERRORS) {
            assertThat(servers.state.commits()).isFalse();
            assertThat(retractionCount)
                    .as("the wrong rows were found out, and still blamed")
                    .isZero();
        }
        Set<State> claims = EnumSet.noneOf(State.class);
        for (TaskProgress progress : state.tasks()) {
            String rdarea = progress.task.getId().getRdarea();
            State claim = verdict.stateOf(progress);
            claims.add(claim);
            if (claim == State.COMMITTED) {
                assertThat(committedAtTheEnd).contains(rdarea);
            } else if (claim != State.PENDING) {
                assertThat(servers.committedRdareas).doesNotContain(rdarea);
            } else if (verdict.failure().getMessage().contains("is decided")) {
                assertThat(servers.committedRdareas).contains(rdarea);
            }
        }
        assertThat(verdict.failure() == null).isEqualTo(claims.equals(Set.of(State.COMMITTED)));
        if (claims.contains(State.PENDING)) {
            return "pending, " + servers.state;
        }
        if (verdict.failure() == null) {
            return passCount > 1 ? "loaded after a retry" : "loaded";
        }
        return claims.contains(State.COMMITTED) ? "partly loaded" : "failed";
    }

    private void injectFault() {
        SimulatedWorker worker = workers.get(random.nextInt(workers.size()));
        String server = SERVERS.get(random.nextInt(SERVERS.size()));
        switch (random.nextInt(9)) {
            case 0, 1 -> worker.die();
            case 2, 3 -> worker.freeze(random.nextInt(30_000));
            case 4, 5 -> {
                servers.crash(server);
                time.within(60_000, () -> servers.down.remove(server));
            }
            case 6 ->
                time.tellCoordinator(state -> {
                    throw new Killed();
                });
            case 7 -> {
                // Its session is gone, so recovery takes the load for an orphan while the coordinator goes on.
                servers.frontEndFlaky = true;
                time.within(40_000, this::recover);
            }
            default -> {
                servers.abortIfUndecided();
                time.within(
                        1000,
                        () -> time.tellCoordinator(state -> state.fail(new LoadFailure(Reason.CANCELLED, "pdcancel"))));
            }
        }
    }

    private void recover() {
        servers.abortIfUndecided();
        if (!servers.state.hasEnded()
                && servers.settleAll(SERVERS, "L", servers::commits).isEmpty()) {
            servers.end("");
        }
    }

    private void broadcast(Decision decision) {
        workers.forEach(worker -> time.send(() -> worker.onDecision(decision)));
    }

    @Override
    public void beginPass(List<Task> members) {
        passCount++;
        reading = true;
        awaitsOutcome = false;
        streams.clear();
    }

    @Override
    public boolean windDown() {
        return awaitsOutcome;
    }

    @Override
    public void endPass(boolean letGo) {
        reading = false;
    }

    @Override
    public void publish(Task task) {
        int first = SERVERS.indexOf(task.getServer()) * WORKERS_PER_SERVER;
        time.send(() -> workers.get(first + random.nextInt(WORKERS_PER_SERVER)).onTask(task));
    }

    @Override
    public boolean isQueueBehind() {
        return false;
    }

    @Override
    public void openStream(Task task, Result.Accepted where) {
        SimulatedWorker worker = workers.get(where.getPort());
        assertThat(streams.put(task, worker)).as("an earlier stream").isNull();
        worker.open(task);
    }

    @Override
    public void giveTurn(Task task) {
        streams.get(task).start(task);
    }

    @Override
    public void startReading() {
        readCount++;
        int pass = passCount;
        awaitsOutcome = true;
        // Rows from a wrong guess may fail a task, or be too many rejects, before the guess is found out.
        boolean misreads = rules.rereadable() && retractionCount == 0 && random.nextInt(4) == 0;
        if (misreads) {
            misreadAttempts.addAll(streams.keySet());
            time.within(
                    3000,
                    () -> time.tellCoordinator(state -> {
                        if (reading && pass == passCount && awaitsOutcome) {
                            state.fail(new LoadFailure(Reason.TOO_MANY_ERRORS, "wrong rows"));
                        }
                    }));
        }
        time.within(
                3000,
                () -> time.tellCoordinator(state -> {
                    if (reading && pass == passCount) {
                        awaitsOutcome = false;
                        if (misreads) {
                            retractionCount++;
                            state.retractPass();
                            return;
                        }
                        streams.forEach((task, worker) -> worker.end(task));
                        state.onInputEnded();
                    }
                }));
    }
}
