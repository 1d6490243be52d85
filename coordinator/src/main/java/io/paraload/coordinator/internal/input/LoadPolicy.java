package io.paraload.coordinator.internal.input;

import io.paraload.coordinator.LoadRequest;

/**
 * The rules in which loads of different formats differ.
 *
 * @param rejectsWhatServerRefuses a row that the server refuses is a reject, so rows may be stored under savepoints
 * @param keepsAllRejectsTogether all rejects go to one file, which is made up if none is named, and not to one for each RDAREA
 * @param mayReplaceWithNothing -d commits even if every row was rejected
 */
public record LoadPolicy(
        boolean rejectsWhatServerRefuses, boolean keepsAllRejectsTogether, boolean mayReplaceWithNothing) {
    /** For a file that is loaded with {@code --input}. */
    static final LoadPolicy POSTGRESQL = new LoadPolicy(true, true, false);

    /** For one that a control file names. */
    static final LoadPolicy HIRDB = new LoadPolicy(false, false, true);

    /** How many rejects of each source keep their records. */
    public long savedRejectLimit(LoadRequest request) {
        if (keepsAllRejectsTogether || request.checks().rejectsFile() != null) {
            return Long.MAX_VALUE;
        }
        return request.errors().dataFile() == null ? 0 : request.errors().dataRowLimit();
    }
}
