package io.paraload.worker.internal.batch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EqualValueFinderTest {
    @ParameterizedTest
    @ValueSource(ints = {3, 40, 5000})
    void aStandInHasTheRowsValuesInTheChosenFields(int valueCount) {
        Random random = new Random(valueCount);
        Batch batch = new Batch(3);
        List<List<String>> chosen = new ArrayList<>();
        for (int row = 0; row < 20_000; row++) {
            String[] values = IntStream.range(0, 3)
                    .map(field -> random.nextInt(valueCount))
                    .mapToObj(value -> value == 0 ? null : value == 1 ? "" : Integer.toString(value))
                    .toArray(String[]::new);
            chosen.add(Arrays.asList(values[0], values[2]));
            batch.add(
                    out -> {
                        for (String value : values) {
                            if (value == null) {
                                out.writeNull();
                            } else {
                                out.writeBytes(value.getBytes(UTF_8), 0, value.length());
                            }
                        }
                        return true;
                    },
                    row,
                    ByteBuffer.allocate(0));
        }

        int[] standIns = new EqualValueFinder(3, List.of(0, 2)).standIns(batch, batch.allRows());

        assertThat(IntStream.of(standIns).mapToObj(chosen::get).toList()).isEqualTo(chosen);
        if (valueCount < 100) {
            assertThat(IntStream.of(standIns).distinct().count())
                    .isEqualTo(chosen.stream().distinct().count());
        }
    }
}
