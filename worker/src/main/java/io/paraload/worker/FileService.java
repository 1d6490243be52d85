package io.paraload.worker;

import com.google.protobuf.ByteString;
import io.paraload.format.internal.FileStamp;
import io.paraload.protocol.internal.InputDirectories;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.RowBatch;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Reads input files for coordinators on other hosts, from the directories that the worker's configuration allows. Each
 * batch of rows on such a task's stream asks for one more piece, so a slow load holds nothing up but its own thread.
 */
final class FileService {
    private static final int PIECE_BYTES = 1 << 20;
    private static final Duration CLAIM_TIME = Duration.ofMinutes(1);

    private final List<Path> directories;
    private final Map<TaskId, Offer> offers = new ConcurrentHashMap<>();

    private record Offer(String file, ByteString token, long madeNanos) {}

    FileService(List<Path> directories) {
        this.directories = directories;
    }

    /** Returns the token of the task's stream. */
    ByteString offer(Task task, ByteString newToken) {
        offers.values().removeIf(offer -> System.nanoTime() - offer.madeNanos() > CLAIM_TIME.toNanos());
        return offers.computeIfAbsent(task.getId(), id -> new Offer(task.getInputFile(), newToken, System.nanoTime()))
                .token();
    }

    Optional<InboundStream> open(StreamOpen open, InboundStream.Replies replies) {
        Offer offer = offers.get(open.getTask());
        return offer != null
                        && MessageDigest.isEqual(
                                offer.token().toByteArray(), open.getToken().toByteArray())
                        && offers.remove(open.getTask(), offer)
                ? Optional.of(new Reader(offer.file(), replies))
                : Optional.empty();
    }

    private final class Reader implements InboundStream {
        private final ExecutorService thread = Executors.newSingleThreadExecutor();
        private final String name;
        private final Replies replies;
        private @Nullable FileStamp stamp;
        private @Nullable InputStream in;

        Reader(String name, Replies replies) {
            this.name = name;
            this.replies = replies;
        }

        @Override
        public void onRows(RowBatch batch) {
            batch.close();
            thread.execute(this::sendPiece);
        }

        private void sendPiece() {
            Reject.Builder piece = Reject.newBuilder();
            try {
                piece.setRecord(ByteString.copyFrom(readPiece()));
            } catch (FileStamp.Changed changed) {
                piece.setCause("it " + changed.getMessage());
            } catch (IOException | InvalidPathException failure) {
                piece.setCause(
                        failure instanceof AccessDeniedException
                                ? "the worker may not read it"
                                : String.valueOf(failure.getMessage()));
            }
            try {
                replies.send(Rejects.newBuilder().addRejects(piece).build());
            } catch (IOException | InterruptedException lost) {
                // The stream is closed, and onClosed follows.
            }
        }

        /** No piece holds bytes of a file that has changed since it was opened, and its end is such a piece too. */
        private byte[] readPiece() throws IOException {
            if (stamp == null || in == null) {
                Path file = InputDirectories.resolve(directories, name);
                stamp = FileStamp.take(file).orElseThrow(() -> new IOException("it has just been removed"));
                in = Files.newInputStream(file);
            }
            byte[] bytes = in.readNBytes(PIECE_BYTES);
            stamp.check();
            return bytes;
        }

        @Override
        public void onStart() {}

        @Override
        public void onEnd(long rowCount) {}

        @Override
        public void onClosed(String cause) {
            thread.execute(() -> {
                try {
                    if (in != null) {
                        in.close();
                    }
                } catch (IOException ignored) {
                    // It was only read.
                }
            });
            thread.shutdown();
        }
    }
}
