package io.paraload.protocol.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RowCompressionTest {
    private static ByteBuf compressed(byte[] rows) {
        ByteBuf out = Unpooled.directBuffer();
        RowCompression.compress(rows, 0, rows.length, out);
        return out;
    }

    private static byte[] restored(ByteBuf in) throws IOException {
        ByteBuf out = Unpooled.buffer();
        RowCompression.decompress(in, out);
        return ByteBufUtil.getBytes(out);
    }

    @Test
    void damageIsRefusedOrHarmless() {
        byte[] rows = new byte[2000];
        Random random = new Random(1);
        for (int i = 0; i < rows.length; i++) {
            rows[i] = (byte) random.nextInt(4);
        }
        ByteBuf whole = compressed(rows);
        int refusedCount = 0;
        for (int i = 0; i < whole.readableBytes(); i++) {
            ByteBuf cut = whole.slice(0, i);
            assertThatThrownBy(() -> restored(cut)).isInstanceOf(IOException.class);
            try {
                assertThat(restored(whole.copy().setByte(i, whole.getByte(i) ^ 1)))
                        .isEqualTo(rows);
            } catch (IOException refusal) {
                refusedCount++;
            }
        }
        assertThat(refusedCount).isGreaterThan(whole.readableBytes() * 9 / 10);
    }

    @Test
    void nothingGrowsMoreThanSixteenfoldOnArrival() throws IOException {
        byte[] zeros = new byte[1 << 20];
        ByteBuf padded = compressed(zeros);
        assertThatThrownBy(() -> restored(padded.slice(0, 60_000))).hasMessageContaining("cannot hold");
        assertThat(restored(padded)).isEqualTo(zeros);
    }
}
