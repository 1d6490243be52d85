package io.paraload.coordinator;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Receipts;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.format.DatDialect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a load starts from. For {@code --resume} that is the receipts of the earlier loads, which hold only if the input,
 * the options and the table are what they were: else rows would go to other RDAREAs, and be lost or doubled.
 *
 * @param resumed the number of the load that is resumed, or 0
 * @param inputDigest what the input must come to, or ""
 * @param done the rows that each committed RDAREA was given
 */
record Resumption(LoadRecord.Start start, int resumed, String inputDigest, Map<String, Long> done) {
    /** Counting reads a whole partition. */
    private static final Duration COUNT_TIMEOUT = Duration.ofHours(6);

    static Resumption fromScratch(String loadId, LoadRequest request, StoredTable table) {
        LoadRecord.Start start = new LoadRecord.Start(
                loadId,
                table.id(),
                optionsOf(request),
                fileSizesOf(request),
                ZonedDateTime.now(ZoneId.systemDefault()));
        return new Resumption(start, 0, "", Map.of());
    }

    static Resumption find(LoadRequest request, StoredTable table, Dictionary dictionary)
            throws LoadFailure, SQLException {
        List<LoadRecord> chain = lastChain(dictionary.history().ofTable(request.table()));
        if (chain.isEmpty()) {
            throw refusal("there is no earlier load of " + request.table());
        }
        LoadRecord first = chain.get(0);
        LoadRecord.Start start = first.start();
        String name = "load " + first.number();
        if (start == null || !start.origin().equals(first.id())) {
            throw refusal("too little is kept of " + name + ", which is old or was run by an older release");
        }
        if (!chain.stream().allMatch(load -> load.state().hasEnded())) {
            throw new LoadFailure(
                    Reason.RESUME,
                    "cannot resume yet: " + name + " is not settled on all of its servers; see pdls, and try again");
        }
        if (start.tableId() != table.id()) {
            throw refusal("the table has changed: it was dropped and defined again after " + name);
        }
        if (!start.options().equals(optionsOf(request))) {
            throw refusal(name + " had other options: " + start.options() + ", not " + optionsOf(request));
        }
        String sizes = fileSizesOf(request);
        if (!sizes.isEmpty() && !start.fileSizes().isEmpty() && !sizes.equals(start.fileSizes())) {
            throw refusal("the input has changed: it had " + start.fileSizes() + " bytes in " + name + ", and now has "
                    + sizes);
        }
        String digest = chain.stream()
                .sorted(Comparator.comparing(load -> !load.state().commits()))
                .map(LoadRecord::inputDigest)
                .filter(known -> !known.isEmpty())
                .findFirst()
                .orElse("");
        return new Resumption(start, first.number(), digest, committed(chain, table, request, dictionary.servers()));
    }

    /**
     * The last load and those that it resumes. A load that stored nothing does not hide one before it that is half
     * done, whose RDAREAs would else be loaded twice.
     */
    private static List<LoadRecord> lastChain(List<LoadRecord> loads) {
        if (loads.isEmpty()) {
            return loads;
        }
        LoadRecord last = loads.stream()
                .filter(load -> load.state().commits())
                .reduce((earlier, later) -> later)
                .filter(load -> !load.error().isEmpty())
                .orElse(loads.get(loads.size() - 1));
        LoadRecord.Start start = last.start();
        return start == null
                ? List.of(last)
                : loads.stream()
                        .filter(load ->
                                load.start() != null && load.start().origin().equals(start.origin()))
                        .toList();
    }

    private static Map<String, Long> committed(
            List<LoadRecord> chain, StoredTable table, LoadRequest request, Servers servers)
            throws LoadFailure, SQLException {
        Map<String, Long> done = new HashMap<>();
        List<String> ids = chain.stream().map(LoadRecord::id).toList();
        for (String name : chain.get(0).servers()) {
            Server server = servers.backEnd(name);
            try (Connection backEnd = server.connect(servers.silence())) {
                Receipts receipts = new Receipts(backEnd);
                List<Receipts.Receipt> found = receipts.of(ids);
                Sql.execute(
                        backEnd,
                        "set lock_timeout = "
                                + Math.max(1, request.storing().lockWait().toMillis()));
                backEnd.setNetworkTimeout(Runnable::run, (int) COUNT_TIMEOUT.toMillis());
                for (Receipts.Receipt receipt : found) {
                    checkRows(receipts, receipt, table, request.storing().replace());
                    done.put(receipt.rdarea(), receipt.rowCount());
                }
            } catch (SQLException failure) {
                throw new LoadFailure(Reason.CLUSTER, server.explain(failure), failure);
            }
        }
        return done;
    }

    private static void checkRows(Receipts receipts, Receipts.Receipt receipt, StoredTable table, boolean replace)
            throws LoadFailure, SQLException {
        List<String> relations = table.definition().root().leaves().stream()
                .filter(leaf -> leaf.rdarea().equals(receipt.rdarea()))
                .map(table::relationName)
                .toList();
        Receipts.Census census = receipts.count(receipt, relations);
        if (census.ofReceipt() != receipt.rowCount() || (replace && census.all() != receipt.rowCount())) {
            throw refusal("the table has changed: " + receipt.rdarea() + " was given " + receipt.rowCount()
                    + " rows, and now has " + census.ofReceipt() + " of those and "
                    + (census.all() - census.ofReceipt())
                    + " others");
        }
    }

    /** For when the whole input has been read. */
    Optional<LoadFailure> objectionTo(String digest) {
        return inputDigest.isEmpty() || inputDigest.equals(digest)
                ? Optional.empty()
                : Optional.of(refusal("the input has changed: its bytes are not those that load " + resumed + " read"));
    }

    private static LoadFailure refusal(String cause) {
        return new LoadFailure(
                Reason.RESUME, "cannot resume: " + cause + ". With -d and without --resume, a load starts afresh");
    }

    /** All that decides which rows are stored, and where. It is stored, so its spelling must not change. */
    private static String optionsOf(LoadRequest request) {
        DatDialect dialect = request.input().dialect();
        return "user " + request.user() + (request.storing().replace() ? " -d" : "") + " -s "
                + shown(dialect.separator())
                + (request.input().firstLine() > 1 ? " -r " + request.input().firstLine() : "")
                + (dialect.extended() ? " extdat enclose=" + shown(dialect.enclosure()) : "")
                + (dialect.decimalsInIntegers() ? " decin=yes" : "");
    }

    private static String shown(byte character) {
        return character > ' ' && character < 0x7F
                ? "'" + (char) character + "'"
                : "0x" + HexFormat.of().toHexDigits(character);
    }

    private static String fileSizesOf(LoadRequest request) {
        List<Path> files = request.input().files();
        return files.stream().allMatch(Files::isRegularFile)
                ? files.stream()
                        .map(file -> Long.toString(file.toFile().length()))
                        .collect(joining("+"))
                : "";
    }
}
