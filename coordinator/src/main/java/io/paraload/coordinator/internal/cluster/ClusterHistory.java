package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.input.InputFormat;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Receipts;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.Duplicates;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The earlier loads of a table that pddef made. */
public record ClusterHistory(LoadRequest request, StoredTable table, Dictionary dictionary)
        implements Resumption.History {
    @Override
    public int tableId() {
        return table.id();
    }

    @Override
    public List<LoadRecord> loads() throws SQLException {
        return dictionary.history().ofTable(request.table());
    }

    @Override
    public Map<String, Long> committed(List<LoadRecord> chain) throws LoadFailure, SQLException {
        Map<String, Long> done = new HashMap<>();
        List<String> ids = chain.stream().map(LoadRecord::id).toList();
        Servers servers = dictionary.servers();
        for (String name : chain.get(0).servers()) {
            Server server = servers.backEnd(name);
            try (Connection backEnd = server.connect(servers.silence())) {
                Receipts receipts = new Receipts(backEnd);
                List<Receipts.Receipt> found = receipts.of(ids);
                Resumption.allowCounting(backEnd, request);
                for (Receipts.Receipt receipt : found) {
                    checkRows(receipts, receipt);
                    done.put(receipt.rdarea(), receipt.rowCount());
                }
            } catch (SQLException failure) {
                throw new LoadFailure(Reason.CLUSTER, server.explain(failure), failure);
            }
        }
        return done;
    }

    private void checkRows(Receipts receipts, Receipts.Receipt receipt) throws LoadFailure, SQLException {
        List<String> relations = table.definition().root().leaves().stream()
                .filter(leaf -> leaf.rdarea().equals(receipt.rdarea()))
                .map(table::relationName)
                .toList();
        Receipts.Census census = receipts.count(receipt, relations);
        if (InputFormat.of(request).policy().rejectsWhatServerRefuses()
                || request.checks().duplicates() != Duplicates.DUPLICATES_FAIL
                || table.definition().columns().stream()
                        .anyMatch(column -> column.type().kind() == TypeKind.XML)) {
            Resumption.checkAtLeast(request, receipt.rdarea(), receipt.rowCount(), census.all());
        } else if (census.ofReceipt() != receipt.rowCount()
                || (request.storing().replace() && census.all() != receipt.rowCount())) {
            throw Resumption.refusal("the table has changed: " + receipt.rdarea() + " was given " + receipt.rowCount()
                    + " rows, and now has " + census.ofReceipt() + " of those and "
                    + (census.all() - census.ofReceipt()) + " others");
        }
    }
}
