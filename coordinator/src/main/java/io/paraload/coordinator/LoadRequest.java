package io.paraload.coordinator;

import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.ReadOptions;
import io.paraload.coordinator.internal.Wording;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Sieve;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.StorePath;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a command asks of a load.
 *
 * @param perRdarea pdparaload's way: the table must be partitioned, and each RDAREA has its own error files
 * @param csv present if the input is CSV, whose dialect and record limit are then found out, and not the input's
 * @param meter where the load shows how far it is, and where its time went
 */
public record LoadRequest(
        TableName table,
        String user,
        boolean perRdarea,
        InputSpec input,
        Errors errors,
        Storing storing,
        Committing committing,
        Password password,
        @Nullable CsvOptions csv,
        Checks checks,
        Directions directions,
        LoadMeter meter,
        @Internal ReadOptions readOptions,
        @Internal Wording wording) {
    @Internal
    public LoadRequest {}

    public LoadRequest(
            TableName table,
            String user,
            boolean perRdarea,
            InputSpec input,
            Errors errors,
            Storing storing,
            Committing committing,
            Password password,
            @Nullable CsvOptions csv,
            Checks checks,
            Directions directions,
            LoadMeter meter) {
        this(
                table,
                user,
                perRdarea,
                input,
                errors,
                storing,
                committing,
                password,
                csv,
                checks,
                directions,
                meter,
                ReadOptions.COMMAND,
                Wording.HIRDB);
    }

    public LoadRequest(
            TableName table,
            String user,
            boolean perRdarea,
            InputSpec input,
            Errors errors,
            Storing storing,
            Committing committing,
            Password password,
            @Nullable CsvOptions csv,
            Checks checks,
            Directions directions) {
        this(
                table,
                user,
                perRdarea,
                input,
                errors,
                storing,
                committing,
                password,
                csv,
                checks,
                directions,
                new LoadMeter());
    }

    public LoadRequest(
            TableName table,
            String user,
            boolean perRdarea,
            InputSpec input,
            Errors errors,
            Storing storing,
            Committing committing,
            Password password,
            @Nullable CsvOptions csv,
            Checks checks) {
        this(table, user, perRdarea, input, errors, storing, committing, password, csv, checks, Directions.NONE);
    }

    public LoadRequest(
            TableName table,
            String user,
            boolean perRdarea,
            InputSpec input,
            Errors errors,
            Storing storing,
            Committing committing,
            Password password) {
        this(table, user, perRdarea, input, errors, storing, committing, password, null, Checks.NONE);
    }

    public LoadRequest(
            TableName table, String user, boolean perRdarea, InputSpec input, Errors errors, Storing storing) {
        this(table, user, perRdarea, input, errors, storing, new Committing(false, false), Password.NONE);
    }

    @Internal
    public LoadRequest withInput(InputSpec files, CsvOptions options) {
        return new LoadRequest(
                table,
                user,
                perRdarea,
                files,
                errors,
                storing,
                committing,
                password,
                options,
                checks,
                directions,
                meter,
                readOptions,
                wording);
    }

    /** The same without -d. */
    @Internal
    public LoadRequest appending() {
        return new LoadRequest(
                table,
                user,
                perRdarea,
                input,
                errors,
                new Storing(false, storing.path(), storing.startInterval(), storing.lockWait()),
                committing,
                password,
                csv,
                checks,
                directions,
                meter,
                readOptions,
                wording);
    }

    @Internal
    public Sieve sieve(@Nullable IndexKey clusterKey) {
        Directions.Rows rows = directions.rows();
        boolean stops = rows.onBadRow() != Directions.OnBadRow.GO_ON;
        boolean splits = directions.course().splitDirectory() != null;
        // Where the server may turn a row away, only it knows whether the next with that key is a duplicate.
        boolean rejectsRepeats = csv == null && checks.duplicates() == Duplicates.DUPLICATES_FAIL;
        IndexKey order = rows.checksOrder() && !splits && clusterKey != null
                ? new IndexKey(clusterKey.unique() && rejectsRepeats, clusterKey.parts())
                : null;
        return new Sieve(stops || splits || order != null, stops, order, rows.skipsOthers() && rows.rdarea() != null);
    }

    /**
     * What is checked, and what comes of it.
     *
     * @param maxErrors the load fails with more rejects than this
     * @param rejectsFile for all rejected records; for CSV, one is made up if need be
     */
    public record Checks(
            boolean dryRun,
            boolean verify,
            Duplicates duplicates,
            long maxErrors,
            @Nullable Path rejectsFile) {
        public static final Checks NONE = new Checks(false, false, Duplicates.DUPLICATES_FAIL, Long.MAX_VALUE, null);
    }

    /**
     * Which RDAREAs commit.
     *
     * @param eachForItself whether the others commit when one fails
     * @param resume whether those that the table's last load committed are left out
     */
    public record Committing(boolean eachForItself, boolean resume) {}

    /**
     * Where rejects go.
     *
     * @param informationFile for a message on each reject; without it, one is made up if need be
     * @param dataFile for the rejected records, of which each file takes {@code dataRowLimit}
     */
    public record Errors(
            @Nullable Path informationFile, @Nullable Path dataFile, long dataRowLimit) {}

    /**
     * How rows are stored.
     *
     * @param startInterval the least time between two tasks' starts
     * @param lockWait how long, in all, to keep trying for tables that other sessions hold
     * @param needsLog whether pages may be written only where they are then logged
     * @param allowsEmpty whether an input without rows may replace the table's
     * @param isUnseen whether the table was made for this load, and has a staging name until the rows are committed
     */
    public record Storing(
            boolean replace,
            StorePath path,
            @Nullable Duration startInterval,
            Duration lockWait,
            @Internal boolean needsLog,
            @Internal boolean allowsEmpty,
            @Internal boolean isUnseen) {
        @Internal
        public Storing {}

        public Storing(boolean replace, StorePath path, @Nullable Duration startInterval, Duration lockWait) {
            this(replace, path, startInterval, lockWait, false, true, false);
        }
    }
}
