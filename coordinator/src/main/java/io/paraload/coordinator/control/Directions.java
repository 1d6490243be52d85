package io.paraload.coordinator.control;

import io.paraload.format.RecordFormat;
import io.paraload.format.ValueRules;
import io.paraload.format.internal.Internal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What HiRDB's options and control statements ask of a load.
 *
 * @param spelling tells two loads apart that would read the same input otherwise; "" for the plain DAT format
 */
public record Directions(Format format, Rows rows, Supplies supplies, Storage storage, Course course, String spelling) {
    public static final Directions NONE =
            new Directions(Format.DAT, Rows.DEFAULT, Supplies.NONE, Storage.DEFAULT, Course.DEFAULT, "");

    /** For input whose rows may come in any order, whatever the table's cluster key. */
    @Internal
    public static final Directions ANY_ORDER = new Directions(
            Format.DAT,
            new Rows(OnBadRow.GO_ON, false, false, null, false),
            Supplies.NONE,
            Storage.DEFAULT,
            Course.DEFAULT,
            "");

    /** The same, but with the table readable throughout. */
    @Internal
    public Directions keepingReaders() {
        Storage readable = new Storage(
                storage.fillFactor(), storage.indexFillFactor(), storage.defersIndexes(), true, storage.namedIndexes());
        return new Directions(format, rows, supplies, readable, course, spelling);
    }

    /**
     * How the records are laid out.
     *
     * @param entries those of the -c file, or for BINARY of the -v file
     * @param unloadKind for UNLOAD, which kind of file the options ask for
     * @param repetition that of the array statement
     * @param keepsNulls whether a null field is null even in a column with a default
     * @param server the back end on whose host the files are, or "" for this one
     */
    public record Format(
            RecordFormat.Kind kind,
            List<FieldEntry> entries,
            UnloadFile.@Nullable Kind unloadKind,
            FieldEntry.Elements repetition,
            ValueRules rules,
            boolean keepsNulls,
            String server) {
        public static final Format DAT = new Format(
                RecordFormat.Kind.DAT, List.of(), null, FieldEntry.Elements.UNSTATED, ValueRules.NONE, false, "");
    }

    public enum OnBadRow {
        GO_ON,
        /** The rows before it are committed. */
        STOP,
        ROLL_BACK
    }

    /**
     * Which rows are loaded.
     *
     * @param rdarea the only one that is loaded, if there is one
     * @param skipsOthers whether a row that does not belong there is skipped, and not rejected
     */
    public record Rows(
            OnBadRow onBadRow,
            boolean checksOrder,
            boolean warnsOfCuts,
            @Nullable String rdarea,
            boolean skipsOthers) {
        public static final Rows DEFAULT = new Rows(OnBadRow.GO_ON, true, false, null, false);
    }

    /**
     * Where values come from that are not in the records.
     *
     * @param lobDirectory that of the lobdata statement, which is the empty path if it names none
     * @param lobColumns for -k c, the files of each column; "" stands for the only one
     * @param xmlInFiles whether an XML column's field is a file's name; null if the options say nothing of XML
     * @param sequenceRange how many numbers are taken at a time, or 0 to leave no gap
     */
    public record Supplies(
            @Nullable Path lobDirectory,
            Map<String, List<Path>> lobColumns,
            @Nullable Boolean xmlInFiles,
            boolean stripsXml,
            int sequenceRange,
            @Nullable Exit exit) {
        public static final Supplies NONE = new Supplies(null, Map.of(), null, false, 0, null);
    }

    public record Exit(Path library, String className, String parameter) {
        /** In place of the input files, if the exit makes the records. */
        public static final Path SOURCE = Path.of("(uoc)");
    }

    /**
     * How the rows are stored.
     *
     * @param fillFactor for this load, or 0 for the table's own; and likewise for the indexes
     * @param namedIndexes those of the index statements, which must be the table's
     */
    public record Storage(
            int fillFactor,
            int indexFillFactor,
            boolean defersIndexes,
            boolean keepsReaders,
            List<String> namedIndexes) {
        public static final Storage DEFAULT = new Storage(0, 0, false, false, List.of());
    }

    /**
     * How the load proceeds.
     *
     * @param progressRows a message is printed for each that many, or with 0 none
     * @param splitDirectory where the input is divided by RDAREA, in place of being loaded
     */
    public record Course(
            @Nullable Job job,
            boolean clearsJob,
            @Nullable Duration timeLimit,
            long progressRows,
            @Nullable Path splitDirectory) {
        public static final Course DEFAULT = new Course(null, false, null, 0, null);
    }

    /** A load that commits after each {@code rowCount} rows. */
    public record Job(String name, long rowCount) {}
}
