package io.paraload.coordinator.split;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.RowDecoder;
import io.paraload.format.TextEncoding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChunkReaderTest {
    /** Another thread would take the next turn, and its failure, which is only a symptom, could be the one reported. */
    @Test
    void aFileThatHasFailedIsClosedAndNotReadAgain() throws Exception {
        DamagedFile file = new DamagedFile();
        ChunkReader reader = new ChunkReader(
                new InputSpec(List.of(Path.of("rows")), DatDialect.plain(TextEncoding.UTF_8, ','), 1, 1024, 2, 0, file),
                64);

        assertThatThrownBy(() -> reader.read(new Chunk())).hasMessage("cannot read rows: failure 1");
        assertThat(reader.read(new Chunk())).isFalse();
        assertThat(file.isOpen()).isFalse();
    }

    private static final class DamagedFile implements Reading, ReadableByteChannel {
        private int readCount;
        private boolean isOpen = true;

        @Override
        public Opened open(int fileIndex) {
            return new Opened(ByteBuffer.allocate(0), this, false, 0);
        }

        @Override
        public int read(ByteBuffer room) throws IOException {
            readCount++;
            throw new IOException("failure " + readCount);
        }

        @Override
        public boolean isOpen() {
            return isOpen;
        }

        @Override
        public void close() {
            isOpen = false;
        }

        @Override
        public RowDecoder newDecoder(List<Column> columns) {
            throw new UnsupportedOperationException();
        }

        @Override
        public String howToRaiseRecordLimit() {
            return "";
        }
    }
}
