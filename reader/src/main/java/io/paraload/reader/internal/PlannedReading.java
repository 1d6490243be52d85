package io.paraload.reader.internal;

import io.paraload.codec.internal.CsvCodec;
import io.paraload.codec.internal.DatCodec;
import io.paraload.codec.internal.FieldsCodec;
import io.paraload.codec.internal.MixedCodec;
import io.paraload.codec.internal.RecordCodec;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.detect.LateFindings;
import io.paraload.coordinator.internal.detect.TextScreen;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.DateOrder;
import io.paraload.format.Framing;
import io.paraload.format.RecordFormat;
import io.paraload.format.RecordScanner;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.cells.CellLayout;
import io.paraload.format.internal.mixed.Part;
import io.paraload.format.internal.mixed.Tag;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import io.paraload.protocol.message.ReadPlan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The format that the command has detected, for one range. */
final class PlannedReading implements Reading {
    private final ReadPlan plan;
    private final List<Column> columns;
    private final ServerInput server;
    private final InputFile file;
    private final RecordCodec codec;
    /** Of a mixed input. Then {@code codec} is that of the part, if that is text. */
    private final @Nullable Part part;

    private final @Nullable CellLayout cells;

    private final byte[] tag;
    private final ReadPlan.Screen screen;
    private final LateFindings findings = new LateFindings();

    PlannedReading(ReadPlan plan, List<Column> columns, ServerInput server, InputFile file, int fileIndex) {
        this.plan = plan;
        this.columns = columns;
        this.server = server;
        this.file = file;
        this.tag = plan.getFiles(fileIndex).getTag().toByteArray();
        RecordCodec ofTask = RecordCodec.of(plan.getFormat());
        this.part = ofTask instanceof MixedCodec mixed ? mixed.parts().get(Tag.partOf(tag, 0)) : null;
        this.cells = part != null && part.layout() instanceof CellLayout layout ? layout : null;
        this.codec = part != null && part.layout() instanceof TextFormat text
                ? new CsvCodec(text, "", DateOrder.UNKNOWN, "")
                : ofTask;
        this.screen = part == null ? plan.getScreen() : plan.getPartScreens(Tag.partOf(tag, 0));
    }

    InputSpec input() {
        return new InputSpec(List.of(), dialect(), 1, plan.getMaxRecordBytes(), 1, plan.getChunkBytes(), this);
    }

    /** Of the file's columns that are read, if it is Parquet. */
    List<Integer> positions() {
        return cells == null ? List.of() : cells.positions();
    }

    private DatDialect dialect() {
        if (cells != null) {
            return DatDialect.plain(TextEncoding.UTF_8, ',');
        }
        if (codec instanceof CsvCodec csv) {
            return csv.format().syntax().dialect();
        }
        return codec instanceof FieldsCodec fields ? fields.format().dialect() : ((DatCodec) codec).dialect();
    }

    /** What marks its records, if they are lines. */
    Syntax syntax() {
        if (codec instanceof CsvCodec csv) {
            return csv.format().syntax().withComment((char) screen.getComment());
        }
        DatDialect dialect = dialect();
        return Syntax.csv(dialect.encoding(), (char) dialect.separator())
                .withQuote(dialect.extended() ? (char) dialect.enclosure() : Syntax.NONE);
    }

    LateFindings findings() {
        return findings;
    }

    @Override
    public Opened open(int fileIndex) {
        throw new IllegalStateException("a reader opens only its range");
    }

    @Override
    public void checkUnchanged(int fileIndex) throws InputException {
        file.checkUnchanged();
    }

    /** A key is converted here even where the server parses the stored values. */
    @Override
    public RowDecoder newDecoder(List<Column> wanted) {
        if (part != null) {
            return part.newDecoder(wanted, server, tag);
        }
        return codec instanceof CsvCodec csv
                ? csv.format().newDecoder(wanted, server, false)
                : codec.newDecoder(wanted, server);
    }

    @Override
    public byte[] tag() {
        return tag;
    }

    @Override
    public boolean hasLines() {
        return codec instanceof FieldsCodec fields ? fields.format().kind() == RecordFormat.Kind.DAT : cells == null;
    }

    @Override
    public @Nullable Framing newFraming() {
        return !hasLines() && codec instanceof FieldsCodec fields
                ? fields.format().newFraming()
                : cells;
    }

    @Override
    public Framing newLineScanner(DatDialect dialect) {
        return codec instanceof CsvCodec ? syntax().newScanner() : new RecordScanner(dialect);
    }

    @Override
    public @Nullable RecordScreen newScreen() {
        return codec instanceof CsvCodec csv
                ? new TextScreen(
                        csv.format(),
                        part != null ? part.ownOf(columns) : columns.subList(0, screen.getLoadedCount()),
                        screen,
                        findings)
                : null;
    }

    @Override
    public String howToRaiseRecordLimit() {
        return plan.getHowToRaiseRecordLimit();
    }
}
