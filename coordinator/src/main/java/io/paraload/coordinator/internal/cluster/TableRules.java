package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.protocol.message.Duplicates;
import java.sql.SQLException;

/** Refuses the loads that a table's definition rules out. */
public final class TableRules {
    private TableRules() {}

    public static void checkPlacement(LoadRequest request, TableDefinition table) throws LoadFailure {
        boolean byRdarea = request.directions().rows().rdarea() != null;
        String needy = request.perRdarea()
                ? "pdparaload"
                : request.directions().course().splitDirectory() != null ? "src_work" : "";
        if (table.flexibleHash() && byRdarea) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "the rows of " + table.name()
                            + " are placed by their hash value, even with a flexible hash; load it without an RDAREA's name");
        }
        if (!needy.isEmpty() && (!table.isPartitioned() || (table.flexibleHash() && request.perRdarea()))) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "the table " + table.name() + " "
                            + (table.isPartitioned() ? "has flexible hash partitioning" : "is not partitioned")
                            + ", which " + needy + " does not take" + (request.perRdarea() ? "; use pdload" : ""));
        }
    }

    public static void checkInsertOnly(LoadRequest request, StoredTable table, Dictionary dictionary)
            throws LoadFailure, SQLException {
        if ((request.storing().replace() || request.checks().duplicates() == Duplicates.DUPLICATES_UPDATE)
                && dictionary.isInsertOnly(table)) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "the table " + request.table() + " is INSERT ONLY, so a load can only add to its rows");
        }
    }
}
