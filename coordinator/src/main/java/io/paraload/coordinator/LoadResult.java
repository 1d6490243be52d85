package io.paraload.coordinator;

import io.paraload.coordinator.internal.KeyGap;
import io.paraload.format.internal.Internal;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a load fared.
 *
 * @param rdareas empty if the load failed before it was planned
 * @param errorFiles those that hold something
 * @param firstCut the file, line and column of the first value that was cut, or ""
 * @param loadNumber that of its record, or 0 if it has none
 * @param rejected present if there are rejected records, and all were kept in one file
 * @param causes of the rejects in the error files, the commonest first
 * @param rowsUpdated of an upsert's loaded rows, those whose key was there already; empty unless every worker has counted them
 * @param keyGaps the partitions that rejected rows were missing, if the command shows them
 */
public record LoadResult(
        List<RdareaResult> rdareas,
        Input input,
        List<ErrorFile> errorFiles,
        String firstCut,
        @Nullable LoadFailure failure,
        int loadNumber,
        @Nullable Rejected rejected,
        List<RejectCause> causes,
        @Internal OptionalLong rowsUpdated,
        @Internal List<KeyGap> keyGaps) {
    @Internal
    public LoadResult {}

    public LoadResult(
            List<RdareaResult> rdareas,
            Input input,
            List<ErrorFile> errorFiles,
            String firstCut,
            @Nullable LoadFailure failure,
            int loadNumber,
            @Nullable Rejected rejected,
            List<RejectCause> causes) {
        this(
                rdareas,
                input,
                errorFiles,
                firstCut,
                failure,
                loadNumber,
                rejected,
                causes,
                OptionalLong.empty(),
                List.of());
    }

    public LoadResult(
            List<RdareaResult> rdareas,
            Input input,
            List<ErrorFile> errorFiles,
            String firstCut,
            @Nullable LoadFailure failure,
            int loadNumber,
            @Nullable Rejected rejected) {
        this(rdareas, input, errorFiles, firstCut, failure, loadNumber, rejected, List.of());
    }

    public LoadResult(
            List<RdareaResult> rdareas,
            Input input,
            List<ErrorFile> errorFiles,
            String firstCut,
            @Nullable LoadFailure failure,
            int loadNumber) {
        this(rdareas, input, errorFiles, firstCut, failure, loadNumber, null);
    }

    public LoadResult(
            List<RdareaResult> rdareas,
            Input input,
            List<ErrorFile> errorFiles,
            String firstCut,
            @Nullable LoadFailure failure) {
        this(rdareas, input, errorFiles, firstCut, failure, 0);
    }

    /**
     * What was read.
     *
     * @param rowsUnrouted rejected by the coordinator, and so in no RDAREA's count
     * @param stopLine that of the bad row at which -e ended the input, counted through all the files, or 0
     */
    public record Input(long bytesRead, long rowsRead, long rowsSkipped, long rowsUnrouted, long stopLine) {
        public Input(long bytesRead, long rowsRead, long rowsSkipped, long rowsUnrouted) {
            this(bytesRead, rowsRead, rowsSkipped, rowsUnrouted, 0);
        }
    }

    /**
     * An error information file, and its error data file if there is one.
     *
     * @param firstMessage the first line of the information file
     * @param rowsSaved how many of the rejects are in the data file
     */
    public record ErrorFile(
            Path information,
            String firstMessage,
            long rowsRejected,
            @Nullable Path data,
            long rowsSaved,
            long warningCount) {
        public ErrorFile(
                Path information, String firstMessage, long rowsRejected, @Nullable Path data, long rowsSaved) {
            this(information, firstMessage, rowsRejected, data, rowsSaved, 0);
        }
    }

    /**
     * A file of rejected records, and the options that say what was detected and a few records may not show.
     *
     * @param others the files of the records that have another layout, or need other options
     */
    public record Rejected(
            Path file, String options, @Internal List<Rejected> others) {
        @Internal
        public Rejected {}

        public Rejected(Path file, String options) {
            this(file, options, List.of());
        }

        @Internal
        public List<Rejected> withOthers() {
            return Stream.concat(Stream.of(this), others.stream()).toList();
        }

        /** Where there are others, this has a line for each file, with its options. */
        @Internal
        public Path list() {
            return Path.of(file + ".list");
        }
    }

    public static LoadResult refused(@Nullable LoadFailure failure) {
        return new LoadResult(List.of(), new Input(0, 0, 0, 0), List.of(), "", failure);
    }

    public long rowsLoaded() {
        return rdareas.stream().mapToLong(RdareaResult::rowsLoaded).sum();
    }

    public long rowsRejected() {
        return input.rowsUnrouted()
                + rdareas.stream().mapToLong(RdareaResult::rowsRejected).sum();
    }

    public long valuesCut() {
        return rdareas.stream().mapToLong(RdareaResult::valuesCut).sum();
    }

    public ReturnCode returnCode() {
        if (failure != null || rdareas.isEmpty()) {
            return ReturnCode.ERROR;
        }
        ReturnCode own = input.rowsUnrouted() > 0 || errorFiles.stream().anyMatch(file -> file.warningCount() > 0)
                ? ReturnCode.WARNING
                : ReturnCode.NORMAL;
        return rdareas.stream().map(RdareaResult::returnCode).reduce(own, ReturnCode::worse);
    }
}
