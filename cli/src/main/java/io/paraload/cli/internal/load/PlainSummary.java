package io.paraload.cli.internal.load;

import io.paraload.api.internal.NewTable;
import io.paraload.cli.internal.output.KeyGapText;
import io.paraload.cli.internal.output.Outcome;
import io.paraload.cli.internal.output.RejectSummary;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.RejectCause;
import io.paraload.coordinator.internal.KeyGap;
import io.paraload.coordinator.internal.infer.InferredTable;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.protocol.internal.SqlStates;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** What {@code paraload load} says of a new table and of a load that has ended. Only the result goes to {@code out}. */
record PlainSummary(PlainConsole console, PrintWriter out, PrintWriter err) {
    private static final int LISTED_CAUSES = 5;
    private static final int LISTED_GAPS = 10;
    private static final int MAX_NAME_WIDTH = 28;

    void printColumns(String table, List<InferredTable.Column> columns) {
        console.print(err, "", "The columns of the new table " + table + ":");
        int width = Math.min(
                MAX_NAME_WIDTH,
                columns.stream()
                        .mapToInt(column -> column.name().length())
                        .max()
                        .orElse(1));
        int typeWidth = Math.min(
                MAX_NAME_WIDTH,
                columns.stream()
                        .mapToInt(column -> column.type().length())
                        .max()
                        .orElse(1));
        for (InferredTable.Column column : columns) {
            boolean isRenamed = !column.heading().isEmpty() && !column.heading().equals(column.name());
            String line = String.format(
                            Locale.ROOT,
                            "%-" + width + "s  %-" + Math.max(11, typeWidth) + "s",
                            column.name(),
                            column.type())
                    + (isRenamed ? "  from " + Sample.quoted(column.heading()) : "")
                    + (column.advice().isEmpty() ? "" : "  (" + column.advice() + " would give it a type)");
            console.print(err, "  ", line.stripTrailing());
        }
    }

    /** {@code isNew} if the table did not exist before. */
    void print(Outcome outcome, boolean isNew) {
        LoadResult result = outcome.result();
        printRejects(outcome);
        LoadFailure failure = result.failure();
        if (failure != null) {
            String message = String.valueOf(failure.getMessage());
            console.complain(isNew ? NewTable.withoutStagingName(message, outcome.tableName()) : message);
            printWhatIsLeft(outcome, isNew);
            if (failure.sqlState().equals(SqlStates.UNIQUE_VIOLATION)) {
                console.print(
                        err, "", "--on-conflict skip leaves out such rows, and --on-conflict update upserts them.");
            }
            return;
        }
        boolean dryRun = outcome.request().checks().dryRun();
        long skipped = result.input().rowsSkipped();
        console.print(
                out,
                "",
                String.format(
                                Locale.ROOT,
                                dryRun ? "Checked %s for %s%s in %.1f s" : "Loaded %s into %s%s in %.1f s",
                                rows(result.rowsLoaded()),
                                isNew ? "the new table " : "",
                                outcome.tableName(),
                                outcome.elapsed().toMillis() / 1000.0)
                        + (result.rowsRejected() > 0 ? "; " + count(result.rowsRejected()) + " rejected" : "")
                        + (skipped > 0 ? "; " + count(skipped) + " skipped" : "") + ".");
        result.rowsUpdated()
                .ifPresent(updated -> console.print(
                        out,
                        "",
                        count(result.rowsLoaded() - updated) + (dryRun ? " would be" : "") + " inserted, "
                                + count(updated) + " updated."));
        if (dryRun) {
            console.print(out, "", "This was a dry run, so nothing was stored.");
        } else if (replaces(outcome)) {
            console.print(out, "", "The rows that were there before are removed.");
        }
        if (outcome.request().checks().verify()) {
            console.print(out, "", "The checksum of the rows sent matches that of the rows stored.");
        }
        if (outcome.isBackupDue()) {
            console.print(out, "", "Take a backup: rows stored directly survive a crash, but are not in the WAL.");
        }
    }

    /** A new table is truncated only so that its rows can be frozen. */
    private static boolean replaces(Outcome outcome) {
        return outcome.request().storing().replace()
                && !outcome.request().storing().isUnseen();
    }

    private void printWhatIsLeft(Outcome outcome, boolean isNew) {
        if (isNew || outcome.result().rdareas().isEmpty() || outcome.count(RdareaResult.State.PENDING) > 0) {
            return;
        }
        console.print(
                err,
                "",
                outcome.count(RdareaResult.State.COMMITTED) == 0
                        ? "Nothing was loaded, and the table is as it was."
                        : rows(outcome.result().rowsLoaded())
                                + " were committed. The same command with --resume loads the others.");
    }

    private void printRejects(Outcome outcome) {
        LoadResult result = outcome.result();
        List<RejectCause> causes = result.causes();
        if (causes.isEmpty()) {
            return;
        }
        console.print(err, "", "Rejected rows, by cause:");
        for (RejectCause cause : causes.subList(0, Math.min(causes.size(), LISTED_CAUSES))) {
            console.print(
                    err,
                    "  ",
                    rows(cause.rowCount()) + (cause.column().isEmpty() ? "" : ", column " + cause.column()) + ": "
                            + cause.reason());
            cause.samples().stream()
                    .findFirst()
                    .ifPresent(first -> console.print(err, "    ", first.place() + ": " + first.message()));
        }
        if (causes.size() > LISTED_CAUSES) {
            console.print(err, "  ", "and " + (causes.size() - LISTED_CAUSES) + " more");
        }
        printKeyGaps(result.keyGaps());
        result.errorFiles().forEach(file -> console.print(err, "", "Each one's reason: " + file.information()));
        LoadResult.Rejected rejected = result.rejected();
        if (rejected != null) {
            console.print(err, "", "The rows themselves: " + rejected.file());
            if (result.failure() == null && !outcome.request().checks().dryRun()) {
                console.print(
                        err,
                        "",
                        (result.keyGaps().isEmpty() ? "Fix them there" : "Create the partitions or fix the rows there")
                                + ", and load that file" + (replaces(outcome) ? " without --replace" : "")
                                + (rejected.options().isEmpty()
                                        ? "."
                                        : (replaces(outcome) ? " and" : "") + " with " + rejected.options()));
            }
            RejectSummary.othersOf(rejected).ifPresent(line -> console.print(err, "", line));
        }
    }

    private void printKeyGaps(List<KeyGap> gaps) {
        if (!gaps.isEmpty()) {
            console.print(err, "", "Missing partitions:");
        }
        gaps.stream().limit(LISTED_GAPS).forEach(gap -> console.print(err, "  ", KeyGapText.of(gap)));
        if (gaps.size() > LISTED_GAPS) {
            long rowCount =
                    gaps.stream().skip(LISTED_GAPS).mapToLong(KeyGap::rowCount).sum();
            console.print(
                    err,
                    "  ",
                    "and " + rows(rowCount) + " in " + count(gaps.size() - LISTED_GAPS) + " more; --json lists all");
        }
    }

    private static String rows(long count) {
        return count(count) + (count == 1 ? " row" : " rows");
    }

    private static String count(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }
}
