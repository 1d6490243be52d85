package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.control.PreparedReading;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.reject.RejectCauses;
import io.paraload.coordinator.internal.run.LoadTarget;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.table.StoredTable;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A load with synchronization points: one load after another, each of which commits a stretch of the input. */
public record JobRun(
        Dictionary dictionary,
        StoredTable table,
        Directions.Job job,
        String spelling,
        PreparedReading reading,
        Consumer<Notice> notices) {
    /** Where the table's last job ended, if it is this one's to go on with. Any other load is refused until it is done. */
    public static Optional<Jobs.Point> unfinished(Dictionary dictionary, StoredTable table, LoadRequest request)
            throws LoadFailure, SQLException {
        Directions.Course course = request.directions().course();
        boolean loads = course.splitDirectory() == null && !request.checks().dryRun();
        if (course.clearsJob() && loads) {
            dictionary.jobs().clear(table);
        }
        Optional<Jobs.Point> point = dictionary.jobs().settle(table);
        Directions.Job job = course.job();
        if (point.isPresent()
                && loads
                && (job == null
                        || !job.name().equals(point.get().name())
                        || point.get().inDoubt())) {
            throw new LoadFailure(
                    Reason.RESUME,
                    "the job " + point.get().name() + " has loaded "
                            + (point.get().inDoubt() ? "at least " : "")
                            + point.get().lines() + " lines into " + request.table() + ", and has not ended; "
                            + (point.get().inDoubt() ? "" : "run it again, or ") + "abandon it with option job=,,CLR");
        }
        return point;
    }

    public void passOver(Jobs.Point point) throws LoadFailure {
        try {
            reading.skip(point.lines());
        } catch (InputException failure) {
            throw new LoadFailure(Reason.INPUT, String.valueOf(failure.getMessage()), failure);
        }
        // An earlier release kept no digest of the values.
        if (!digest().equals(point.digest()) && !linesDigest().equals(point.digest())) {
            throw new LoadFailure(
                    Reason.RESUME,
                    "the first " + point.lines() + " lines of the input are not those that the job " + job.name()
                            + " has loaded, "
                            + (reading.valuesDigest().isEmpty() ? "" : "or their lobcolumn values are not, ")
                            + "or its format or RDAREA was another; option job=" + job.name()
                            + ",,CLR starts from the beginning");
        }
        notices.accept(Notice.Id.JOB_RESUMED.with("the job " + job.name() + " goes on after line " + point.lines()));
    }

    private String digest() {
        return linesDigest() + reading.valuesDigest();
    }

    private String linesDigest() {
        return reading.digest() + spelling;
    }

    /** Before the decision of each stretch. */
    void propose(String loadId, Tally tally) throws SQLException {
        dictionary
                .jobs()
                .propose(
                        table,
                        job.name(),
                        loadId,
                        reading.isExhausted() || tally.isStopped() ? null : reading.lines(),
                        digest());
    }

    public LoadResult run(boolean resumed, LoadTarget.Stretch stretch) throws LoadFailure, SQLException {
        LoadResult sum = null;
        while (true) {
            reading.allow(job.rowCount());
            long saved = sum == null
                    ? (resumed ? 0 : -1)
                    : sum.errorFiles().stream()
                            .mapToLong(LoadResult.ErrorFile::rowsSaved)
                            .sum();
            LoadResult last = stretch.load(saved);
            sum = sum == null ? last : add(sum, last);
            if (last.failure() != null || dictionary.jobs().settle(table).isEmpty()) {
                return sum;
            }
            notices.accept(Notice.Id.JOB_COMMITTED.with(
                    "the job " + job.name() + " has committed up to line " + reading.lines()));
        }
    }

    private static LoadResult add(LoadResult sum, LoadResult next) {
        List<RdareaResult> rdareas = IntStream.range(0, sum.rdareas().size())
                .mapToObj(i -> {
                    RdareaResult one = sum.rdareas().get(i);
                    RdareaResult other = next.rdareas().get(i);
                    return new RdareaResult(
                            one.name(),
                            one.server(),
                            other.state(),
                            one.rowsLoaded() + other.rowsLoaded(),
                            one.rowsRejected() + other.rowsRejected(),
                            one.valuesCut() + other.valuesCut(),
                            one.startedAtMillis(),
                            one.path(),
                            one.pathReason(),
                            other.lastAttempt());
                })
                .toList();
        Map<Path, LoadResult.ErrorFile> files = new LinkedHashMap<>();
        Stream.concat(sum.errorFiles().stream(), next.errorFiles().stream())
                .forEach(file -> files.merge(
                        file.information(),
                        file,
                        (one, other) -> new LoadResult.ErrorFile(
                                one.information(),
                                one.firstMessage(),
                                one.rowsRejected() + other.rowsRejected(),
                                one.data(),
                                one.rowsSaved() + other.rowsSaved(),
                                one.warningCount() + other.warningCount())));
        LoadResult.Input first = sum.input();
        LoadResult.Input second = next.input();
        return new LoadResult(
                rdareas,
                new LoadResult.Input(
                        first.bytesRead() + second.bytesRead(),
                        first.rowsRead() + second.rowsRead(),
                        first.rowsSkipped() + second.rowsSkipped(),
                        first.rowsUnrouted() + second.rowsUnrouted(),
                        second.stopLine()),
                List.copyOf(files.values()),
                sum.firstCut().isEmpty() ? next.firstCut() : sum.firstCut(),
                next.failure(),
                next.loadNumber(),
                sum.rejected() != null ? sum.rejected() : next.rejected(),
                RejectCauses.sum(sum.causes(), next.causes()));
    }
}
