package io.paraload.coordinator.internal.decide;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.function.Consumer;

/** A clock that jumps from one event to the next, and a network that loses, repeats and reorders. */
final class SimulatedTime implements Events {
    /** Far longer than all of a load's deadlines together. */
    private static final long MAX_MILLIS = 3_600_000;

    private record Event(long atMillis, long order, Runnable action) {}

    private final Random random;
    private final double lossRate;
    private final Queue<Event> future =
            new PriorityQueue<>(Comparator.comparingLong(Event::atMillis).thenComparingLong(Event::order));
    private final Queue<Consumer<LoadState>> news = new ArrayDeque<>();
    private long nowMillis;
    private long eventCount;

    SimulatedTime(Random random) {
        this.random = random;
        this.lossRate = List.of(0.0, 0.02, 0.15).get(random.nextInt(3));
    }

    void within(int maxMillis, Runnable action) {
        after(random.nextInt(maxMillis), action);
    }

    void after(long millis, Runnable action) {
        future.add(new Event(nowMillis + millis, eventCount++, action));
    }

    /** Through Kafka, at its worst. */
    void send(Runnable arrival) {
        int copies = random.nextDouble() < lossRate ? 0 : random.nextInt(5) == 0 ? 2 : 1;
        for (int i = 0; i < copies; i++) {
            within(random.nextInt(30) == 0 ? 40_000 : 300, arrival);
        }
    }

    void tellCoordinator(Consumer<LoadState> item) {
        news.add(item);
    }

    @Override
    public long nowMillis() {
        return nowMillis;
    }

    @Override
    public void deliver(LoadState state, long waitMillis) {
        assertThat(nowMillis).as("the load has a deadline").isLessThan(MAX_MILLIS);
        long deadline = nowMillis + waitMillis;
        while (news.isEmpty() && !future.isEmpty() && future.peek().atMillis() <= deadline) {
            step();
        }
        if (news.isEmpty()) {
            nowMillis = deadline;
        }
        while (!news.isEmpty()) {
            news.remove().accept(state);
        }
    }

    void runOut() {
        while (!future.isEmpty()) {
            step();
        }
    }

    private void step() {
        Event event = future.remove();
        nowMillis = event.atMillis();
        event.action().run();
    }
}
