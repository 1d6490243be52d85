package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.text.Fields;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * A candidate that has been followed through: its header, its columns, and their styles.
 *
 * @param firstRecord the first that is a row and is not skipped
 */
record Interpretation(
        Candidate candidate,
        Preamble preamble,
        Mapping mapping,
        int firstRecord,
        ValueStyles styles,
        TextFormat format,
        List<TableColumn> loaded) {
    private static final int RARE = 20;

    static Interpretation of(Candidate candidate, Question question) throws InputException {
        Preamble preamble = Preamble.of(candidate.records(), question);
        Mapping mapping = Mapping.of(candidate.records().sample(), preamble, question);
        return of(withEmptyNulls(candidate, mapping, question), preamble, mapping, mapping.fields(question), question);
    }

    static Interpretation of(
            Candidate candidate, Preamble preamble, Mapping mapping, List<FieldFormat> fields, Question question) {
        Records records = candidate.records();
        List<TableColumn> loaded =
                mapping.loaded().stream().map(question.table()::get).toList();
        TextFormat plain = new TextFormat(
                candidate.syntax(),
                fields,
                candidate.nullWords(),
                loaded.stream().anyMatch(column -> column.column().notNull()),
                candidate.doubts());
        int firstRecord = records.firstAfter(Math.max(preamble.lineCount(), question.firstLine() - 1));
        // Where -r passes over the whole sample, its rows are still the only ones that can show the styles.
        firstRecord = firstRecord < records.count() || records.sample().isWhole()
                ? firstRecord
                : records.firstAfter(preamble.lineCount());
        ValueStyles styles = new ValueStyles(records, firstRecord, plain, loaded, question.options());
        return new Interpretation(
                candidate, preamble, mapping, firstRecord, styles, plain.withFields(styles.fields()), loaded);
    }

    /**
     * A detected {@code \N} makes empty text fields empty strings. They stay null if the file has empty numbers or dates
     * too, or if a {@code \N} in CSV is only a stray among them.
     */
    private static Candidate withEmptyNulls(Candidate candidate, Mapping mapping, Question question) {
        boolean isCsv = candidate.syntax().format() == FileFormat.CSV;
        if (!candidate.nullWords().equals(List.of(TextFormat.NULL_MARK))
                || !TextOptions.nullWordsOf(question.options()).isEmpty()
                || (!isCsv && question.given().format() != null)) {
            return candidate;
        }
        Records records = candidate.records();
        byte[] bytes = records.sample().bytes();
        Fields cursor = candidate.syntax().newCursor();
        int typedEmpties = 0;
        int textEmpties = 0;
        int typedMarks = 0;
        int marks = 0;
        for (int record = 0; record < records.count(); record++) {
            int end = records.contentEnd(record);
            cursor.reset(bytes, records.start(record), end);
            for (int field = 0, at = cursor.position();
                    field < mapping.columns().size() && end > records.start(record) && cursor.next();
                    field++, at = cursor.position()) {
                int column = mapping.columns().get(field);
                boolean isTyped = column != ColumnNames.NONE
                        && question.table().get(column).isTyped();
                if (cursor.start() == cursor.end() && !cursor.isEnclosed()) {
                    typedEmpties += isTyped ? 1 : 0;
                    textEmpties += isTyped ? 0 : 1;
                } else if (bytes[at] == '\\'
                        && at + 1 < end
                        && bytes[at + 1] == 'N'
                        && cursor.end() - cursor.start() <= 2) {
                    typedMarks += isTyped ? 1 : 0;
                    marks++;
                }
            }
        }
        if (typedEmpties > 0 && typedEmpties >= typedMarks) {
            return new Candidate(records, candidate.standing(), List.of("", TextFormat.NULL_MARK), candidate.doubts());
        }
        if (isCsv && typedMarks == 0 && marks * RARE < textEmpties) {
            Set<Doubt> doubts = EnumSet.of(Doubt.NULL_MARK);
            doubts.addAll(candidate.doubts());
            return new Candidate(records, candidate.standing(), List.of(""), doubts);
        }
        return candidate;
    }

    Records records() {
        return candidate.records();
    }

    boolean hasRows() {
        return records().count() > firstRecord;
    }

    /** Refuses what would rest on a guess. */
    void checkSettled() throws InputException {
        Row unclear = preamble.unclear();
        if (unclear != null) {
            throw records()
                    .sample()
                    .refusal(
                            unclear.line(),
                            Sample.quoted(unclear.text())
                                    + " may be a header or a row: it is skipped with --header, and it is "
                                    + Description.pairs(unclear, mapping, loaded) + " with --no-header");
        }
        InputException refusal = styles.refusal();
        if (refusal != null) {
            throw refusal;
        }
    }
}
