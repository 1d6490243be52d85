package io.paraload.coordinator.internal.decide;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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

    private final List<Task> published = new ArrayList<>();

    private LoadState begin(Duration interval, boolean eachForItself) {
        LoadState state =
                new LoadState(TASKS, new LoadState.Rules(interval, eachForItself, true, 0, Timeouts.DEFAULT), this, 0);
        state.beginPass(state.tasks(), 0);
        state.advance(0);
        return state;
    }

    @Override
    public void publish(Task task) {
        published.add(task);
    }

    @Override
    public boolean isQueueBehind() {
        return false;
    }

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
    void aTaskIsTriedOnThreeWorkersAtMost() {
        LoadState state = begin(null, false);
        for (int attempt = 1; attempt < LoadState.MAX_LOSSES; attempt++) {
            state.onWorkerLost(state.tasks().get(0).task.getId(), "lost");
            assertThat(state.toRepeat()).hasSize(1);
            state.beginPass(List.of(state.replace(state.toRepeat().get(0))), 0);
        }

        state.onWorkerLost(state.tasks().get(0).task.getId(), "lost");

        assertThat(state.failure()).hasMessageContaining("the last of 3 tries");
        assertThat(state.toRepeat()).isEmpty();
    }

    @Test
    void eachForItselfGoesOnWithoutASilentServer() {
        LoadState state = begin(null, true);
        state.onResult(accepted(0), 0);

        state.advance(Timeouts.DEFAULT.answer().toMillis());

        assertThat(state.failure()).isNull();
        assertThat(effects).containsExactly("open 0", "turn 0", "read");
    }

    @Test
    void aGivenIntervalCountsFromTheLastStart() {
        LoadState state = begin(Duration.ofMillis(500), false);
        IntStream.range(0, 3).forEach(index -> state.onResult(accepted(index), 0));
        state.onResult(about(0).setStarted(Result.Started.getDefaultInstance()).build(), 300);
        state.advance(800);
        assertThat(effects).contains("turn 0").doesNotContain("turn 1");
        state.advance(801);
        assertThat(effects).contains("turn 1").doesNotContain("turn 2");
    }

    @Test
    void aSilentServerIsNamedAtTheLimit() {
        LoadState state = begin(null, false);
        state.onResult(accepted(0), 0);
        state.onResult(accepted(2), 0);
        state.advance(Timeouts.DEFAULT.answer().toMillis() - 1);
        assertThat(state.failure()).isNull();
        state.advance(Timeouts.DEFAULT.answer().toMillis());
        assertThat(state.failure()).hasMessageStartingWith("no worker of BES1 took");
        assertThat(effects).doesNotContain("read");
    }

    @Test
    void theFirstFailureStandsAndNothingBeginsAfterIt() {
        LoadState state = begin(null, false);
        state.onResult(
                about(1).setFailed(Result.Failed.newBuilder().setCause("disk full"))
                        .build(),
                0);
        state.onWorkerLost(TASKS.get(0).getId(), "lost");
        state.onResult(accepted(2), 0);
        assertThat(state.failure()).hasMessage("RD1 on BES1: disk full");
        assertThat(effects).isEmpty();
    }

    @Test
    void aDeclinedTaskGoesRoundForAWhileAndThenItsCauseIsNamed() {
        LoadState state = begin(null, false);
        state.bind("BES1", "its identity");
        state.onResult(accepted(0), 0);
        state.onResult(accepted(2), 0);
        published.clear();
        for (int i = 0; i < 100; i++) {
            state.onResult(
                    about(1).setDeclined(Result.Declined.newBuilder()
                                    .setHost("w")
                                    .setPort(1)
                                    .setCause("a stale password"))
                            .build(),
                    0);
        }
        assertThat(published).hasSize(32).extracting(Task::getServerIdentity).containsOnly("its identity");
        assertThat(state.failure()).isNull();

        state.advance(Timeouts.DEFAULT.answer().toMillis());
        assertThat(state.failure()).hasMessageEndingWith("the worker of BES1 at w:1 cannot store: a stale password");
    }

    @Test
    void aMissingTransactionIsNotCommittedThoughItsReadyComeAgain() {
        LoadState state = begin(null, true);
        Result ready = about(0).setReady(Result.Ready.getDefaultInstance()).build();
        state.onResult(accepted(0), 0);
        state.onResult(ready, 0);
        state.onDrained(TASKS.get(0).getId(), 0);

        state.onTransactionMissing(state.toCommit().get(0));
        state.onResult(ready, 0);

        assertThat(state.toCommit()).isEmpty();
        assertThat(state.toRepeat()).extracting(progress -> progress.task).containsExactly(TASKS.get(0));
    }

    @Test
    void anotherAttemptsResultIsIgnored() {
        LoadState state = begin(null, false);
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
}
