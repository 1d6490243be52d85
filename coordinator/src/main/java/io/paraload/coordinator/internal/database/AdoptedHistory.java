package io.paraload.coordinator.internal.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.internal.AdoptedTable;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The earlier loads of an adopted table: their records are the cluster's, and their receipts are by writer. */
record AdoptedHistory(Dictionary dictionary, AdoptedTable adopted, DatabaseHistory receipts)
        implements Resumption.History {
    /** The same for two loads that send each row to the same writer. It is negative, as no id of a table of pddef's is. */
    @Override
    public int tableId() {
        String arrangement = adopted.id() + " " + receipts.writers().arrangement(receipts.table());
        return (int) UUID.nameUUIDFromBytes(arrangement.getBytes(UTF_8)).getLeastSignificantBits() | Integer.MIN_VALUE;
    }

    @Override
    public String howItChanged() {
        return "it was adopted again, or its partitions, keys, triggers or permissions were changed";
    }

    @Override
    public List<LoadRecord> loads() throws SQLException {
        return dictionary.history().ofTable(adopted.recordedName());
    }

    @Override
    public Map<String, Long> committed(List<LoadRecord> chain) throws LoadFailure, SQLException {
        return receipts.committed(chain);
    }
}
