package io.paraload.reader.internal;

import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.protocol.Network;
import java.nio.file.Path;
import java.util.List;
import javax.sql.DataSource;

/**
 * What one reader may read.
 *
 * @param server the back end of its worker, or "" if that stores nothing
 * @param frontEnd is asked about partition keys in a spelling that only PostgreSQL knows
 */
public record ReaderSettings(
        String server, List<Path> inputDirectories, List<InputUrl> inputUrls, Network network, DataSource frontEnd) {
    boolean allows(InputUrl url) {
        return inputUrls.stream().anyMatch(url::isWithin);
    }
}
