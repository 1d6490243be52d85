package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputSpec;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Looks at the first bytes of files, to tell which are archives. */
record FileHeads(Selection selection) {
    /** Each look at an object waits for a round trip. */
    private static final int REQUESTS_AT_ONCE = 8;

    private static final Packaging UNSEEN = new Packaging(Packaging.Kind.OTHER, null);

    List<Packaging> packagingsOf(List<Path> files) throws IOException {
        List<Packaging> found = new ArrayList<>();
        if (files.size() == 1 || !(files.get(0) instanceof UrlPath)) {
            for (Path file : files) {
                found.add(packagingOf(file));
            }
            return found;
        }
        ExecutorService threads = Executors.newFixedThreadPool(REQUESTS_AT_ONCE);
        try {
            for (Future<Packaging> look : files.stream()
                    .map(file -> threads.submit(() -> packagingOf(file)))
                    .toList()) {
                found.add(look.get());
            }
            return found;
        } catch (ExecutionException wrapped) {
            if (wrapped.getCause() instanceof IOException failure) {
                throw failure;
            }
            throw new IllegalStateException(wrapped.getCause());
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } finally {
            threads.shutdownNow();
        }
    }

    private Packaging packagingOf(Path file) throws IOException {
        selection.checkCancelled();
        Optional<String> obstacle = InputFiles.obstacleTo(file);
        // The load would ask again, and so wait for the retries a second time.
        if (obstacle.isPresent() && file instanceof UrlPath) {
            throw Refused.unreadable(file, obstacle.get());
        }
        if (obstacle.isPresent() || !InputSpec.isRereadable(file)) {
            return UNSEEN;
        }
        try (InputStream head = file instanceof UrlPath url
                ? url.object().open(0, TarReader.BLOCK_BYTES)
                : InputFiles.openStream(file)) {
            return Packaging.of(head);
        } catch (IOException failure) {
            throw Refused.naming(file, failure);
        }
    }
}
