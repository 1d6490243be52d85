package io.paraload.coordinator.input;

import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.format.DateOrder;
import io.paraload.format.internal.Internal;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of a CSV input. What is null or empty is detected.
 *
 * @param columns the column of each field, or "-" for a field that is not loaded
 */
public record CsvOptions(
        @Nullable Boolean header,
        @Nullable Charset encoding,
        @Nullable Character separator,
        String nullText,
        DateOrder dateOrder,
        @Nullable Character decimalMark,
        String timeZone,
        List<String> columns,
        @Internal TextOptions text) {
    public static final CsvOptions NONE = new CsvOptions(null, null, null, "", DateOrder.UNKNOWN, null, "", List.of());

    @Internal
    public CsvOptions {}

    public CsvOptions(
            @Nullable Boolean header,
            @Nullable Charset encoding,
            @Nullable Character separator,
            String nullText,
            DateOrder dateOrder,
            @Nullable Character decimalMark,
            String timeZone,
            List<String> columns) {
        this(header, encoding, separator, nullText, dateOrder, decimalMark, timeZone, columns, TextOptions.NONE);
    }

    @Internal
    public CsvOptions readingFolderNames() {
        return new CsvOptions(
                header,
                encoding,
                separator,
                nullText,
                dateOrder,
                decimalMark,
                timeZone,
                columns,
                text.readingFolderNames());
    }
}
