package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.UnknownKeys;
import io.paraload.coordinator.split.InputException;
import io.paraload.protocol.message.RangeReport;
import java.util.Optional;

/** What the whole input has shown that its sample could not. For any thread. */
public final class LateFindings {
    private final UnknownKeys unknownKeys = new UnknownKeys();
    private long signCount;
    private long escapeCount;
    private long textCount;

    /** Before the input is read again. */
    public synchronized void clear() {
        unknownKeys.clear();
        signCount = 0;
        escapeCount = 0;
        textCount = 0;
    }

    synchronized void addUnknownKey(String key, long count) {
        unknownKeys.add(key, count);
    }

    synchronized void add(BackslashSigns signs) {
        signCount += signs.nullMarks + signs.innerQuotes;
        escapeCount += signs.escapes() - signs.quotes;
        textCount += signs.others;
    }

    /** Those of one range, for its report. */
    public synchronized RangeReport.Findings toMessage() {
        RangeReport.Findings.Builder message = RangeReport.Findings.newBuilder()
                .setSigns(signCount)
                .setEscapes(escapeCount)
                .setTexts(textCount);
        unknownKeys.writeTo(message);
        return message.build();
    }

    public synchronized void add(RangeReport.Findings ofRange) {
        signCount += ofRange.getSigns();
        escapeCount += ofRange.getEscapes();
        textCount += ofRange.getTexts();
        unknownKeys.add(ofRange);
    }

    /** Escapes alone are text in CSV, and have been loaded as such. Together with {@code \N} or {@code \"} they show that this was wrong. */
    public synchronized void checkFormat(String name) throws InputException {
        if (signCount > 0 && escapeCount > 0 && textCount == 0) {
            throw new InputException(name + " was read as CSV, but has backslash escapes after its first lines;"
                    + " --format text or --format mysql reads the escapes, and --format csv keeps the backslashes");
        }
    }

    public synchronized Optional<Notice> notice() {
        return unknownKeys.notice();
    }
}
