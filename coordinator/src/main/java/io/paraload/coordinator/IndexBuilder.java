package io.paraload.coordinator;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.format.internal.Internal;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;

/** Builds a table's indexes outside a load, the partitions side by side. The caller has the locks of the RDAREAs. */
public record IndexBuilder(Dictionary dictionary, StoredTable table, Duration lockWait) {
    /** With {@code anew}, also those that are there. Returns how many partitions' indexes that concerned. */
    public int build(List<Indexes.Index> indexes, List<String> rdareas, boolean anew) throws SQLException, IOException {
        return build(indexes, rdareas, anew, 0);
    }

    /** With a fill factor for this once, unless that is 0. */
    @Internal
    public int build(List<Indexes.Index> indexes, List<String> rdareas, boolean anew, int fillFactor)
            throws SQLException, IOException {
        List<Indexes.Build> builds = dictionary.indexes().builds(table, indexes, rdareas, anew, fillFactor);
        run(builds);
        boolean allIndexes = dictionary.indexes().of(table).stream()
                .allMatch(index -> index.key().unique() || indexes.contains(index));
        if (allIndexes && rdareas.containsAll(table.definition().rdareas())) {
            dictionary.indexes().setPending(table, false);
        }
        return builds.size();
    }

    /** Each in a session of its own. */
    @Internal
    public void run(List<Indexes.Build> builds) throws SQLException, IOException {
        long serverCount = builds.stream().map(Indexes.Build::server).distinct().count();
        int threadCount = (int) Math.max(1, serverCount)
                * Math.min(4, Runtime.getRuntime().availableProcessors());
        Threads.run(builds, threadCount, build -> {
            Server server = dictionary.servers().backEnd(build.server());
            try (Connection connection = server.connect()) {
                Sql.execute(
                        connection,
                        List.of("set lock_timeout = " + Math.max(1, lockWait.toMillis()), build.statement()));
            } catch (SQLException failure) {
                throw new SQLException(server.explain(failure), failure.getSQLState(), failure);
            }
        });
    }
}
