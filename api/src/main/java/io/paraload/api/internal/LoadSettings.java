package io.paraload.api.internal;

import io.paraload.api.OnConflict;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadMeter;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.DateOrders;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.ReadOptions;
import io.paraload.coordinator.internal.StreamReading;
import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.coordinator.internal.Wording;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.listing.InputListing;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.DatDialect;
import io.paraload.format.DateOrder;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.StorePath;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A load's options, with their defaults and the checks between them. A mistake is worded with the command's name for the
 * option, since the commands' options end up here too.
 */
public final class LoadSettings implements Cloneable {
    public static final String SEPARATOR_RULE =
            "-s takes one ASCII character, or \\t for a tab, but not a letter, a digit, a line end or one of * \" _";
    public static final String DECIMAL_MARK_RULE = "--decimal takes . or ,";

    private static final int MAX_CONNECTIONS = 256;
    private static final int MAX_THREADS = 64;
    private static final int MAX_DEFAULT_THREADS = 8;
    private static final int MAX_LOCK_WAIT_SECONDS = 86_400;
    private static final Pattern OFFSET = Pattern.compile("(?i)(UTC|GMT)?([+-])(\\d\\d?)(?::?(\\d\\d))?");

    public List<Path> files = List.of();
    public @Nullable InputStream stream;
    public @Nullable Boolean header;
    public @Nullable Charset encoding;
    public @Nullable Character separator;
    public @Nullable FileFormat format;
    /** {@link Syntax#NONE} for a file without quoting. */
    public @Nullable Character quote;

    public @Nullable Character escape;
    public @Nullable Character comment;
    public @Nullable Boolean skipsSpace;
    public List<String> nullWords = List.of();
    public @Nullable String dateFormat;
    public @Nullable Character decimalMark;
    public String timeZone = "";
    public List<String> columns = List.of();

    /** By the name of a column, the text of its value in every row. */
    public Map<String, String> constants = Map.of();
    /** The column that gets the name of each row's file, or "". */
    public String fileColumn = "";
    /** Whether folders with names such as {@code day=2025-01-31} supply columns. */
    public boolean readsFolderNames;

    public boolean replace;
    public boolean allowEmpty;
    public boolean keepReaders;
    public OnConflict onConflict = OnConflict.FAIL;
    public @Nullable Path rejectsFile;
    public long maxErrors = Long.MAX_VALUE;
    public boolean dryRun;
    public boolean verify;
    public boolean commitEach;
    public boolean resume;
    public Duration lockWait = Duration.ofMinutes(3);
    public @Nullable Integer connections;
    public int threadCount = Math.min(Runtime.getRuntime().availableProcessors(), MAX_DEFAULT_THREADS);

    // Only the commands set these.
    public long firstLine = 1;
    public TextOptions.OtherHeader otherHeader = TextOptions.OtherHeader.DETECTED;
    public int chunkBytes;
    public ReadOptions readOptions = ReadOptions.COMMAND;
    public Wording wording = Wording.HIRDB;

    /** Whether the table was made for this load, and has a staging name until the rows are committed. */
    public boolean isUnseen;

    /** What --create has found, by the name of each file. */
    public Map<String, TextOptions.Surveyed> surveyed = Map.of();

    public boolean perRdarea;
    public StorePath path = StorePath.STORE_PATH_AUTO;
    public boolean needsLog;
    public @Nullable String stagingTablespace;
    public @Nullable Duration startInterval;
    public Directions directions = Directions.NONE;

    /** One that has run since the command began. Without it, each request gets its own. */
    public @Nullable LoadMeter meter;

    /** The files, watched since the command began. Without it, each request watches them from its own start. */
    public @Nullable InputSpec watchedInput;

    /** The values of the fields are immutable, but for the stream. */
    public LoadSettings copy() {
        try {
            return (LoadSettings) clone();
        } catch (CloneNotSupportedException impossible) {
            throw new AssertionError(impossible);
        }
    }

