package io.paraload.coordinator;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoadStateTest implements LoadState.Effects {
    private static final List<Task> TASKS = IntStream.range(0, 3)
            .mapToObj(index -> Task.newBuilder()
                    .setId(TaskId.newBuilder()
                            .setLoadId("L")
                            .setRdarea("RD" + index)
                            .setAttempt(1))
                    .setIndex(index)
                    .setServer("BES" + index)
                    .build())
            .toList();

    private final List<String> effects = new ArrayList<>();

    @Override
    public void openStream(Task task, Result.Accepted where) {
        effects.add("open " + task.getIndex());
    }

    @Override
    public void giveTurn(Task task) {
        effects.add("turn " + task.getIndex());
    }

    @Override
    public void startReading() {
        effects.add("read");
    }

    @Test
    void repeatedAndReorderedResultsActOnceAndReadinessComesLast() {
        for (int seed = 0; seed < 300; seed++) {
            effects.clear();
            LoadState state = new LoadState(TASKS, null, this, 0);
            List<Runnable> events = new ArrayList<>(List.of(state::onInputEnded));
            for (int task = 0; task < TASKS.size(); task++) {
                int index = task;
                events.add(() -> state.onResult(accepted(index), 0));
                events.add(() -> state.onResult(ready(index), 0));
                events.add(() -> state.onDrained(index, 0));
            }
            Random random = new Random(seed);
            Set<Runnable> undelivered = new HashSet<>(events);
            while (!undelivered.isEmpty()) {
                boolean onlyAcceptancesLeft = undelivered.stream().allMatch(event -> events.indexOf(event) % 3 == 1);
                assertThat(state.isReady()).as("seed %d", seed).isEqualTo(onlyAcceptancesLeft);
                Runnable event = events.get(random.nextInt(events.size()));
                event.run();
                undelivered.remove(event);
                state.advance(0);
            }
            assertThat(state.isReady()).isTrue();
            assertThat(effects)
                    .as("seed %d", seed)
                    .containsExactlyInAnyOrder("open 0", "open 1", "open 2", "turn 0", "turn 1", "turn 2", "read");
        }
    }

    @Test
    void aGivenIntervalCountsFromTheLastStart() {
        LoadState state = new LoadState(TASKS, Duration.ofMillis(500), this, 0);
        IntStream.range(0, 3).forEach(index -> state.onResult(accepted(index), 0));
        state.onResult(about(0).setStarted(Result.Started.getDefaultInstance()).build(), 300);
        state.advance(800);
        assertThat(effects).contains("turn 0").doesNotContain("turn 1");
        state.advance(801);
        assertThat(effects).contains("turn 1").doesNotContain("turn 2");
    }

    @Test
    void aSilentServerIsNamedAtTheLimit() {
        LoadState state = new LoadState(TASKS, null, this, 0);
        state.onResult(accepted(0), 0);
        state.onResult(accepted(2), 0);
        state.advance(LoadState.ACCEPT_TIMEOUT_MILLIS - 1);
        assertThat(state.failure()).isNull();
        state.advance(LoadState.ACCEPT_TIMEOUT_MILLIS);
        assertThat(state.failure()).hasMessageStartingWith("no worker of BES1 took");
        assertThat(effects).doesNotContain("read");
    }

    @Test
    void theFirstFailureStandsAndNothingBeginsAfterIt() {
        LoadState state = new LoadState(TASKS, null, this, 0);
        state.onResult(
                about(1).setFailed(Result.Failed.newBuilder().setCause("disk full"))
                        .build(),
                0);
        state.onWorkerLost(List.of(0), "lost");
        state.onResult(accepted(2), 0);
        assertThat(state.failure()).hasMessage("RD1 on BES1: disk full");
        assertThat(effects).isEmpty();
    }

    @Test
    void anotherAttemptsResultIsIgnored() {
        LoadState state = new LoadState(TASKS, null, this, 0);
        state.onResult(
                accepted(0).toBuilder()
                        .setTask(TASKS.get(0).getId().toBuilder().setAttempt(2))
                        .build(),
                0);
        assertThat(effects).isEmpty();
    }

    private static Result.Builder about(int index) {
        return Result.newBuilder().setTask(TASKS.get(index).getId());
    }

    private static Result accepted(int index) {
        return about(index).setAccepted(Result.Accepted.getDefaultInstance()).build();
    }

    private static Result ready(int index) {
        return about(index).setReady(Result.Ready.getDefaultInstance()).build();
    }
}
