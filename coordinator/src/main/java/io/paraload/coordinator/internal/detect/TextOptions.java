package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of an input, beyond the released {@link CsvOptions}. What is null or empty is detected.
 *
 * @param quote {@link Syntax#NONE} for a file without quoting
 * @param escape the quote itself if quotes are doubled
 * @param nullWords in place of {@link CsvOptions#nullText}, which cannot say several, nor that "" was asked for
 * @param surveyed by the name of a file
 */
public record TextOptions(
        @Nullable FileFormat format,
        @Nullable Character quote,
        @Nullable Character escape,
        @Nullable Character comment,
        @Nullable Boolean skipsSpace,
        List<String> nullWords,
        DateUnit dateUnit,
        OtherHeader otherHeader,
        Supplied supplied,
        Map<String, Surveyed> surveyed) {
    public static final TextOptions NONE = new TextOptions(null, null, null, null, null, List.of(), DateUnit.NONE);

    /**
     * The values that rows get from outside their files.
     *
     * @param constants by the name of a column
     * @param fileColumn the column for the name of each row's file, or ""
     * @param readsFolderNames whether folders such as {@code day=2025-01-31} give values
     */
    public record Supplied(Map<String, String> constants, String fileColumn, boolean readsFolderNames) {
        public static final Supplied NONE = new Supplied(Map.of(), "", false);
    }

    /** What --create has found in one file. The load must read it so, for the types to fit. What is null or empty is left to the options. */
    public record Surveyed(
            @Nullable FileFormat format,
            @Nullable Character separator,
            @Nullable Boolean header,
            @Nullable Character decimalMark,
            List<String> columns) {
        public static final Surveyed NONE = new Surveyed(null, null, null, null, List.of());

        CsvOptions over(CsvOptions options) {
            TextOptions text = options.text();
            return new CsvOptions(
                    header != null ? header : options.header(),
                    options.encoding(),
                    separator != null ? separator : options.separator(),
                    options.nullText(),
                    options.dateOrder(),
                    decimalMark != null ? decimalMark : options.decimalMark(),
                    options.timeZone(),
                    columns.isEmpty() ? options.columns() : columns,
                    text.with(format != null ? format : text.format, text.supplied));
        }
    }

    /** What becomes of a file whose header does not name the table's columns. */
    public enum OtherHeader {
        /** It is loaded by position, unless some names speak against that. */
        DETECTED,
        REFUSED,
        BY_POSITION
    }

    public TextOptions(
            @Nullable FileFormat format,
            @Nullable Character quote,
            @Nullable Character escape,
            @Nullable Character comment,
            @Nullable Boolean skipsSpace,
            List<String> nullWords,
            DateUnit dateUnit) {
        this(
                format,
                quote,
                escape,
                comment,
                skipsSpace,
                nullWords,
                dateUnit,
                OtherHeader.DETECTED,
                Supplied.NONE,
                Map.of());
    }

    public TextOptions readingFolderNames() {
        return with(format, new Supplied(supplied.constants(), supplied.fileColumn(), true));
    }

    private TextOptions with(@Nullable FileFormat otherFormat, Supplied otherValues) {
        return new TextOptions(
                otherFormat,
                quote,
                escape,
                comment,
                skipsSpace,
                nullWords,
                dateUnit,
                otherHeader,
                otherValues,
                surveyed);
    }

    public static List<String> nullWordsOf(CsvOptions options) {
        List<String> words = options.text().nullWords();
        return !words.isEmpty() || options.nullText().isEmpty() ? words : List.of(options.nullText());
    }

    /** Whether {@code \N} is left to detection. {@code --null ''} says that it is text. */
    static boolean leavesNullMarkOpen(CsvOptions options) {
        List<String> words = nullWordsOf(options);
        return !words.contains("") && !words.contains(TextFormat.NULL_MARK);
    }
}
