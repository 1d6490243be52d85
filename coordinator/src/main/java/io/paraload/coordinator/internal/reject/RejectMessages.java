package io.paraload.coordinator.internal.reject;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.internal.Wording;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.coordinator.split.Tally;
import io.paraload.protocol.message.Reject;

/** Words a reject, alike for the error files, the summary and the reports. */
public final class RejectMessages {
    private RejectMessages() {}

    /** A reader on a worker's host speaks of a cluster's table in HiRDB's words, whichever command it reads for. */
    static Reject inWords(Wording wording, Reject reject) {
        String cause = reject.getCause();
        String ending = Wording.HIRDB.noPlace();
        return wording.isPlain() && cause.endsWith(ending)
                ? reject.toBuilder()
                        .setCause(cause.substring(0, cause.length() - ending.length()) + wording.noPlace())
                        .build()
                : reject;
    }

    static String of(Wording wording, Reject reject, Tally tally) {
        return (wording.isPlain() ? "" : messageId(reject) + " ") + where(tally, reject.getLine(), reject.getColumn())
                + ", reason=" + reject.getCause();
    }

    /** That of the file which the reject came from. */
    static Reading readingOf(Reject reject, InputSpec input, Tally tally) {
        return input.reading().ofFile(tally.fileIndexOf(reject.getLine()));
    }

    /** With its record in a form that can be shown. */
    static Reject readable(Reject reject, Reading reading) {
        return reading.countsRows()
                ? reject.toBuilder()
                        .setRecord(ByteString.copyFrom(
                                reading.restore(reject.getRecord().toByteArray())))
                        .build()
                : reject;
    }

    static String messageId(Reject reject) {
        return "KFPL" + (31_000 + reject.getErrorNumber()) + (reject.getWarning() ? "-W" : "-E");
    }

    /** A place in the input as messages spell it. The column may be empty. */
    public static String where(Tally tally, long line, String column) {
        Tally.Place place = tally.placeOf(line);
        return "file=" + place.file() + ", " + tally.unitOf(line) + "=" + place.line()
                + (column.isEmpty() ? "" : ", column=" + column);
    }
}
