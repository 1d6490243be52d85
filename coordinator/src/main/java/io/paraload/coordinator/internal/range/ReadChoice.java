package io.paraload.coordinator.internal.range;

import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.PreparedReading;
import io.paraload.coordinator.internal.ReadOptions;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.MemberPath;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Sieve;
import io.paraload.protocol.message.Duplicates;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Whether workers may read a load's input, as far as can be said without asking them.
 *
 * @param obstacle why not, as it follows "because"; or ""
 * @param isWorthSaying false where nobody would have expected the workers to read
 * @param savedRejectLimit how many rejects of each source keep their records
 */
public record ReadChoice(ReadOptions options, String obstacle, boolean isWorthSaying, long savedRejectLimit) {
    /** Below this, finding the readers takes about as long as they save. */
    private static final int MIN_AUTO_MEBIBYTES = 64;

    /** The command reads the first mebibyte of each file in any case. */
    private static final int MIN_AUTO_MEBIBYTES_PER_FILE = 2;

    /** The lines that -r skips should lie in the first range, or the input is read twice. */
    private static final int MAX_SKIPPED_LINES = 1000;

    /** {@code needOfTable} is what about the table makes the order of the rows matter. */
    public static ReadChoice of(LoadRequest request, LoadPlan plan, Optional<String> needOfTable) {
        ReadOptions options = request.readOptions();
        long savedLimit = plan.input().policy().savedRejectLimit(request);
        if (options.place() == ReadOptions.Place.COMMAND) {
            return new ReadChoice(
                    options,
                    options.isGiven() ? "--read-on command was given" : "the load runs in one process",
                    false,
                    savedLimit);
        }
        InputSpec input = plan.input().spec();
        long mebibytes = input.files().stream().mapToLong(InputFiles::sizeOf).sum() >> 20;
        boolean isBig = mebibytes >= MIN_AUTO_MEBIBYTES;
        String obstacle = needOfOrder(request, plan)
                .or(() -> needOfTable)
                .or(() -> obstacleInFiles(request, input))
                .orElse("");
        if (obstacle.isEmpty() && options.place() == ReadOptions.Place.AUTO) {
            obstacle = !isBig
                    ? "it is smaller than " + MIN_AUTO_MEBIBYTES + " MiB"
                    : mebibytes / input.files().size() < MIN_AUTO_MEBIBYTES_PER_FILE
                            ? "its files average less than " + MIN_AUTO_MEBIBYTES_PER_FILE + " MiB"
                            : "";
        }
        // Which rejects come first is known only at the end, so all keep their records.
        return new ReadChoice(
                options,
                obstacle,
                isBig || options.isGiven(),
                obstacle.isEmpty() && savedLimit > 0 ? Long.MAX_VALUE : savedLimit);
    }

    private static Optional<String> needOfOrder(LoadRequest request, LoadPlan plan) {
        Sieve sieve = plan.layout().sieve();
        if (plan.input().spec().reading() instanceof PreparedReading) {
            return Optional.of("a job, a user exit, a sequence or values from other files need the rows in order");
        }
        if (sieve.stopsAtBadRow()) {
            return Optional.of("the load stops at the first bad row");
        }
        if (sieve.order() != null) {
            return Optional.of("the order of the cluster key is checked, unless -x is given");
        }
        if (request.checks().duplicates() != Duplicates.DUPLICATES_FAIL) {
            return Optional.of("the order of the rows decides which of two with the same key is kept");
        }
        return plan.tasks().isEmpty() ? Optional.of("everything is loaded already") : Optional.empty();
    }

    private static Optional<String> obstacleInFiles(LoadRequest request, InputSpec input) {
        if (!request.directions().format().server().isEmpty()) {
            return Optional.of("the source statement names a server");
        }
        if (input.firstLine() > MAX_SKIPPED_LINES + 1) {
            return Optional.of("-r skips more than " + MAX_SKIPPED_LINES + " lines");
        }
        if (input.files().size() > RangePlan.MAX_FILES) {
            return Optional.of("it has more than " + RangePlan.MAX_FILES + " files");
        }
        for (Path file : input.files()) {
            if (file instanceof MemberPath member) {
                return Optional.of(
                        InputSpec.isRereadable(member.origin().path())
                                ? "only the command unpacks an archive such as "
                                        + member.origin().path()
                                : "it is a pipe or standard input");
            }
            if (file instanceof UrlPath url && !url.object().url().login().isEmpty()) {
                return Optional.of("the login in a URL is not passed on to workers");
            }
            if (!InputSpec.isRereadable(file)) {
                return Optional.of(
                        InputFiles.originOf(file) instanceof UrlPath
                                ? "the server of " + file + " gives no size, or neither ETag nor Last-Modified"
                                : "it is a pipe or standard input");
            }
        }
        return Optional.empty();
    }

    /** Whether the load fails if no worker can read. */
    public boolean insists() {
        return options.place() == ReadOptions.Place.WORKERS;
    }
}
