package io.paraload.coordinator.internal.files;

import io.paraload.coordinator.internal.detect.Decision;
import io.paraload.coordinator.internal.detect.LaterFile;
import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.Arrays;
import java.util.Optional;

/** Spares the usual file of a large folder its detection: plain CSV that begins as an earlier one does, and whose first rows are good. For any thread. */
final class Glance {
    private static final int CHECKED_ROWS = 8;

    private final TextFormat format;
    private final byte[] header;
    private final boolean applies;
    private final RowDecoder decoder;

    Glance(Decision earlier, ServerInput server) {
        this.format = earlier.format();
        this.header = earlier.screenRules().getHeader().toByteArray();
        this.decoder = earlier.newDecoder(server);
        // In any other style, a good row does not show that it has been read as it was meant.
        this.applies = format.syntax().format() == FileFormat.CSV
                && format.syntax().isDialect()
                && format.syntax().quote() == '"'
                && format.nullWords().size() == 1
                && earlier.preambleLines() == (header.length > 0 ? 1 : 0)
                && (header.length > 0 || earlier.hasTypedField())
                && format.fields().stream()
                        .allMatch(field -> field.style().dateOrder() == DateOrder.UNKNOWN
                                && field.style().numberStyle() == NumberStyle.PLAIN);
    }

    synchronized Optional<LaterFile.Likeness> at(Sample sample) {
        if (!applies
                || sample.encoding() != format.syntax().encoding()
                || sample.has('\\')
                || mayHaveOtherSyntax(sample)) {
            return Optional.empty();
        }
        Records records = new Records(sample, format.syntax());
        byte[] bytes = sample.bytes();
        int first = header.length > 0 ? 1 : 0;
        boolean isGood = records.count() > first
                && (first == 0 || Arrays.equals(bytes, 0, records.contentEnd(0), header, 0, header.length));
        for (int record = first; isGood && record < Math.min(records.count(), first + CHECKED_ROWS); record++) {
            isGood = decoder.check(bytes, records.start(record), records.end(record));
        }

        return isGood ? Optional.of(new LaterFile.Likeness(first, true, null, false, true)) : Optional.empty();
    }

    /** Single quotes, and a space after each separator, would pass for text. */
    private boolean mayHaveOtherSyntax(Sample sample) {
        String text = sample.start(sample.bytes().length);
        char separator = format.syntax().separator();
        return text.startsWith("'")
                || text.contains("\n'")
                || text.contains(separator + "'")
                || (header.length == 0 && text.lines().limit(1).anyMatch(line -> line.contains(separator + " ")));
    }
}
