package io.paraload.protocol.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.StreamOpen;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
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

    @Test
    void compressedBatchesArriveAsTheyWereSentAndInTheirPlace() throws Exception {
        link.open(0, StreamOpen.newBuilder().setToken(TOKEN).build());
        Random random = new Random(1);
        long savedBytes = 0;
        for (int line = 0; line < 60; line++) {
            byte[] rows = new byte[3 + (1 << random.nextInt(24))];
            for (int i = 0, variety = 1 << random.nextInt(9); i < rows.length; i++) {
                rows[i] = (byte) random.nextInt(variety);
            }
            savedBytes += link.addCompressedRows(0, line, rows, 3, rows.length - 3);
            link.addRows(0, -line, rows, 0, 1);
            link.flush();
            try (RowBatch batch = batches.take();
                    RowBatch plain = batches.take()) {
                assertThat(List.of(batch.firstLine(), plain.firstLine())).containsExactly((long) line, (long) -line);
                int start = batch.offset() + RowBatch.HEADER_BYTES;
                assertThat(Arrays.mismatch(batch.bytes(), start, batch.offset() + batch.length(), rows, 3, rows.length))
                        .isEqualTo(-1);
            }
        }
        assertThat(savedBytes).isGreaterThan(1 << 20);
    }

    /** Earlier releases send 0 there, and may bear as little as 5 s. */
    @Test
    void aPeerThatDoesNotTellItsLimitOnSilenceKeepsGettingHeartbeats() throws Exception {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), receiver.port())) {
            socket.setSoTimeout(5000);
            new DataOutputStream(socket.getOutputStream()).write(new byte[] {0, 0, 0, 0, Frames.HEARTBEAT, 0, 0, 0, 0});
            DataInputStream in = new DataInputStream(socket.getInputStream());
            for (int beat = 0; beat < 2; beat++) {
                assertThat(List.of(in.readInt(), (int) in.readByte(), in.readInt()))
                        .containsExactly(0, (int) Frames.HEARTBEAT, 60);
            }
        }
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
