package io.paraload.reader.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.message.ReadPlan.Compression;
import org.junit.jupiter.api.Test;

class CompressionChoiceTest {
    private static final long SECOND = 1_000_000_000;

    private double cpuLoad;
    private long nowNanos;

    private CompressionChoice choice(Compression wish) {
        return new CompressionChoice(wish, () -> cpuLoad, nowNanos);
    }

    private boolean compressesAfter(CompressionChoice choice, int waitingPercent, double load) {
        cpuLoad = load;
        nowNanos += SECOND;
        choice.note(SECOND, SECOND / 100 * waitingPercent, nowNanos);
        return choice.compresses(false);
    }

    @Test
    void autoCompressesOnlyWhileTheReaderWaitsAndCoresAreIdle() {
        CompressionChoice auto = choice(Compression.COMPRESSION_AUTO);
        assertThat(auto.compresses(false)).isFalse();
        assertThat(compressesAfter(auto, 90, 0.2)).isTrue();
        assertThat(auto.compresses(true)).as("for a worker on this host").isFalse();
        assertThat(compressesAfter(auto, 90, 0.95)).isFalse();
        assertThat(compressesAfter(auto, 90, 0.2)).isTrue();
        assertThat(compressesAfter(auto, 30, 0.2)).isFalse();
    }

    @Test
    void onAndOffHoldWhateverIsMeasured() {
        CompressionChoice on = choice(Compression.COMPRESSION_ON);
        assertThat(compressesAfter(on, 0, 1)).isTrue();
        assertThat(on.compresses(true)).isTrue();
        assertThat(compressesAfter(choice(Compression.COMPRESSION_OFF), 100, 0)).isFalse();
    }
}
