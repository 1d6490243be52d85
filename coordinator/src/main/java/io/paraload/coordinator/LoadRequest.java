package io.paraload.coordinator;

import io.paraload.coordinator.split.InputSpec;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.message.StorePath;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a command asks of a load.
 *
 * @param perRdarea pdparaload's way: the table must be partitioned, and each RDAREA has its own error files
 */
public record LoadRequest(
        TableName table,
        String user,
        boolean perRdarea,
        InputSpec input,
        Errors errors,
        Storing storing,
        Committing committing,
        Password password) {
    public LoadRequest(
            TableName table, String user, boolean perRdarea, InputSpec input, Errors errors, Storing storing) {
        this(table, user, perRdarea, input, errors, storing, new Committing(false, false), Password.NONE);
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
     */
    public record Storing(
            boolean replace, StorePath path, @Nullable Duration startInterval, Duration lockWait) {}
}
