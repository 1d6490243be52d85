package io.paraload.protocol.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.StreamOpen;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class RowStreamTest implements InboundStream, WorkerLink.Listener {
    private static final ByteString TOKEN = ByteString.copyFromUtf8("right");

    private final BlockingQueue<RowBatch> batches = new LinkedBlockingQueue<>();
    private final BlockingQueue<String> news = new LinkedBlockingQueue<>();
    private final RowSender sender = new RowSender();
    private RowReceiver receiver;
    private WorkerLink link;

    @BeforeEach
    void connect() throws IOException {
        receiver = RowReceiver.listen(
                "127.0.0.1",
                0,
                (open, replies) -> Optional.<InboundStream>of(this)
                        .filter(stream -> open.getToken().equals(TOKEN)));
        link = sender.connect("127.0.0.1", receiver.port(), this);
    }

    @AfterEach
    void close() {
        sender.close();
        receiver.close();
    }

    @Test
    void aWrongTokenEndsTheConnection() throws Exception {
        link.open(
                0,
                StreamOpen.newBuilder()
                        .setToken(ByteString.copyFromUtf8("wrong"))
                        .build());
        link.start(0);
        assertThat(news.take()).isEqualTo("closed");
    }

    @Test
    void aWorkerThatIsBehindHoldsTheSenderAndThenGetsEveryRowInOrder() throws Exception {
        int rowCount = 400;
        byte[] record = new byte[500_000];
        byte[] rows = new byte[record.length + RowBatch.ROW_HEADER_BYTES];
        RowBatch.putRow(rows, 0, 1, 7, record, 0, record.length);
        link.open(0, StreamOpen.newBuilder().setToken(TOKEN).build());
        FutureTask<Boolean> sending = new FutureTask<>(() -> {
            for (int line = 0; line < rowCount; line++) {
                link.addRows(0, line, rows, 0, rows.length);
                link.flush();
            }
            link.end(0, rowCount);
            return true;
        });
        new Thread(sending).start();
        assertThatThrownBy(() -> sending.get(2, TimeUnit.SECONDS)).isInstanceOf(TimeoutException.class);
        assertThat(batches.size() * record.length).isLessThan(32 << 20);
        for (int line = 1; line <= rowCount; line++) {
            try (RowBatch batch = batches.take()) {
                assertThat(batch.nextRow()).isTrue();
                assertThat(List.of(
                                (int) batch.lineNumber(),
                                batch.partitionIndex(),
                                batch.recordEnd() - batch.recordStart()))
                        .containsExactly(line, 7, record.length);
            }
        }
        assertThat(news.take()).isEqualTo("end 400");
    }

    @Override
    public void onStart() {
        news.add("start");
    }

    @Override
    public void onRows(RowBatch batch) {
        batches.add(batch);
    }

    @Override
    public void onEnd(long rowCount) {
        news.add("end " + rowCount);
    }

    @Override
    public void onRejects(int stream, Rejects rejects) {
        news.add("rejects");
    }

    @Override
    public void onDrained(int stream) {
        news.add("drained");
    }

    @Override
    public void onClosed(String cause) {
        news.add("closed");
    }
}
