package io.paraload.coordinator.internal.url;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import javax.net.ssl.SSLHandshakeException;

/** How long a store may keep failing without giving a byte. For one thread. */
final class RetryBudget {
    private static final Duration LIMIT = Duration.ofSeconds(60);

    /** A server that has never answered is more likely misspelled than down. */
    private static final Duration LIMIT_IF_ABSENT = Duration.ofSeconds(3);

    private static final long FIRST_PAUSE_MILLIS = 100;
    private static final long MAX_PAUSE_MILLIS = 3000;

    private final boolean hasAnswered;
    private long firstFailureNanos;
    private long pauseMillis;

    RetryBudget(boolean hasAnswered) {
        this.hasAnswered = hasAnswered;
    }

    void reset() {
        pauseMillis = 0;
    }

    /** Returns when it is time for another try. */
    void spend(IOException failure) throws IOException {
        if (failure instanceof ObjectStore.Refused) {
            throw failure;
        }
        if (pauseMillis == 0) {
            firstFailureNanos = System.nanoTime();
        }
        boolean absent = failure instanceof ConnectException
                || failure instanceof UnknownHostException
                || failure instanceof SSLHandshakeException;
        Duration limit = absent && !hasAnswered ? LIMIT_IF_ABSENT : LIMIT;
        if (System.nanoTime() - firstFailureNanos >= limit.toNanos()) {
            throw new IOException(describe(failure) + ", after " + limit.toSeconds() + " s of retries", failure);
        }
        pauseMillis = Math.min(MAX_PAUSE_MILLIS, Math.max(FIRST_PAUSE_MILLIS, 2 * pauseMillis));
        try {
            // Uneven, so that many readers do not all come back at once.
            Thread.sleep(java.util.concurrent.ThreadLocalRandom.current().nextLong(pauseMillis / 2, pauseMillis));
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    private static String describe(IOException failure) {
        if (failure instanceof UnknownHostException) {
            return "the host's name is unknown";
        }
        if (failure instanceof SocketTimeoutException) {
            return "the server does not answer";
        }
        return failure instanceof SSLHandshakeException
                ? "TLS failed (" + failure.getMessage() + "); Java must trust the server's certificate"
                : String.valueOf(failure.getMessage());
    }
}
