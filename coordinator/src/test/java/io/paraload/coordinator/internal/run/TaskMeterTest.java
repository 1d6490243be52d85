package io.paraload.coordinator.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.message.Timings;
import org.junit.jupiter.api.Test;

class TaskMeterTest {
    private static TaskId attempt(int number) {
        return TaskId.newBuilder()
                .setLoadId("load")
                .setRdarea("RD1")
                .setAttempt(number)
                .build();
    }

    private static Result.Builder ready(int attempt) {
        return Result.newBuilder().setTask(attempt(attempt)).setReady(Result.Ready.getDefaultInstance());
    }

    @Test
    void attemptsAddUpAndARepeatedOrLateResultDoesNot() {
        Timings.Builder five = Timings.newBuilder().setConvertingNanos(5);
        TaskMeter meter = new TaskMeter("RD1", "BES1");
        meter.follow(attempt(1));
        meter.onResult(ready(1).setTimings(five).build(), 10);
        meter.follow(attempt(2));
        meter.onResult(ready(1).setTimings(five).build(), 20);
        assertThat(meter.isReady()).isFalse();
        meter.onResult(ready(2).setTimings(five).build(), 30);
        meter.onResult(ready(2).setTimings(five).build(), 40);

        assertThat(meter.span().total().getConvertingNanos()).isEqualTo(10);
        assertThat(meter.span().endNanos()).isEqualTo(30);
    }

    @Test
    void anOlderWorkersTaskEndsWithoutTimings() {
        TaskMeter meter = new TaskMeter("RD1", "BES1");
        meter.follow(attempt(1));
        meter.onResult(ready(1).build(), 10);

        assertThat(meter.isReady()).isTrue();
        assertThat(meter.span().last()).isNull();
    }
}
