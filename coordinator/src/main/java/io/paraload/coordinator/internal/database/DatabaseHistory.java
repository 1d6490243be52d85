package io.paraload.coordinator.internal.database;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Receipts;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.dictionary.catalog.TableLoads;
import io.paraload.protocol.Protocol;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The earlier loads of a user's own table. */
record DatabaseHistory(
        LoadRequest request,
        CatalogTable table,
        List<TableLoads.Entry> entries,
        WriterAssignment writers,
        Duration patience)
        implements Resumption.History {
    @Override
    public int tableId() {
        return (int) table.root().oid();
    }

    @Override
    public List<LoadRecord> loads() {
        return entries.stream().map(TableLoads.Entry::load).toList();
    }

    /** As many as the load had that would be resumed, or 0 if there is none. */
    static int writerCount(List<TableLoads.Entry> entries) {
        return lastArrangement(entries).map(WriterAssignment::countIn).orElse(0);
    }

    static boolean lastHad(List<TableLoads.Entry> entries, String arrangement) {
        return lastArrangement(entries).filter(arrangement::equals).isPresent();
    }

    private static Optional<String> lastArrangement(List<TableLoads.Entry> entries) {
        List<LoadRecord> chain = Resumption.lastChain(
                entries.stream().map(TableLoads.Entry::load).toList());
        return entries.stream()
                .filter(entry -> chain.contains(entry.load()) && entry.load().start() != null)
                .map(TableLoads.Entry::arrangement)
                .findFirst();
    }

    @Override
    public Map<String, Long> committed(List<LoadRecord> chain) throws LoadFailure, SQLException {
        String arrangement = writers.arrangement(table);
        if (entries.stream()
                .anyMatch(entry ->
                        chain.contains(entry.load()) && !entry.arrangement().equals(arrangement))) {
            throw Resumption.refusal(
                    "the table has changed: its partitions, keys, triggers or permissions are not those that load "
                            + chain.get(0).number() + " found");
        }
        List<String> ids = chain.stream().map(LoadRecord::id).toList();
        Map<String, Long> done = new HashMap<>();
        for (WriterAssignment.Site site : writers.sites()) {
            try (Connection connection = site.database().connect(patience)) {
                // A commit may still be on its way.
                Sessions.end(
                        connection,
                        ids.stream().map(Protocol::transactionPrefix).toList(),
                        patience);
                new Receipts(connection).of(ids).forEach(receipt -> done.put(receipt.rdarea(), receipt.rowCount()));
                Resumption.allowCounting(connection, request);
                checkRows(connection, site, done);
            }
        }
        return done;
    }

    private void checkRows(Connection connection, WriterAssignment.Site site, Map<String, Long> done)
            throws LoadFailure, SQLException {
        if (!table.root().rights().mayRead() || table.hasTriggers(Member.ON_INSERT)) {
            return; // The rows cannot be counted, or may have gone elsewhere.
        }
        Map<List<WriterAssignment.Holder>, Long> given = new HashMap<>();
        for (WriterAssignment.Writer writer : writers.all()) {
            if (writer.site().equals(site) && done.containsKey(writer.name())) {
                given.merge(writer.holders(), done.getOrDefault(writer.name(), 0L), Long::sum);
            }
        }
        for (Map.Entry<List<WriterAssignment.Holder>, Long> share : given.entrySet()) {
            long held = 0;
            for (WriterAssignment.Holder holder : share.getKey()) {
                String count =
                        "select count(*) from " + Sql.identifier(holder.member().schema()) + "."
                                + Sql.identifier(holder.member().name());
                held += Sql.query(connection, count, row -> row.getLong(1)).get(0);
            }
            Resumption.checkAtLeast(
                    request,
                    share.getKey().stream().map(WriterAssignment.Holder::label).collect(joining(" with ")),
                    share.getValue(),
                    held);
        }
    }
}
