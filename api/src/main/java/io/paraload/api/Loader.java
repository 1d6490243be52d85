package io.paraload.api;

import io.paraload.api.internal.DatabaseLoad;
import io.paraload.api.internal.LoadSettings;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.url.NamedPath;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.catalog.Database;
import io.paraload.format.internal.Internal;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * One load of CSV into an existing PostgreSQL table, as {@code pdparaload --db} does it. It needs no cluster.
 *
 * <pre>{@code
 * LoadResult result = Loader.builder()
 *         .database("postgresql://app@localhost/shop")
 *         .table("sales")
 *         .input(Path.of("sales.csv.gz"))
 *         .build()
 *         .run();
 * }</pre>
 *
 * The compression, the encoding, the separator, the header and the styles of dates and numbers are detected. A bad row
 * is set aside, and the others are committed together.
 */
public final class Loader {
    private interface Locator {
        Database find(Consumer<String> warnings) throws SQLException;
    }

    private final Locator locator;
    private final @Nullable String password;
    private final String table;
    private final LoadSettings settings;
    private final LoadListener listener;
    private final AtomicBoolean started = new AtomicBoolean();
    private final AtomicBoolean streamTaken;
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();

    private Loader(Builder builder, Locator locator) {
        this.locator = locator;
        this.password = builder.password;
        this.table = builder.table;
        this.settings = builder.settings.copy();
        this.listener = builder.listener;
        this.streamTaken = builder.streamTaken;
    }

    public static Builder builder() {
        return new Builder();
    }

    /**
     * Loads, and returns when the rows are committed. Interrupting the thread has the effect of {@link #cancel}.
     *
     * @throws IllegalStateException if it has been called before, or if another loader has used the same stream
     */
    @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
    public LoadResult run() throws LoadException {
        if (started.getAndSet(true)) {
            throw new IllegalStateException("a loader runs once; build another");
        }
        if (settings.stream != null && streamTaken.getAndSet(true)) {
            throw new IllegalStateException(
                    "another loader has used this stream, so rows would be missing; give the builder a new one");
        }
        throwIfCancelled();
        ListenerLoop loop = new ListenerLoop(listener);
        io.paraload.coordinator.LoadResult result;
        try (DatabaseLoad load = connect(loop::post)) {
            cancelled.thenRun(load::cancel);
            result = loop.follow(load);
        } catch (SQLException failure) {
            loop.deliverRest();
            throwIfCancelled(); // The driver reports an interrupt as a failure to connect.
            throw new LoadException(new LoadFailure(LoadFailure.Reason.CLUSTER, Server.describe(failure), failure));
        } finally {
            loop.restoreInterrupt();
        }
        LoadFailure failure = result.failure();
        if (failure != null) {
            throw new LoadException(failure, result);
        }
        return new LoadResult(result);
    }

    private void throwIfCancelled() throws LoadException {
        if (cancelled.isDone() || Thread.currentThread().isInterrupted()) {
            throw new LoadException(new LoadFailure(LoadFailure.Reason.CANCELLED, ""));
        }
    }

    /**
     * Makes {@link #run} roll back and throw, unless the load has already decided to commit. It returns at once, and may
     * be called from any thread, from a listener, and before {@code run}.
     */
    public void cancel() {
        cancelled.complete(true);
    }

    /** The first step of {@link #run}, for the commands, which report more of a load than the API shows. */
    @Internal
    public DatabaseLoad connect(Consumer<Notice> notices) throws SQLException {
        Database database = locator.find(text -> notices.accept(Notice.warning(text)));
        return new DatabaseLoad(
                password == null ? database : database.withPassword(password), table, settings, notices);
    }

    /** The options of a load. The database, the table and the input are required. Not for several threads at once. */
    public static final class Builder {
        private final LoadSettings settings = new LoadSettings();
        private @Nullable Locator locator;
        private @Nullable String password;
        private String table = "";
        private LoadListener listener = progress -> {};
        private AtomicBoolean streamTaken = new AtomicBoolean();

        private Builder() {}

