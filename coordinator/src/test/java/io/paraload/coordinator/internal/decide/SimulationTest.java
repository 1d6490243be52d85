package io.paraload.coordinator.internal.decide;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class SimulationTest {
    @Test
    void thePromisesHoldOverTenThousandRuns() {
        Map<String, Integer> endings = new TreeMap<>();
        for (int seed = 0; seed < 10_000; seed++) {
            try {
                endings.merge(new Simulation(seed).run(), 1, Integer::sum);
            } catch (AssertionError | RuntimeException broken) {
                throw new AssertionError("seed " + seed + ": " + broken.getMessage(), broken);
            }
        }

        // Else the faults would be too mild, or too harsh, to show anything.
        System.out.println("Endings of the simulated loads: " + endings);
        assertThat(endings)
                .containsOnlyKeys(
                        "loaded",
                        "loaded after a retry",
                        "partly loaded",
                        "failed",
                        "pending, COMMITTED",
                        "pending, ABORTED",
                        "killed, COMMITTED",
                        "killed, ABORTED");
    }
}
