package io.paraload.coordinator.internal.files;

import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.detect.LaterFile;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.CsvFormat;
import io.paraload.format.DateOrder;
import io.paraload.format.internal.record.RecordLayout;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.TextFormat;
import io.paraload.protocol.message.ReadPlan;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Text files that are read as the first of them is. */
final class TextGroup implements FileGroup {
    private final CsvReading reading;
    private final int firstFile;
    private final Set<Integer> folderColumns;

    private boolean hasRows;
    private @Nullable InputException unsettled;
    private @Nullable Path withoutHeader;

    TextGroup(CsvReading reading, int firstFile, Set<Integer> folderColumns) {
        this.reading = reading;
        this.firstFile = firstFile;
        this.folderColumns = folderColumns;
        this.hasRows = reading.decision().hasRows();
    }

    Set<Integer> folderColumns() {
        return folderColumns;
    }

    void add(int fileIndex, Path file, LaterFile.Likeness likeness) {
        reading.setPreambleLines(fileIndex, likeness.preambleLines());
        hasRows |= likeness.hasRows();
        unsettled = unsettled == null ? likeness.unsettled() : unsettled;
        withoutHeader = withoutHeader == null && likeness.borrowsHeader() ? file : withoutHeader;
    }

    /** It is compared with the first file only when it is opened. */
    void addPipe() {
        hasRows = true;
    }

    /** A file that does not show its own layout may be taken to be like the others only while they agree. */
    void checkAgainst(TextGroup other) throws InputException {
        if (unsettled != null && (hasOtherDates(other) || hasDecimalComma() != other.hasDecimalComma())) {
            throw unsettled;
        }
        // A piece that shows more than the one with the header, such as an escape, has begun a group of its own.
        boolean mayBePiece = hasRows
                && other.firstFile < firstFile
                && reading.decision().isByPosition()
                && layout().syntax().separator() == other.layout().syntax().separator();
        Path piece = mayBePiece ? reading.input().files().get(firstFile) : withoutHeader;
        if (piece != null
                && layout().fields().size() == other.layout().fields().size()
                && folderColumns.equals(other.folderColumns)
                && !loaded().equals(other.loaded())) {
            throw new InputException(piece + " has no header, and the other files leave open which columns it has;"
                    + " give it a header, or load it by itself with --columns");
        }
    }

    private boolean hasOtherDates(TextGroup other) {
        return Stream.concat(layout().fields().stream(), other.layout().fields().stream())
                        .map(field -> field.style().dateOrder())
                        .filter(order -> order != DateOrder.UNKNOWN)
                        .distinct()
                        .count()
                > 1;
    }

    private boolean hasDecimalComma() {
        return layout().fields().stream()
                .anyMatch(field -> field.style().numberStyle().hasDecimalComma());
    }

    @Override
    public int firstFile() {
        return firstFile;
    }

    @Override
    public CsvReading reading() {
        return reading;
    }

    @Override
    public TextFormat layout() {
        return reading.decision().format();
    }

    @Override
    public RecordLayout unloadedLayout() {
        return layout().withFields(layout().fields().stream()
                .map(field -> FieldFormat.of(CsvFormat.Use.IGNORED))
                .toList());
    }

    @Override
    public List<Integer> loaded() {
        return reading.detected().loaded();
    }

    @Override
    public boolean hasRows() {
        return hasRows;
    }

    @Override
    public String description() {
        return reading.detected().description();
    }

    @Override
    public boolean needsServer() {
        return reading.detected().needsServer();
    }

    @Override
    public DateOrder dateOrder() {
        return reading.detected().dateOrder();
    }

    @Override
    public ReadPlan.Screen screenRules() {
        return reading.decision().screenRules();
    }

    @Override
    public boolean isSplitAsItLies() {
        return reading.isFirstFilePlain();
    }

    @Override
    public boolean isPacked() {
        return reading.isFirstFilePacked();
    }

    @Override
    public void closeUnread() {
        reading.closeUnread();
    }
}