        /**
         * A libpq URL such as {@code postgresql://user@host:5432/name}, with or without {@code jdbc:} before it, or libpq's
         * {@code keyword=value} pairs. What it leaves out comes from the {@code PG*} variables and {@code ~/.pgpass}, as for psql.
         *
         * @throws IllegalArgumentException if it is malformed, or has a parameter that is not supported
         */
        public Builder database(String url) {
            List<String> remarks = new ArrayList<>();
            Database database = Database.inApplication(url, System.getenv(), remarks::add);
            locator = warnings -> {
                remarks.forEach(warnings);
                return database;
            };
            return this;
        }

        /**
         * A source of connections of the PostgreSQL JDBC driver, pooled or not. The load takes several at once, and commits on
         * its own. It changes their settings, so it ends each session when it is done, and a pool opens a new one.
         */
        public Builder database(DataSource source) {
            Objects.requireNonNull(source);
            locator = warnings -> Database.behind(source);
            return this;
        }

        @Internal
        public Builder database(Database database) {
            locator = warnings -> database;
            return this;
        }

        /** For a URL that has none. A data source has its own. */
        public Builder password(String value) {
            password = Objects.requireNonNull(value);
            return this;
        }

        /** As in SQL: with or without a schema, and folded to lower case unless it is in double quotes. */
        public Builder table(String name) {
            table = Objects.requireNonNull(name);
            return this;
        }

        /** Files, folders, globs, and zip or tar archives, which are loaded together. Each file is detected by itself. */
        public Builder input(Path... files) {
            // To the engine, - is standard input.
            settings.files = Stream.of(files)
                    .map(file -> file.equals(InputSpec.STANDARD_INPUT) ? Path.of("./-") : file)
                    .toList();
            settings.stream = null;
            return this;
        }

        /** A stream of one file or one archive, compressed or not. The load reads it once to its end, on another thread, and does not close it. */
        public Builder input(InputStream stream) {
            settings.files = List.of();
            settings.stream = Objects.requireNonNull(stream);
            streamTaken = new AtomicBoolean();
            return this;
        }

        /** Whether the first row names the columns. Default: detected. */
        public Builder header(boolean value) {
            settings.header = value;
            return this;
        }

        /** Default: detected. */
        public Builder encoding(Charset value) {
            settings.encoding = Objects.requireNonNull(value);
            return this;
        }

        /** One ASCII character between fields. Default: detected. */
        public Builder separator(char value) {
            settings.separator = value;
            return this;
        }

        /** Default: detected. */
        public Builder format(Format value) {
            settings.format = FileFormat.valueOf(value.name());
            return this;
        }

        /** The ASCII character around fields. Default: detected. */
        public Builder quote(char value) {
            settings.quote = value;
            return this;
        }

        /** The file does not use quoting, so every quote in it is text. */
        public Builder noQuote() {
            return quote(Syntax.NONE);
        }

        /** The ASCII character before a quote that is text, or the quote itself if such quotes are doubled. Default: detected. */
        public Builder escape(char value) {
            settings.escape = value;
            return this;
        }

        /** Lines that begin with this ASCII character are skipped. Default: none. */
        public Builder comment(char value) {
            settings.comment = value;
            return this;
        }

        /** Whether a space after a separator belongs to the separator. Default: detected. */
        public Builder skipSpace(boolean value) {
            settings.skipsSpace = value;
            return this;
        }

        /** A field without quotes that means null. Default: an empty one. */
        public Builder nullText(String value) {
            return nullTexts(value);
        }

        /** Several of them, in place of any earlier ones. */
        public Builder nullTexts(String... values) {
            settings.nullWords = List.of(values);
            return this;
        }

        /**
         * The order of day, month and year, such as {@code dd/MM/yyyy} or {@code MDY}; or what a number counts: {@code epoch},
         * {@code epoch-millis} or {@code excel}. Default: the order is detected.
         */
        public Builder dateFormat(String pattern) {
            settings.dateFormat = Objects.requireNonNull(pattern);
            return this;
        }

        /** A point or a comma. Default: detected. */
        public Builder decimalMark(char value) {
            settings.decimalMark = value;
            return this;
        }

        /** For times that name none, such as {@code Asia/Tokyo} or {@code +09:00}. Default: the server's. */
        public Builder timeZone(String zone) {
            settings.timeZone = Objects.requireNonNull(zone);
            return this;
        }

        /** The column of each field, with {@code -} for a field that is not loaded. Default: by the header, or else in the table's order. */
        public Builder columns(String... names) {
            settings.columns = List.of(names);
            return this;
        }

