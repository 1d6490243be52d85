package io.paraload.cli.internal.output;

import io.paraload.cli.TextTable;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.input.InputFormat;
import io.paraload.coordinator.internal.run.ReaderMeter;
import io.paraload.protocol.internal.SqlStates;
import io.paraload.protocol.message.StorePath;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** The last lines of a load: what was loaded where, where the rejects are, and what to do next. */
public final class Summary {
    private static final int LISTED_FAILURES = 16;

    private final Outcome outcome;
    private final LoadResult result;
    private final PrintWriter out;
    private final PrintWriter err;

    public Summary(Outcome outcome, PrintWriter out, PrintWriter err) {
        this.outcome = outcome;
        this.result = outcome.result();
        this.out = out;
        this.err = err;
    }

    public void print() {
        if (!result.rdareas().isEmpty()) {
            printRdareas();
        }
        new RejectSummary(outcome, out).print();
        LoadFailure failure = result.failure();
        if (failure == null) {
            printTotals();
            return;
        }
        String id = messageId(failure.reason());
        Stream.concat(
                        Stream.of(failure.getMessage()),
                        result.rdareas().stream()
                                .filter(rdarea -> outcome.request().committing().eachForItself())
                                .map(rdarea -> rdarea.lastAttempt().error())
                                .filter(error -> !error.isEmpty()))
                .distinct()
                .limit(LISTED_FAILURES)
                .flatMap(String::lines)
                .forEach(cause -> err.println(id + " " + cause));
        if (failure.sqlState().equals(SqlStates.UNIQUE_VIOLATION)) {
            out.println(duplicateKeyAdvice());
        }
        long committed = outcome.count(RdareaResult.State.COMMITTED);
        long missing = outcome.count(RdareaResult.State.FAILED) + outcome.count(RdareaResult.State.ROLLED_BACK);
        if (outcome.request().directions().course().job() != null
                && !result.rdareas().isEmpty()) {
            out.println(
                    "The rows up to the job's last synchronization point are committed, and the same command goes on from there."
                            + (failure.reason() == LoadFailure.Reason.INPUT
                                    ? " It refuses an input in which those rows have changed."
                                    : ""));
        } else if (committed > 0 && missing > 0) {
            out.println(rows(result.rowsLoaded()) + " were committed in " + committed + " of "
                    + result.rdareas().size()
                    + " " + parts()
                    + ". Those that failed are as they were; the same command with --resume loads them.");
        } else if (committed + outcome.count(RdareaResult.State.PENDING) == 0
                && !result.rdareas().isEmpty()) {
            out.println("Nothing was loaded, and the table is as it was.");
        }
        printBackupNotice();
    }

    private String parts() {
        return outcome.isOfOwnTable() ? "partitions" : "RDAREAs";
    }

    private void printRdareas() {
        TextTable table = new TextTable(
                List.of(
                        outcome.isOfOwnTable() ? "TABLE" : "RDAREA",
                        "SERVER",
                        outcome.request().checks().dryRun() ? "GOOD" : "LOADED",
                        "REJECTED",
                        "PATH",
                        "STATE",
                        "CODE"),
                Set.of(2, 3, 6));
        for (RdareaResult rdarea : result.rdareas()) {
            table.add(List.of(
                    rdarea.name(),
                    rdarea.server(),
                    Long.toString(rdarea.rowsLoaded()),
                    Long.toString(rdarea.rowsRejected()),
                    Outcome.pathOf(rdarea).replace("none", "-"),
                    rdarea.state().name().toLowerCase(Locale.ROOT).replace('_', ' '),
                    Integer.toString(rdarea.returnCode().value())));
        }
        if (result.input().rowsUnrouted() > 0) {
            table.add(List.of("(none)", "-", "0", Long.toString(result.input().rowsUnrouted()), "-", "-", "4"));
        }
        table.flushTo(out);
    }

    private String duplicateKeyAdvice() {
        LoadRequest.Storing storing = outcome.request().storing();
        String advice = (storing.path() == StorePath.STORE_PATH_DIRECT ? "Without --path direct, " : "")
                + "-i s rejects only the rows with duplicate keys";
        if (!InputFormat.of(outcome.request()).policy().rejectsWhatServerRefuses()) {
            return advice + ".";
        }
        return advice
                + (storing.replace()
                        ? ", and --on-conflict skips or updates them."
                        : ", --on-conflict skips or updates them, and -d replaces the table's rows.");
    }

