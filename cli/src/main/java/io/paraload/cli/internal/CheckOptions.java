package io.paraload.cli.internal;

import io.paraload.api.Loader;
import io.paraload.api.OnConflict;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what is checked, and what becomes of a row that is bad. */
public final class CheckOptions {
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

    public CheckOptions() {}

    public void applyTo(Loader.Builder load, boolean rejectsDuplicates, boolean hasControlFile, List<String> mistakes) {
        load.maxErrors(maxErrors).dryRun(dryRun).verify(verify);
        if (rejectsFile != null) {
            load.rejectsFile(rejectsFile);
        }
        if (onConflict == null) {
            load.onConflict(rejectsDuplicates ? OnConflict.REJECT : OnConflict.FAIL);
            return;
        }
        load.onConflict(onConflict.equals("skip") ? OnConflict.SKIP : OnConflict.UPDATE);
        if (!onConflict.matches("skip|update")) {
            mistakes.add("--on-conflict takes skip or update");
        }
        if (hasControlFile) {
            mistakes.add("--on-conflict is for --input, and not for a control file");
        }
        if (rejectsDuplicates) {
            mistakes.add("-i s rejects a row with a duplicate key, so it cannot be used with --on-conflict");
        }
    }
}
