package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.files.InputLayout;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Layout;
import io.paraload.coordinator.split.Reading;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Splitter;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.Framing;
import io.paraload.format.RowDecoder;
import io.paraload.protocol.message.Reject;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutionException;

/** Shows every record of the input to screens, on the splitter's threads, and sends no row anywhere. */
record KindScan(InputLayout files, Screens screens, int currentFile) implements Reading, RowSink {
    interface Screens {
        RecordScreen of(CsvReading reading, int fileIndex);
    }

    private static final List<String> NOWHERE = List.of("");

    void run(List<Column> columns) throws InputException, InterruptedException {
        InputSpec input = files.spec().readBy(this);
        Layout layout = new Layout(columns, new Partition.Leaf(0, NOWHERE.get(0)), NOWHERE, false);
        try (Splitter splitter = new Splitter(layout, input, this)) {
            splitter.start().get();
        } catch (ExecutionException failure) {
            if (failure.getCause() instanceof InputException known) {
                throw known;
            }
            if (failure.getCause() instanceof Error error) {
                throw error;
            }
            throw new IllegalStateException(failure.getCause());
        }
    }

    private CsvReading reading() {
        return files.textReadingOf(currentFile);
    }

    @Override
    public Reading ofFile(int fileIndex) {
        return new KindScan(files, screens, fileIndex);
    }

    @Override
    public RecordScreen newScreen() {
        return screens.of(reading(), currentFile);
    }

    @Override
    public Opened open(int fileIndex) throws IOException, InputException {
        return files.textReadingOf(fileIndex).open(fileIndex);
    }

    @Override
    public void checkUnchanged(int fileIndex) throws InputException {
        files.spec().reading().checkUnchanged(fileIndex);
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return reading().newDecoder(columns);
    }

    @Override
    public Framing newLineScanner(DatDialect dialect) {
        return reading().newLineScanner(dialect);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return reading().howToRaiseRecordLimit();
    }

    @Override
    public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {}

    @Override
    public void reject(Reject reject) {}

    @Override
    public void flush() {}
}