    private void printTotals() {
        if (result.valuesCut() > 0) {
            out.println("KFPL31090-W " + result.valuesCut() + (result.valuesCut() == 1 ? " value was" : " values were")
                    + " cut to fit, losing characters or fraction digits; the first is at " + result.firstCut());
        }
        boolean dryRun = outcome.request().checks().dryRun();
        boolean splits = outcome.request().directions().course().splitDirectory() != null;
        long skipped = result.input().rowsSkipped();
        long tenths = (outcome.elapsed().toMillis() + 50) / 100;
        out.println("KFPL00703-I " + rows(result.rowsLoaded())
                + (splits ? " divided for " : dryRun ? " checked for " : " loaded into ")
                + outcome.tableName() + " in "
                + tenths / 10 + "." + tenths % 10 + " s; read=" + result.input().rowsRead() + ", rejected="
                + result.rowsRejected()
                + (skipped > 0 ? ", skipped=" + skipped : "") + ", path=" + outcome.path());
        if (result.input().stopLine() > 0 && !dryRun) {
            out.println("-e stopped the load at the bad row. Fix it in the input, then load the rest with -r "
                    + result.input().stopLine() + " and without -d.");
        }
        if (splits) {
            return;
        }
        ReaderMeter readers = outcome.request().meter().recorder().readers();
        if (readers.isOnWorkers()) {
            long count = readers.all().stream()
                    .filter(reader -> reader.rangeCount() > 0)
                    .count();
            out.println("The input was read by " + count + (count == 1 ? " worker." : " workers."));
        }
        if (outcome.request().checks().verify()) {
            out.println("Verified: the checksum of the rows sent matches that of the rows stored.");
        }
        if (dryRun) {
            out.println("This was a dry run: nothing was stored, and the table is as it was.");
            return;
        }
        result.rdareas().stream()
                .map(outcome::reasonOf)
                .filter(reason -> !reason.isEmpty())
                .distinct()
                .forEach(reason -> out.println((outcome.path().equals("mixed") ? "Partly stored" : "Stored")
                        + " through COPY, because " + reason + "."));
        if (outcome.request().storing().replace()
                && outcome.request().directions().course().job() == null
                && outcome.count(RdareaResult.State.COMMITTED) > 0) {
            out.println("KFPL00721-I the rows that were there before are removed");
        }
        long earlier = outcome.count(RdareaResult.State.LOADED_EARLIER);
        if (earlier > 0) {
            out.println("An earlier load had committed " + earlier + " of "
                    + result.rdareas().size()
                    + " " + parts() + ". Their rows are skipped. Their rejects, and the rows that fit no "
                    + (outcome.isOfOwnTable() ? "partition" : "RDAREA") + ", are in its error files.");
        } else if (outcome.request().storing().replace()
                && result.rowsLoaded() == 0
                && outcome.request().directions().rows().rdarea() == null
                && outcome.request().directions().course().job() == null) {
            out.println("The table is now empty: -d removed its rows, and none was loaded.");
        }
        printBackupNotice();
    }

    private void printBackupNotice() {
        if (outcome.isBackupDue()) {
            out.println("A backup is due: rows stored directly survive a crash, but are not in the WAL."
                    + (outcome.isOfOwnTable() ? "" : " pdcopy makes one."));
        } else if (outcome.arePagesLogged()) {
            out.println("The load was logged: standbys and WAL archives get every row.");
        }
    }

    public void printEnd(ReturnCode code) {
        out.println("KFPL00704-I load ended, return code=" + code.value());
    }

    public static String rows(long count) {
        return count + (count == 1 ? " row" : " rows");
    }

    private static String messageId(LoadFailure.Reason reason) {
        return switch (reason) {
            case LOCKED, TABLE_BUSY -> "KFPA11770-E";
            case TABLE -> "KFPL90001-E";
            case INPUT -> "KFPL90002-E";
            case ERROR_FILE -> "KFPL90003-E";
            case CLUSTER -> "KFPL90004-E";
            case WORKER -> "KFPL90005-E";
            case CANCELLED -> "KFPL90006-E";
            case RIGHTS -> "KFPL90007-E";
            case RESUME -> "KFPL90008-E";
            case TOO_MANY_ERRORS -> "KFPL90009-E";
        };
    }
}
