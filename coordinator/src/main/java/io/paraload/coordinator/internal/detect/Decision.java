package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.DateOrder;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.textfile.TextDecoder;
import io.paraload.format.internal.textfile.TextFormat;
import io.paraload.protocol.message.ReadPlan;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** How a file is read. For any thread. */
public final class Decision {
    /** Asking the server for a value costs as much as many rows. */
    private static final int ROWS_PER_QUESTION = 100;

    private static final int JUDGED_ROWS = 1000;

    final Interpretation reading;
    final Question question;
    private final String description;

    Decision(Interpretation reading, Question question) {
        this.reading = reading;
        this.question = question;
        this.description = Description.of(reading, question);
    }

    public TextFormat format() {
        return reading.format();
    }

    /** The place in the table of each field that is loaded. */
    public List<Integer> loaded() {
        return reading.mapping().loaded();
    }

    /** Those at the top that hold no rows. */
    public int preambleLines() {
        return reading.preamble().lineCount();
    }

    /** The one that all dates have, if that is known. */
    public DateOrder dateOrder() {
        return reading.styles().commonOrder();
    }

    public String description() {
        return description;
    }

    /** Those, besides the given ones, under which any part of the file is read as the whole was. */
    public String settlingOptions() {
        return OptionWords.settling(format(), dateOrder(), question.options());
    }

    /** The record that a file of rejects needs on top to be read the same way, or none. */
    public byte[] neededHeader() {
        Row header = reading.preamble().header();
        boolean isNeeded = Boolean.TRUE.equals(question.options().header())
                || (reading.mapping().byName() && !reading.mapping().columns().equals(question.expected()));
        return header != null && isNeeded
                ? Arrays.copyOfRange(reading.records().sample().bytes(), header.start(), header.end())
                : new byte[0];
    }

    /** Whether many values have a spelling that only the server can read. */
    public boolean needsServer(ServerInput server) {
        Records records = reading.records();
        TextDecoder decoder = newDecoder(server);
        int last = Math.min(records.count(), reading.firstRecord() + JUDGED_ROWS);
        long questionCount = IntStream.range(reading.firstRecord(), last)
                .filter(record ->
                        decoder.needsServer(records.sample().bytes(), records.start(record), records.end(record)))
                .count();
        return records.sample().isWhole()
                ? questionCount > ROWS_PER_QUESTION
                : questionCount * ROWS_PER_QUESTION > last - reading.firstRecord();
    }

    /** The lines at the top of a further file of the load that hold no rows. Refuses a file that is written otherwise. */
    public int preambleLinesOf(Sample later) throws InputException {
        return new LaterFile(later)
                .likenessTo(this)
                .orElseThrow(
                        () -> new InputException(
                                later.name() + " has another format or other columns than "
                                        + reading.records().sample().name()
                                        + ", and as a pipe it cannot be looked at before the load; name it first, or load it by itself"))
                .preambleLines();
    }

    /** False only if the file has none. */
    public boolean hasRows() {
        return !reading.records().sample().isWhole()
                || reading.records().firstAfter(preambleLines())
                        < reading.records().count();
    }

    /** Whether the last field, which goes to its column by position, may only be a separator at the end of each line. */
    public boolean mayEndInPadding() {
        List<Row> rows = reading.preamble().rows();
        return isByPosition()
                && question.options().columns().isEmpty()
                && !rows.isEmpty()
                && reading.mapping().paddingCount() == 0
                && rows.stream()
                        .allMatch(
                                row -> row.width() < reading.mapping().columns().size());
    }

    /** Whether nothing but the order of the table's columns says where its fields go. */
    public boolean isByPosition() {
        return !reading.mapping().byName() && reading.preamble().header() == null;
    }

    /** Whether a header would make a bad row. */
    public boolean hasTypedField() {
        return reading.loaded().stream().anyMatch(TableColumn::isTyped);
    }

    /** For the fields that are loaded. */
    public TextDecoder newDecoder(ServerInput server) {
        return format().newDecoder(
                        reading.loaded().stream().map(TableColumn::column).toList(), server, false);
    }

    /** What it holds on to. */
    public int sampleBytes() {
        return reading.records().sample().bytes().length;
    }

    /** For one thread. */
    public RecordScreen newScreen(LateFindings findings) {
        return new TextScreen(
                format(), reading.loaded().stream().map(TableColumn::column).toList(), screenRules(), findings);
    }

    public ReadPlan.Screen screenRules() {
        return TextScreen.rulesOf(reading);
    }
}
