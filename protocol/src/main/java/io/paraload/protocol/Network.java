package io.paraload.protocol;

import io.paraload.protocol.stream.Tls;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * What commands and workers share about the way between them.
 *
 * @param tls for the row stream
 * @param plainOffLoopback whether rows may leave this machine without TLS, as a version 1 cluster file allows
 */
public record Network(Timeouts timeouts, @Nullable Tls tls, boolean plainOffLoopback) {
    /** What the constructors and methods without a network use. */
    public static final Network VERSION_1 = new Network(Timeouts.DEFAULT, null, true);

    /** Refuses to carry rows in the clear to or from another machine. */
    public void checkPlain(InetSocketAddress address) throws IOException {
        if (address.isUnresolved()) {
            throw new IOException("the name " + address.getHostString() + " is unknown");
        }
        if (!plainOffLoopback && !address.getAddress().isLoopbackAddress()) {
            throw new IOException(
                    "the row stream needs TLS on any address other than loopback; add tls to the worker's cluster.json");
        }
    }
}
