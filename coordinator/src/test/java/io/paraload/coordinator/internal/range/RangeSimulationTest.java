package io.paraload.coordinator.internal.range;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RangeSimulationTest {
    @Test
    void manyReadersGiveWhatOneGives(@TempDir Path directory) throws IOException {
        Map<String, Integer> sights = new TreeMap<>();
        for (int seed = 0; seed < Integer.getInteger("seeds", 3000); seed++) {
            try {
                new RangeSimulation(seed, directory).run().forEach(sight -> sights.merge(sight, 1, Integer::sum));
            } catch (AssertionError | RuntimeException broken) {
                throw new AssertionError("seed " + seed + ": " + broken.getMessage(), broken);
            }
        }
        // Else the faults would be too mild, or too harsh, to show anything.
        System.out.println("Seen in the simulated readings: " + sights);
        assertThat(sights)
                .containsOnlyKeys("COMPLETE", "BAD_INPUT", "WOUND_DOWN", "NO_READERS", "misread", "rows", "a repeat");
    }
}
