package io.paraload.format.internal.value;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.format.internal.text.Bytes;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The loops that go eight bytes a step, against ones that go one. */
class BytesTest {
    private static final byte[] AWKWARD = {0, 1, ',', '-', '+', '\n', (byte) 0x80, (byte) 0xAC, -1, 'a', 'a', 'a', 'a'};

    @Test
    void searchesAgreeWithAPlainLoop() {
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            byte[] bytes = new byte[random.nextInt(30)];
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = AWKWARD[random.nextInt(AWKWARD.length)];
            }
            int end = random.nextInt(bytes.length + 1);
            int start = random.nextInt(end + 1);
            long commas = Bytes.repeat((byte) ',');
            assertThat(Bytes.indexOf(bytes, start, end, commas))
                    .isEqualTo(IntStream.range(start, end)
                            .filter(i -> bytes[i] == ',')
                            .findFirst()
                            .orElse(end));
            assertThat(Bytes.indexOfEither(bytes, start, end, commas, Bytes.repeat((byte) '\n')))
                    .isEqualTo(IntStream.range(start, end)
                            .filter(i -> bytes[i] == ',' || bytes[i] == '\n')
                            .findFirst()
                            .orElse(end));
            assertThat(Bytes.isPlainAscii(bytes, start, end))
                    .isEqualTo(IntStream.range(start, end).allMatch(i -> bytes[i] > 0));
        }
    }

    @Test
    void aDistantByteIsFoundAtEveryPlaceAndNotPastTheEnd() {
        for (int place = 0; place < 100; place++) {
            byte[] bytes = new byte[100];
            Arrays.fill(bytes, place, bytes.length, (byte) '\n');
            for (int end = 3; end <= bytes.length; end++) {
                assertThat(Bytes.indexOfDistant(bytes, 3, end, Bytes.repeat((byte) '\n')))
                        .isEqualTo(Math.min(Math.max(place, 3), end));
            }
        }
    }

    @Test
    void everyDayOfTheCalendarHasItsNumber() {
        long epoch = LocalDate.of(2000, 1, 1).toEpochDay();
        Stream<LocalDate> days = LocalDate.of(1, 1, 1).datesUntil(LocalDate.of(10_000, 1, 1));
        assertThat(days.filter(day ->
                                DateConverter.daysAt(day.toString().getBytes(UTF_8), 0) != day.toEpochDay() - epoch)
                        .limit(5))
                .isEmpty();
    }
}
