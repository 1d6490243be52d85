package io.paraload.coordinator.internal.url;

import io.paraload.coordinator.split.BulkInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An input file at a URL. Invariant: all bytes that it gives out are of one version, which is the one that the store
 * had when it was first asked. For any thread.
 */
public final class RemoteObject {
    static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
    static final Duration READ_TIMEOUT = Duration.ofSeconds(30);

    /** Past the bytes that a reader expected to need, each request is {@link #GROWTH} times as long as the last. */
    private static final long FIRST_FURTHER_BYTES = 64 << 10;

    private static final int GROWTH = 16;

    /** Completes a sentence that begins with the object's name. */
    public static final class Changed extends ObjectStore.Refused {
        private static final long serialVersionUID = 1;

        Changed(String how) {
            super("changed during the load: " + how + "; load it again when nothing writes to it");
        }
    }

    private final InputUrl url;
    private final ObjectStore store;
    private volatile @Nullable ObjectVersion pinned;
    private volatile @Nullable Changed change;

    public RemoteObject(InputUrl url) {
        this(url, null, any -> true);
    }

    /** For a worker, which is told the version, and may follow a redirect only to some places. */
    public RemoteObject(InputUrl url, @Nullable ObjectVersion version, Predicate<InputUrl> isAllowed) {
        this.url = url;
        this.store = url.isS3() ? new S3Store(url) : new HttpStore(url, isAllowed);
        this.pinned = version;
    }

    public InputUrl url() {
        return url;
    }

    /** Is told of each object that a listing finds, with its key after the prefix. */
    public interface Visitor {
        void visit(String name, UrlPath object) throws IOException;
    }

    /** Lists the objects in S3 whose paths begin with this one's. Each is pinned to the version that was listed. */
    public void listAsPrefix(Visitor visitor) throws IOException {
        S3Store bucket = new S3Store(url);
        RetryBudget budget = new RetryBudget(false);
        for (String token = ""; token != null; ) {
            S3Store.Page page;
            try {
                page = bucket.list(token);
            } catch (IOException failure) {
                budget.spend(failure);
                continue;
            }
            budget.reset();
            for (RemoteObject found : page.objects()) {
                visitor.visit(found.url.path().substring(url.path().length()), new UrlPath(found));
            }
            token = page.nextToken();
        }
    }

    /** Asks the store, the first time. */
    public synchronized ObjectVersion pin() throws IOException {
        for (RetryBudget budget = new RetryBudget(false); pinned == null; ) {
            try {
                pinned = ask("");
            } catch (IOException failure) {
                budget.spend(failure);
            }
        }
        return pinned;
    }

    /** Whether the store has answered, and would give the same answer again. */
    public static boolean isRefusal(IOException failure) {
        return failure instanceof ObjectStore.Refused;
    }

    /** Empty until {@link #pin} has returned. */
    public Optional<ObjectVersion> version() {
        return Optional.ofNullable(pinned);
    }

    /** With GET, since a signed URL is good for one method only. */
    private ObjectVersion ask(String tag) throws IOException {
        ObjectStore.Response response = store.get(0, 1, tag);
        response.release().run();
        return response.version();
    }

    /** Asks the store once whether it still has that version. */
    public void check() throws IOException {
        ObjectVersion version = pin();
        if (version.isPinned() && version.sizeBytes() > 0) {
            compare(version, ask(version.tag()));
        }
    }

    /** Fails if a read has found another version. */
    public void checkReads() throws Changed {
        Changed found = change;
        if (found != null) {
            throw found;
        }
    }

    private static void compare(ObjectVersion wanted, ObjectVersion found) throws Changed {
        if (found.sizeBytes() != wanted.sizeBytes()) {
            throw new Changed("it had " + wanted.sizeBytes() + " bytes, and now has " + found.sizeBytes());
        }
        if (!found.tag().equals(wanted.tag())) {
            throw new Changed("it was replaced");
        }
    }

    /** The bytes from {@code from} to the object's end. Those past {@code expectedEnd} are fetched only if they are read. */
    public InputStream open(long from, long expectedEnd) throws IOException {
        return new Body(pin(), from, expectedEnd);
    }

    private final class Body extends BulkInputStream {
        private final ObjectVersion version;
        private final RetryBudget budget = new RetryBudget(true);
        private long position;
        private long sizeBytes;
        private long requestEnd;
        private long furtherBytes = FIRST_FURTHER_BYTES;
        private volatile ObjectStore.@Nullable Response response;
        private volatile boolean closed;

        Body(ObjectVersion version, long from, long expectedEnd) {
            this.version = version;
            this.position = from;
            this.sizeBytes = version.isPinned() ? version.sizeBytes() : -1;
            this.requestEnd = expectedEnd;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            while (length > 0 && !closed) {
                if (sizeBytes >= 0 && position >= sizeBytes) {
                    return -1;
                }
                try {
                    return readOnce(bytes, offset, length);
                } catch (IOException failure) {
                    release();
                    if (failure instanceof Changed changed) {
                        change = changed;
                    } else if (!version.isPinned() && position > 0) {
                        throw new IOException(
                                failure.getMessage()
                                        + "; the download cannot be resumed, since the server gives no size, or neither ETag nor Last-Modified",
                                failure);
                    }
                    budget.spend(failure);
                }
            }
            if (closed) {
                throw new java.nio.channels.ClosedChannelException();
            }
            return 0;
        }

        private int readOnce(byte[] bytes, int offset, int length) throws IOException {
            ObjectStore.Response current = response;
            InputStream body = current != null ? current.body() : request();
            int count = body.read(bytes, offset, (int) Math.min(length, requestEnd - position));
            if (count < 0 && sizeBytes >= 0 && position < sizeBytes) {
                throw new EOFException("the connection ended after " + position + " of " + sizeBytes + " bytes");
            }
            position += Math.max(0, count);
            budget.reset();
            if (count < 0 || position == requestEnd) {
                sizeBytes = count < 0 ? position : sizeBytes;
                response = null;
                body.close(); // Which keeps the connection for the next request.
            }
            return count;
        }

        private InputStream request() throws IOException {
            if (requestEnd <= position) {
                requestEnd = position + furtherBytes;
                furtherBytes = Math.min(sizeBytes, furtherBytes * GROWTH);
            }
            requestEnd = Math.min(requestEnd, sizeBytes);
            ObjectStore.Response answer = version.isPinned()
                    ? store.get(position, version.takesRanges() ? requestEnd : 0, version.tag())
                    : store.get(0, 0, "");
            response = answer;
            if (version.isPinned()) {
                compare(version, answer.version());
            }
            if (answer.offset() > position) {
                throw new ObjectStore.Refused("the server sends another range than it was asked for");
            }
            if (!answer.version().takesRanges() || !version.isPinned()) {
                sizeBytes = answer.version().sizeBytes();
                requestEnd = sizeBytes < 0 ? Long.MAX_VALUE : sizeBytes;
            }
            answer.body().skipNBytes(position - answer.offset());
            return answer.body();
        }

        private void release() {
            ObjectStore.Response current = response;
            response = null;
            if (current != null) {
                current.release().run();
            }
        }

        @Override
        public void close() {
            closed = true;
            release();
        }
    }
}
