package io.paraload.cli;

import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.internal.BackEndLink;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a worker from storing where the front end does not read. A task's own identity of its server does not cover a
 * command of an earlier release, nor one that has the same wrong cluster.json as the worker.
 */
final class LinkWatch {
    private static final Logger LOG = LoggerFactory.getLogger(LinkWatch.class);

    /** Each look writes a little to the front end's catalog. */
    private static final Duration TRUST = Duration.ofMinutes(1);

    private volatile Optional<String> veto = Optional.empty();
    private long trustedUntilNanos = System.nanoTime();

    /** For any thread. */
    Optional<String> veto() {
        return veto;
    }

    /** Without proof either way, the last finding stands. For one thread. */
    void check(Servers servers, Server server) {
        if (System.nanoTime() - trustedUntilNanos < 0) {
            return;
        }
        try (Connection connection = server.connect(servers.silence())) {
            BackEndLink.verify(servers, server, connection);
            trustedUntilNanos = System.nanoTime() + TRUST.toNanos();
            veto = Optional.empty();
        } catch (BackEndLink.Mismatch mismatch) {
            if (mismatch.isProven() && veto.isEmpty()) {
                LOG.warn("Taking no tasks for now: {}", mismatch.getMessage());
                veto = Optional.of(String.valueOf(mismatch.getMessage()));
            }
        } catch (SQLException unreachable) {
            LOG.debug("Could not compare the worker's database with the front end's", unreachable);
        }
    }
}