        /** Gives the column this value in every row, whatever the input has. The text is read as a field would be. */
        public Builder set(String column, String value) {
            Map<String, String> constants = new LinkedHashMap<>(settings.constants);
            constants.put(Objects.requireNonNull(column), Objects.requireNonNull(value));
            settings.constants = Collections.unmodifiableMap(constants);
            return this;
        }

        /** The column that gets the name of each row's file. */
        public Builder fileColumn(String column) {
            settings.fileColumn = Objects.requireNonNull(column);
            return this;
        }

        /** Whether the table's old rows go. They stay if the load fails. Default: rows are added. */
        public Builder replace(boolean value) {
            settings.replace = value;
            return this;
        }

        /** Whether {@link #replace} may empty the table when the input has no rows. Default: such a load fails. */
        public Builder allowEmpty(boolean value) {
            settings.allowEmpty = value;
            return this;
        }

        /**
         * Whether {@link #replace} deletes the old rows, so that readers go on seeing them until the commit. Default: it
         * truncates the table, which is faster, and readers wait.
         */
        public Builder keepReaders(boolean value) {
            settings.keepReaders = value;
            return this;
        }

        /** Default: {@link OnConflict#FAIL}. */
        public Builder onConflict(OnConflict value) {
            settings.onConflict = Objects.requireNonNull(value);
            return this;
        }

        /** Where rejected records are written. Default: a new temporary directory, if there are any. */
        public Builder rejectsFile(Path file) {
            settings.rejectsFile = Objects.requireNonNull(file);
            return this;
        }

        /** The whole load fails if more rows than this are rejected; 0 allows none. Default: no limit. */
        public Builder maxErrors(long count) {
            settings.maxErrors = count;
            return this;
        }

        /** Whether every row is checked and nothing is stored. */
        public Builder dryRun(boolean value) {
            settings.dryRun = value;
            return this;
        }

        /** Whether a checksum of the rows sent is compared with one of those stored, before the commit. */
        public Builder verify(boolean value) {
            settings.verify = value;
            return this;
        }

        /** Whether the partitions that succeed are committed when others fail. Default: all or nothing. */
        public Builder commitEach(boolean value) {
            settings.commitEach = value;
            return this;
        }

        /** Whether to load only what the table's last load did not commit. The input and the options must be the same. */
        public Builder resume(boolean value) {
            settings.resume = value;
            return this;
        }

        /** How long to wait for other sessions that hold the table, up to a day. Default: 3 minutes. */
        public Builder lockWait(Duration value) {
            settings.lockWait = Objects.requireNonNull(value);
            return this;
        }

        /** The most connections that write to a server, 1 to 256. Default: up to 16, or up to 4 from a data source. */
        public Builder connections(int count) {
            settings.connections = count;
            return this;
        }

        /** Threads that split the input, 1 to 64. Default: one for each core, up to 8. */
        public Builder threads(int count) {
            settings.threadCount = count;
            return this;
        }

        /** Default: none. */
        public Builder listener(LoadListener value) {
            listener = Objects.requireNonNull(value);
            return this;
        }

        /** For the commands, which have more options, and load clusters too. */
        @Internal
        public LoadSettings settings() {
            return settings;
        }

        /**
         * Later changes to this builder do not affect the loader.
         *
         * @throws IllegalArgumentException with a line for each option that is missing, out of range, or at odds with another
         */
        public Loader build() {
            List<String> mistakes = new ArrayList<>();
            if (locator == null) {
                mistakes.add("give a database");
            }
            if (table.isBlank()) {
                mistakes.add("give a table");
            }
            if (settings.files.isEmpty() && settings.stream == null) {
                mistakes.add("give an input");
            }
            if (settings.files.stream()
                    .anyMatch(file -> !(file instanceof NamedPath)
                            && !file.getFileSystem().equals(FileSystems.getDefault()))) {
                mistakes.add("an input file must be on the default file system; give any other as an InputStream");
            }
            settings.check(mistakes);
            if (!mistakes.isEmpty()) {
                throw new IllegalArgumentException(String.join("\n", mistakes));
            }
            return new Loader(this, Objects.requireNonNull(locator));
        }
    }
}
