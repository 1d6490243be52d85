package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of an input, beyond the released {@link CsvOptions}. What is null or empty is detected.
 *
 * @param quote {@link Syntax#NONE} for a file without quoting
 * @param escape the quote itself if quotes are doubled
 * @param nullWords in place of {@link CsvOptions#nullText}, which cannot say several, nor that "" was asked for
 */
public record TextOptions(
        @Nullable FileFormat format,
        @Nullable Character quote,
        @Nullable Character escape,
        @Nullable Character comment,
        @Nullable Boolean skipsSpace,
        List<String> nullWords,
        DateUnit dateUnit,
        OtherHeader otherHeader) {
    public static final TextOptions NONE = new TextOptions(null, null, null, null, null, List.of(), DateUnit.NONE);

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
        this(format, quote, escape, comment, skipsSpace, nullWords, dateUnit, OtherHeader.DETECTED);
    }

    static List<String> nullWordsOf(CsvOptions options) {
        List<String> words = options.text().nullWords();
        return !words.isEmpty() || options.nullText().isEmpty() ? words : List.of(options.nullText());
    }

    /** Whether {@code \N} is left to detection. {@code --null ''} says that it is text. */
    static boolean leavesNullMarkOpen(CsvOptions options) {
        List<String> words = nullWordsOf(options);
        return !words.contains("") && !words.contains(TextFormat.NULL_MARK);
    }
}
