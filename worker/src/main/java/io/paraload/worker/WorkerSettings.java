package io.paraload.worker;

import io.paraload.format.internal.Internal;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one worker runs.
 *
 * @param server the name of its back-end server
 * @param port where it listens for rows, or 0 for any free port
 * @param connections how many tasks store at once; the rows of any more wait in the spool directory
 * @param dataDirectory the server's, if the worker may write pages there
 * @param inputDirectories those whose files it may read
 * @param stagingTablespace the one through which written pages are logged, on a server that needs them to be
 * @param advertised the {@code host} or {@code host:port} at which others reach it, or "" for where it listens
 * @param inputUrls the prefixes of the URLs that it may read
 */
public record WorkerSettings(
        String server,
        String host,
        int port,
        int connections,
        Path spoolDirectory,
        @Nullable Path dataDirectory,
        List<Path> inputDirectories,
        @Internal @Nullable String stagingTablespace,
        @Internal String advertised,
        @Internal List<String> inputUrls) {
    @Internal
    public WorkerSettings {}

    public WorkerSettings(
            String server,
            String host,
            int port,
            int connections,
            Path spoolDirectory,
            @Nullable Path dataDirectory,
            List<Path> inputDirectories) {
        this(server, host, port, connections, spoolDirectory, dataDirectory, inputDirectories, null, "", List.of());
    }

    public WorkerSettings(
            String server, String host, int port, int connections, Path spoolDirectory, @Nullable Path dataDirectory) {
        this(server, host, port, connections, spoolDirectory, dataDirectory, List.of());
    }
}
