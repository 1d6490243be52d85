package io.paraload.cli.internal.output;

import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.RejectCause;
import io.paraload.coordinator.internal.input.InputFormat;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The part of the {@link Summary} that says where the rejects are, what caused them, and how to load them. */
public final class RejectSummary {
    private static final int LISTED_ERROR_FILES = 16;
    private static final int LISTED_REJECTS = 10;
    private static final int LISTED_CAUSES = 3;

    private final Outcome outcome;
    private final LoadResult result;
    private final PrintWriter out;

    RejectSummary(Outcome outcome, PrintWriter out) {
        this.outcome = outcome;
        this.result = outcome.result();
        this.out = out;
    }

    void print() {
        List<LoadResult.ErrorFile> files = result.errorFiles();
        for (LoadResult.ErrorFile file : files.subList(0, Math.min(files.size(), LISTED_ERROR_FILES))) {
            out.println("KFPL00709-I " + Summary.rows(file.rowsRejected()) + " rejected"
                    + (file.warningCount() > 0 ? " and " + file.warningCount() + " values cut" : "") + ", see "
                    + file.information() + (file.data() == null ? "" : " and " + file.data()));
            firstMessages(file).forEach(message -> out.println("  " + message));
        }
        if (files.size() > LISTED_ERROR_FILES) {
            out.println("KFPL00709-I " + (files.size() - LISTED_ERROR_FILES)
                    + " more error files are in the same directory");
        }
        printCauses();
        LoadResult.Rejected rejected = result.rejected();
        if (rejected != null) {
            out.println("The rejected records are in " + rejected.file()
                    + (result.failure() == null
                                    && !outcome.request().checks().dryRun()
                                    && result.input().stopLine() == 0
                            ? "; correct them there, and load that file without -d"
                                    + (rejected.options().isEmpty() ? "." : ", with " + rejected.options())
                            : "."));
            othersOf(rejected).ifPresent(out::println);
        } else if (!result.causes().isEmpty() && result.failure() == null) {
            printHowToMend();
        }
        long unsaved = files.stream()
                .filter(file -> file.data() != null)
                .mapToLong(file -> file.rowsRejected() - file.rowsSaved())
                .sum();
        if (unsaved > 0) {
            out.println("KFPL25222-W the error data files lack " + Summary.rows(unsaved) + ", since each takes "
                    + outcome.request().errors().dataRowLimit() + "; errdata=FILE,ROWS raises that");
        }
    }

    /** Where the records are that the first file of rejects cannot hold. */
    public static Optional<String> othersOf(LoadResult.Rejected rejected) {
        int count = rejected.others().size();
        return count == 0
                ? Optional.empty()
                : Optional.of("Those of other layouts or folders are in " + count
                        + (count == 1 ? " more file" : " more files") + ", listed with their options in "
                        + rejected.list());
    }

    /** One reject's message has said it all. */
    private void printCauses() {
        List<RejectCause> causes = result.causes();
        if (causes.isEmpty() || result.rowsRejected() < 2) {
            return;
        }
        out.println(causes.size() > LISTED_CAUSES ? "The most common causes:" : "The rejects by cause:");
        for (RejectCause cause : causes.subList(0, Math.min(causes.size(), LISTED_CAUSES))) {
            out.println("  " + Summary.rows(cause.rowCount()) + (cause.column().isEmpty() ? "" : ", " + cause.column())
                    + ": " + cause.reason());
        }
    }

    /** For a control file's load that has committed its good rows. Under -e, the totals say how to go on. */
    private void printHowToMend() {
        if (outcome.count(RdareaResult.State.COMMITTED) > 0 && result.input().stopLine() == 0) {
            out.println(
                    outcome.request().errors().dataFile() != null
                            ? "Correct the records in the error data files, and load them without -d or -r."
                            : "The rejected records were not kept; errdata= or --rejects keeps them to correct.");
        }
    }

    /** Nobody has named a file for the messages of a CSV load, so more of them are shown. */
    private List<String> firstMessages(LoadResult.ErrorFile file) {
        if (InputFormat.of(outcome.request()).policy().keepsAllRejectsTogether()) {
            try (Stream<String> lines = Files.lines(file.information())) {
                return lines.limit(LISTED_REJECTS).toList();
            } catch (IOException | UncheckedIOException unreadable) {
                return List.of(file.firstMessage());
            }
        }
        return List.of(file.firstMessage());
    }
}
