package io.paraload.worker.internal.direct;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The directory that the worker's configuration says is its server's. */
public record DataDirectory(Path root) {
    /** The pid file is dated when the postmaster starts, and {@code pg_postmaster_start_time} once it is set up. */
    private static final long START_TIME_SLACK_SECONDS = 5;

    /** Why files here must not be taken for that server's. A copy has the same identifier, but not the same start. */
    public Optional<String> obstacleToPages(ServerFacts server) {
        if (ByteOrder.nativeOrder() != ByteOrder.LITTLE_ENDIAN) {
            return Optional.of("pages are tested on little-endian machines only");
        }
        try (InputStream control = Files.newInputStream(root.resolve("global/pg_control"))) {
            long identifier = ByteBuffer.wrap(control.readNBytes(Long.BYTES))
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .getLong();
            List<String> pidFile = Files.readAllLines(root.resolve("postmaster.pid"));
            long startLag = server.startEpochSecond() - Long.parseLong(pidFile.get(2));
            if (identifier != server.systemIdentifier() || startLag < 0 || startLag > START_TIME_SLACK_SECONDS) {
                return Optional.of(root + " is not the data directory of the running server");
            }
            String owner = Files.getOwner(root).getName();
            return owner.equals(System.getProperty("user.name"))
                    ? Optional.empty()
                    : Optional.of("the worker does not run as " + owner + ", who owns the server's files");
        } catch (IOException | RuntimeException unreadable) {
            return Optional.of(root + " is not a running server's data directory that the worker can read");
        }
    }

    /** The first file of a relation, from what {@code pg_relation_filepath} gave. */
    Path resolve(String relativePath) throws IOException {
        if (!relativePath.matches("(base|pg_tblspc/\\d+/\\w+)/\\d+/\\d+")) {
            throw new IOException("the server names the file " + relativePath + ", which is no table's");
        }
        return root.resolve(relativePath);
    }

    static Path segment(Path first, int number) {
        return number == 0 ? first : Path.of(first + "." + number);
    }

    static Path visibilityMap(Path first) {
        return Path.of(first + "_vm");
    }
}
