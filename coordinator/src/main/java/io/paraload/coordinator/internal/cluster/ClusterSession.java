package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.internal.HostName;
import io.paraload.coordinator.internal.decide.CommitProtocol;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.decide.TransactionResolver;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.KeyGaps;
import io.paraload.coordinator.internal.run.LoadSession;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.Network;
import io.paraload.protocol.stream.RowLink;
import io.paraload.protocol.stream.RowSender;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cluster, on the session that holds the RDAREAs' locks. With a {@code job}, the load is one of its stretches. */
public record ClusterSession(
        Dictionary dictionary,
        Network network,
        TableName table,
        String user,
        String loadId,
        LoadPlan plan,
        @Nullable JobRun job)
        implements LoadSession {
    @Override
    public boolean hasRemoteWorkers() {
        return true;
    }

    @Override
    public RowLink.Maker newLinks() {
        return new RowSender(network);
    }

    @Override
    public TransactionResolver backEnds() {
        return new ClusterTransactions(dictionary.servers(), false);
    }

    @Override
    public int begin() throws SQLException {
        LoadRecord.Runner runner = new LoadRecord.Runner(
                user, HostName.local(), ProcessHandle.current().pid());
        return dictionary
                .loads()
                .begin(loadId, table, plan.servers(), runner, plan.resumption().start());
    }

    @Override
    public void beforeDecision(List<TaskProgress> ready, Tally tally) throws LoadFailure {
        try {
            if (job != null) {
                job.propose(loadId, tally);
            }
        } catch (SQLException failure) {
            throw new LoadFailure(
                    LoadFailure.Reason.CLUSTER, dictionary.servers().frontEnd().explain(failure), failure);
        }
    }

    @Override
    public CommitProtocol.Ledger ledger(LoadRecord.Totals totals, String inputDigest) {
        return new DictionaryLedger(dictionary, loadId, totals, inputDigest);
    }

    /** The front end has the whole tree. A partition's name there would tell the user nothing, so its bound stands for it. */
    @Override
    public KeyGaps keyGaps() throws SQLException {
        StoredTable stored = dictionary.findTable(table).orElseThrow();
        List<KeyGaps.Parent> parents = new ArrayList<>();
        if (stored.definition().root() instanceof Partition.Split root) {
            parents.add(new KeyGaps.Parent(root.number(), "", oidOf(PostgresText.name(table)), ""));
            for (Partition.Branch branch : root.branches()) {
                if (branch.partition() instanceof Partition.Split below) {
                    parents.add(new KeyGaps.Parent(
                            below.number(),
                            "",
                            oidOf(StoredTable.DATA_SCHEMA + "." + stored.relationName(below)),
                            "the part " + PostgresText.bound(branch.bound())));
                }
            }
        }
        return new KeyGaps(dictionary.connection(), parents);
    }

    private long oidOf(String relation) throws SQLException {
        return Sql.query(dictionary.connection(), "select ?::regclass::oid", row -> row.getLong(1), relation)
                .get(0);
    }
}
