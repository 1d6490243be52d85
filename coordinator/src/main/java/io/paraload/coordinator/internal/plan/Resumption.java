package io.paraload.coordinator.internal.plan;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.input.InputFormat;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Sql;
import io.paraload.protocol.message.Duplicates;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Comparator;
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
public record Resumption(LoadRecord.Start start, int resumed, String inputDigest, Map<String, Long> done) {
    /** Counting reads a whole partition. */
    private static final Duration COUNT_TIMEOUT = Duration.ofHours(6);

    private static final int MAX_SHOWN_SIZE_CHARS = 100;

    /** What is kept of a table's earlier loads. */
    public interface History {
        int tableId();

        /** Why a load had another {@link #tableId}, as it precedes "after" and that load's name. */
        default String howItChanged() {
            return "it was dropped and defined again";
        }

        /** The oldest first. */
        List<LoadRecord> loads() throws SQLException;

        /** The rows that each task which these loads committed was given. Refuses if they are no longer there. */
        Map<String, Long> committed(List<LoadRecord> chain) throws LoadFailure, SQLException;
    }

    public static Resumption of(String loadId, LoadRequest request, History history) throws LoadFailure, SQLException {
        return request.committing().resume() ? find(request, history) : fromScratch(loadId, request, history.tableId());
    }

    /** For a load that has looked into its pipe since it began, and may have found the files of an archive. */
    public Resumption withInputOf(LoadRequest request) {
        return request.committing().resume() || request.csv() == null
                ? this
                : new Resumption(
                        new LoadRecord.Start(
                                start.origin(),
                                start.tableId(),
                                optionsOf(request),
                                fileSizesOf(request),
                                start.defaultTime()),
                        resumed,
                        inputDigest,
                        done);
    }

    private static Resumption fromScratch(String loadId, LoadRequest request, int tableId) {
        LoadRecord.Start start = new LoadRecord.Start(
                loadId, tableId, optionsOf(request), fileSizesOf(request), ZonedDateTime.now(ZoneId.systemDefault()));
        return new Resumption(start, 0, "", Map.of());
    }

    private static Resumption find(LoadRequest request, History history) throws LoadFailure, SQLException {
        List<LoadRecord> chain = lastChain(history.loads());
        if (chain.isEmpty()) {
            throw refusal("there is no earlier load of " + request.table());
        }
        LoadRecord first = chain.get(0);
        LoadRecord.Start start = first.start();
        String name = "load " + first.number();
        if (start == null || !start.origin().equals(first.id())) {
            throw refusal("not enough is recorded about " + name + ", which is old or was run by an older release");
        }
        if (!chain.stream().allMatch(load -> load.state().hasEnded())) {
            throw new LoadFailure(
                    Reason.RESUME,
                    "cannot resume yet: " + name
                            + " is not yet committed or rolled back on all of its servers; see pdls, and try again");
        }
        if (start.tableId() != history.tableId()) {
            throw refusal("the table has changed: " + history.howItChanged() + " after " + name);
        }
        if (!start.options().equals(optionsOf(request))) {
            throw refusal(name + " had other options (" + shown(start.options(), request) + ") than this one ("
                    + shown(optionsOf(request), request) + ")");
        }
        String sizes = fileSizesOf(request);
        if (!sizes.isEmpty() && !start.fileSizes().isEmpty() && !sizes.equals(start.fileSizes())) {
            throw refusal(
                    Math.max(sizes.length(), start.fileSizes().length()) > MAX_SHOWN_SIZE_CHARS
                            ? "the input has changed: its files do not have the sizes that they had in " + name
                            : "the input has changed: it had " + start.fileSizes() + " bytes in " + name
                                    + ", and now has " + sizes);
        }
        String digest = chain.stream()
                .sorted(Comparator.comparing(load -> !load.state().commits()))
                .map(LoadRecord::inputDigest)
                .filter(known -> !known.isEmpty())
                .findFirst()
                .orElse("");
        return new Resumption(start, first.number(), digest, history.committed(chain));
    }

    /**
     * The last load and those that it resumes. A load that stored nothing does not hide one before it that is half
     * done, whose RDAREAs would else be loaded twice.
     */
    public static List<LoadRecord> lastChain(List<LoadRecord> loads) {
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

    public static void allowCounting(Connection connection, LoadRequest request) throws SQLException {
        Sql.execute(
                connection,
                "set lock_timeout = " + Math.max(1, request.storing().lockWait().toMillis()));
        connection.setNetworkTimeout(Runnable::run, (int) COUNT_TIMEOUT.toMillis());
    }

    /**
     * CSV rows may be stored under savepoints, and so cannot be told from others by their transaction. Under
     * {@code --on-conflict} not even their number says anything.
     */
    public static void checkAtLeast(LoadRequest request, String holder, long given, long held) throws LoadFailure {
        if (held < given && request.checks().duplicates().compareTo(Duplicates.DUPLICATES_SKIP) < 0) {
            throw refusal("the table has changed: " + holder + " was given " + given + " rows, and now has " + held);
        }
    }

    /** For when the whole input has been read. */
    public Optional<LoadFailure> objectionTo(String digest) {
        return inputDigest.isEmpty() || inputDigest.equals(digest)
                ? Optional.empty()
                : Optional.of(refusal("the input has changed: its bytes are not those that load " + resumed + " read"));
    }

    public static LoadFailure refusal(String cause) {
        return new LoadFailure(
                Reason.RESUME,
                "cannot resume: " + cause
                        + ". Without --resume, a load starts from the beginning: it appends to the existing rows, unless it is told to replace them");
    }

    /** The record has pdload's spelling, whichever command began the load, so that either can resume it. */
    private static String shown(String options, LoadRequest request) {
        return request.wording().isPlain()
                ? options.replaceFirst("^(user .*?) -d --input", "$1 --replace --input")
                        .replaceFirst(" --input", "")
                : options;
    }

    private static String optionsOf(LoadRequest request) {
        return InputFormat.of(request).spelledOptions();
    }

    private static String fileSizesOf(LoadRequest request) {
        List<Path> files = request.input().files();
        return request.input().isRereadable()
                ? files.stream()
                        .map(file -> Long.toString(InputFiles.sizeOf(file)))
                        .collect(joining("+"))
                : "";
    }
}
