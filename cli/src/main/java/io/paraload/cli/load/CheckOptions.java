package io.paraload.cli.load;

import io.paraload.coordinator.LoadRequest;
import io.paraload.protocol.message.Duplicates;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what is checked, and what becomes of a row that is bad. */
final class CheckOptions {
    @Option(
            names = "--rejects",
            paramLabel = "FILE",
            description = "Write all rejected records to this file, byte for byte, ready to correct and load.")
    private @Nullable Path rejectsFile;

    @Option(
            names = "--max-errors",
            paramLabel = "N",
            description = "Fail the whole load if more than N rows are rejected.")
    private long maxErrors = Long.MAX_VALUE;

    @Option(
            names = "--on-conflict",
            paramLabel = "skip|update",
            description =
                    "What to do with a row whose key already exists: skip it, or upsert it. With update, the file's last row wins.")
    private @Nullable String onConflict;

    @Option(names = "--dry-run", description = "Check every row, show where each would go, and store nothing.")
    private boolean dryRun;

    @Option(
            names = "--verify",
            description = "Before the commit, compare a checksum of the rows sent with one of those stored.")
    private boolean verify;

    LoadRequest.Checks read(LoadOptions options, boolean csv, List<String> mistakes) {
        if (maxErrors < 0) {
            mistakes.add("--max-errors takes 0 or more");
        }
        if (onConflict != null && !onConflict.matches("skip|update")) {
            mistakes.add("--on-conflict takes skip or update");
        }
        if (onConflict != null && !csv) {
            mistakes.add("--on-conflict is for --input, and not for a control file");
        }

        if (onConflict != null && options.rejectsDuplicates()) {
            mistakes.add("-i s rejects a row with a duplicate key, so it cannot be used with --on-conflict");
        }
        if (onConflict != null && verify) {
            mistakes.add(
                    "--verify cannot be used with --on-conflict, under which the table need not hold every row that is sent");
        }
        if (dryRun && options.committing().resume()) {
            mistakes.add("--dry-run cannot be used with --resume");
        }
        Duplicates duplicates = onConflict == null
                ? options.rejectsDuplicates() ? Duplicates.DUPLICATES_REJECT : Duplicates.DUPLICATES_FAIL
                : onConflict.equals("skip") ? Duplicates.DUPLICATES_SKIP : Duplicates.DUPLICATES_UPDATE;
        return new LoadRequest.Checks(dryRun, verify, duplicates, maxErrors, rejectsFile);
    }
}
