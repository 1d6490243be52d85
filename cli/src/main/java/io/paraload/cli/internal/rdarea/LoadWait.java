package io.paraload.cli.internal.rdarea;

import io.paraload.cli.Refusal;
import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Sql;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Takes the locks of RDAREAs, once their loads have ended. The locks last until the dictionary is closed. */
public final class LoadWait {
    public static final Duration DEFAULT = Duration.ofHours(1);

    private static final String TIMED_OUT = "57014";

    private LoadWait() {}

    /** Returns a line on each load or definition that has yet to commit on some server. */
    public static List<String> lock(
            Dictionary dictionary, List<String> rdareas, Duration patience, Consumer<String> progress)
            throws Refusal, SQLException {
        Optional<String> busy = dictionary.locks().tryLockRdareas(rdareas);
        try {
            if (busy.isPresent()) {
                progress.accept("Waiting for the load in " + busy.get() + " to end.");
                dictionary.rdareaStates().awaitLoads(rdareas, patience);
                Sql.execute(dictionary.connection(), "set statement_timeout = 0");
            }
        } catch (SQLException failure) {
            if (TIMED_OUT.equals(failure.getSQLState())) {
                throw new Refusal(
                        "a load is still running after "
                                + (patience.toSecondsPart() == 0
                                        ? patience.toMinutes() + " minutes"
                                        : patience.toSeconds() + " s")
                                + "; nothing was changed",
                        failure);
            }
            throw failure;
        }
        // A load that died after its decision still has rows to commit.
        return Recovery.settleOrphans(dictionary);
    }
}
