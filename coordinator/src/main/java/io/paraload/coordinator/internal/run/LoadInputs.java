package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.StreamReading;
import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.coordinator.internal.listing.InputListing;
import io.paraload.coordinator.internal.url.PipePath;
import io.paraload.coordinator.split.InputSpec;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Puts the files of folders, globs and archives in their place in a load's request. A control file names only files. */
final class LoadInputs implements AutoCloseable {
    private final LoadContext context;
    private final List<InputListing> listings = new ArrayList<>();
    private boolean hasSeenPipe;

    LoadInputs(LoadContext context) {
        this.context = context;
    }

    /** Leaves pipes alone. */
    void listFiles() throws LoadFailure, SQLException {
        InputSpec input = context.request().input();
        if (context.request().csv() != null
                && !(input.reading() instanceof StreamReading)
                && !InputListing.isListed(input.files())) {
            take(() -> InputListing.of(input.files(), rules(), context.cancellation()::isCancelled));
        }
    }

    boolean hasUnseenPipe() {
        return context.request().csv() != null
                && !hasSeenPipe
                && InputListing.isUnseenPipe(context.request().input().files());
    }

    /** Waits for the pipe's writer. */
    void listPipe() throws LoadFailure, SQLException {
        hasSeenPipe = true;
        InputSpec input = context.request().input();
        take(() -> InputListing.ofPipe(
                input.files().get(0),
                input.reading() instanceof StreamReading stream ? stream.unclosable() : null,
                rules(),
                context.cancellation()::isCancelled));
    }

    private InputListing.Rules rules() {
        return new InputListing.Rules(true, csv().text().supplied().readsFolderNames(), csv().encoding());
    }

    private CsvOptions csv() {
        return Objects.requireNonNull(context.request().csv());
    }

    private void take(Cancellation.Work<InputListing> work) throws LoadFailure, SQLException {
        InputListing listing = context.cancellation().await(work, InputListing::close);
        listings.add(listing);
        listing.notices().forEach(context.notices());
        LoadRequest request = context.request();
        List<Path> files = listing.files();
        InputSpec input = request.input().reading() instanceof StreamReading && files.get(0) instanceof PipePath pipe
                ? request.input().readBy(new StreamReading(pipe.stream()))
                : WatchedReading.watchInstead(request.input(), files);
        context.replaceRequest(request.withInput(input, listing.hasFolders() ? csv().readingFolderNames() : csv()));
    }

    @Override
    public void close() {
        listings.forEach(InputListing::close);
    }
}