    /** Adds a line for each mistake. */
    public void check(List<String> mistakes) {
        checkRange(mistakes, "--connections", connections, 1, MAX_CONNECTIONS);
        checkRange(mistakes, "--lock-wait", lockWait.toSeconds(), 0, MAX_LOCK_WAIT_SECONDS);
        checkRange(mistakes, "--threads", threadCount, 1, MAX_THREADS);
        checkDialect(mistakes);
        if (maxErrors < 0) {
            mistakes.add("--max-errors takes 0 or more");
        }
        if (verify && (onConflict == OnConflict.SKIP || onConflict == OnConflict.UPDATE)) {
            mistakes.add(
                    "--verify cannot be used with --on-conflict, under which the table need not hold every row that is sent");
        }
        if (keepReaders && !replace) {
            mistakes.add("--keep-readers needs --replace");
        } else if (keepReaders && path == StorePath.STORE_PATH_DIRECT) {
            mistakes.add("--path direct locks readers out, so it cannot be used with --keep-readers");
        }
        if (dryRun && resume) {
            mistakes.add("--dry-run cannot be used with --resume");
        }
    }

    private void checkDialect(List<String> mistakes) {
        if (separator != null && !separator.toString().matches("[\\x01-\\x7F&&[^\\p{Alnum}*\"_\\r\\n]]")) {
            mistakes.add(SEPARATOR_RULE);
        }
        if (Collections.frequency(files, InputSpec.STANDARD_INPUT) > 1) {
            mistakes.add((wording.isPlain() ? "the input" : "--input") + " - can be given only once");
        }
        if (dateFormat != null && dateOrder() == DateOrder.UNKNOWN && DateUnit.named(dateFormat) == DateUnit.NONE) {
            mistakes.add(
                    "--date-format takes a pattern with a day, a month and a year, such as dd/MM/yyyy or MDY, or one of epoch, epoch-millis and excel");
        }
        if (decimalMark != null && decimalMark != '.' && decimalMark != ',') {
            mistakes.add(DECIMAL_MARK_RULE);
        }
        SyntaxRules.check(textOptions(), separator, header, mistakes);
        if (columns.contains("")) {
            mistakes.add("--columns has an empty name; write - for a field that is not loaded");
        }
        Matcher offset = OFFSET.matcher(timeZone);
        if (offset.matches() && offset.group(1) != null) {
            mistakes.add(
                    "--timezone " + timeZone
                            + " is ambiguous: it can mean west or east of Greenwich; write +09:00 for east, or -05:00 for west");
        }
    }

    public static void checkRange(List<String> mistakes, String option, @Nullable Number value, long min, long max) {
        if (value != null && (value.longValue() < min || value.longValue() > max)) {
            mistakes.add(option + " takes " + min + " to " + max + ", not " + value);
        }
    }

    /** Replaces the inputs by their files, as the load would, but refuses a file that is named twice. */
    public InputListing listFiles(Consumer<Notice> notices) throws LoadFailure {
        return take(InputListing.of(files, listingRules(), () -> false), notices);
    }

    /** Likewise for an archive on a pipe, if that is the only input. It waits for the pipe's writer. */
    public @Nullable InputListing listPipe(Consumer<Notice> notices) throws LoadFailure {
        return stream == null && InputListing.isUnseenPipe(files)
                ? take(InputListing.ofPipe(files.get(0), null, listingRules(), () -> false), notices)
                : null;
    }

    InputListing.Rules listingRules() {
        return new InputListing.Rules(false, readsFolderNames, encoding);
    }

    private InputListing take(InputListing listing, Consumer<Notice> notices) {
        listing.notices().forEach(notices);
        readsFolderNames |= listing.hasFolders();
        replaceFiles(listing.files());
        return listing;
    }

