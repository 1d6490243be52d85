package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.internal.decide.CommitProtocol;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.LoadRecords;
import java.sql.SQLException;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a load's record on the front end. */
record DictionaryLedger(Dictionary dictionary, String loadId, LoadRecord.Totals totals, String inputDigest)
        implements CommitProtocol.Ledger {
    private static final Logger LOG = LoggerFactory.getLogger(DictionaryLedger.class);

    private interface Change<T> {
        T make(LoadRecords records) throws SQLException;
    }

    /** Only in the session that holds the locks. */
    @Override
    public boolean decideToCommit(Set<String> transactions, String error) throws SQLException {
        try {
            return dictionary.loads().decideToCommit(loadId, transactions, totals, inputDigest, error);
        } catch (SQLException lost) {
            throw new SQLException(dictionary.servers().frontEnd().explain(lost), lost);
        }
    }

    @Override
    public boolean decideToAbort(String error) throws SQLException {
        return inAnySession(records -> records.decideToAbort(loadId, inputDigest, error))
                .filter(load -> load.state().commits())
                .isEmpty();
    }

    @Override
    public void end(String error) {
        try {
            inAnySession(records -> {
                if (!error.isEmpty()) {
                    records.noteError(loadId, error);
                }
                records.end(loadId);
                return true;
            });
        } catch (SQLException lost) {
            LOG.warn("The record of load {} is left for recovery to close", loadId, lost);
        }
    }

    private <T> T inAnySession(Change<T> change) throws SQLException {
        try {
            return change.make(dictionary.loads());
        } catch (SQLException lost) {
            try (Dictionary again = Dictionary.open(dictionary.servers())) {
                return change.make(again.loads());
            }
        }
    }
}
