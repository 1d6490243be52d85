package io.paraload.coordinator.input;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.internal.detect.OptionWords;
import io.paraload.format.CsvFormat;
import io.paraload.format.DateOrder;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.List;

/**
 * What an input was found to be, as far as a {@link CsvFormat} can say it. {@link CsvReading#newDecoder} reads any format.
 *
 * @param loaded the place in the table of each field that is loaded
 * @param header the record that a file of rejects needs on top to be read the same way, or none
 * @param needsServer whether many values have a spelling that only the server can read
 * @param description for the user
 * @param dateOrder the one that all dates have, if that is known
 */
public record Detected(
        CsvFormat format,
        List<Integer> loaded,
        ByteString header,
        boolean needsServer,
        String description,
        DateOrder dateOrder) {
    /** Those under which any part of the file is read as the whole was. */
    public String settlingOptions() {
        return OptionWords.settling(TextFormat.of(format), dateOrder, CsvOptions.NONE);
    }
}
