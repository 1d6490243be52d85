package io.paraload.benchmarks;

import java.util.Comparator;
import java.util.List;

/** A contender's times in one case. */
record Standing(String name, List<Lap> laps) {
    /** In seconds. The command is the coordinator, or the peer's client. */
    record Cpu(double command, double worker, double servers, double kafka) {
        Cpu minus(Cpu earlier) {
            return new Cpu(
                    command - earlier.command,
                    worker - earlier.worker,
                    servers - earlier.servers,
                    kafka - earlier.kafka);
        }
    }

    record Lap(double seconds, Cpu cpu, long commandPeakBytes, long workerPeakBytes) {}

    Lap median() {
        return laps.stream()
                .sorted(Comparator.comparingDouble(Lap::seconds))
                .toList()
                .get(laps.size() / 2);
    }

    double seconds() {
        return median().seconds();
    }
}