    void replaceFiles(List<Path> listed) {
        files = listed;
        watchedInput = watchedInput == null ? input() : WatchedReading.watchInstead(watchedInput, files);
    }

    /** The files or the stream. Files are watched from here on, since a load may wait for locks before it opens them. */
    public InputSpec input() {
        // The dialect and the limit stand in for what detection finds.
        DatDialect dialect = DatDialect.plain(TextEncoding.UTF_8, ',');
        return stream == null
                ? WatchedReading.watch(input(files, dialect, Protocol.MAX_RECORD_BYTES))
                : new InputSpec(
                        List.of(InputSpec.STANDARD_INPUT),
                        dialect,
                        firstLine,
                        Protocol.MAX_RECORD_BYTES,
                        threadCount,
                        chunkBytes,
                        new StreamReading(stream));
    }

    public InputSpec input(List<Path> named, DatDialect dialect, int maxRecordBytes) {
        return new InputSpec(named, dialect, firstLine, maxRecordBytes, threadCount, chunkBytes);
    }

    public LoadRequest.Checks checks() {
        Duplicates duplicates =
                switch (onConflict) {
                    case FAIL -> Duplicates.DUPLICATES_FAIL;
                    case REJECT -> Duplicates.DUPLICATES_REJECT;
                    case SKIP -> Duplicates.DUPLICATES_SKIP;
                    case UPDATE -> Duplicates.DUPLICATES_UPDATE;
                };
        return new LoadRequest.Checks(dryRun, verify, duplicates, maxErrors, rejectsFile);
    }

    /** For a load of the files or the stream. */
    public LoadRequest request(TableName table, String user, Password password) {
        return request(
                table,
                user,
                password,
                watchedInput != null ? watchedInput : input(),
                new LoadRequest.Errors(null, null, 0),
                keepReaders ? directions.keepingReaders() : directions);
    }

    /** For any load: without files or a stream, a control file has named the input. */
    public LoadRequest request(
            TableName table,
            String user,
            Password password,
            InputSpec input,
            LoadRequest.Errors errors,
            Directions given) {
        return new LoadRequest(
                table,
                user,
                perRdarea,
                input,
                errors,
                new LoadRequest.Storing(replace, path, startInterval, lockWait, needsLog, allowEmpty, isUnseen),
                new LoadRequest.Committing(commitEach, resume),
                password,
                files.isEmpty() && stream == null ? null : csvOptions(),
                checks(),
                given,
                Objects.requireNonNullElseGet(meter, LoadMeter::new),
                readOptions,
                wording);
    }

    CsvOptions csvOptions() {
        return new CsvOptions(
                header,
                encoding,
                separator,
                nullWords.isEmpty() ? "" : nullWords.get(0),
                dateOrder(),
                decimalMark,
                zoneForServer(timeZone),
                columns,
                textOptions());
    }

    private TextOptions textOptions() {
        return new TextOptions(
                format,
                quote,
                escape,
                comment,
                skipsSpace,
                nullWords,
                dateFormat == null ? DateUnit.NONE : DateUnit.named(dateFormat),
                otherHeader,
                new TextOptions.Supplied(constants, fileColumn, readsFolderNames),
                surveyed);
    }

    private DateOrder dateOrder() {
        return dateFormat == null
                ? DateOrder.UNKNOWN
                : DateOrders.ofPattern(dateFormat).orElse(DateOrder.UNKNOWN);
    }

    /** The server would read +09:00 as POSIX does, nine hours west. */
    private static String zoneForServer(String zone) {
        Matcher offset = OFFSET.matcher(zone);
        if (!offset.matches()) {
            return zone;
        }
        String size = (offset.group(3).length() == 1 ? "0" : "") + offset.group(3) + ":"
                + Objects.requireNonNullElse(offset.group(4), "00");
        return "<" + offset.group(2) + size.replace(":", "") + ">"
                + (offset.group(2).equals("+") ? "-" : "+") + size;
    }
}
