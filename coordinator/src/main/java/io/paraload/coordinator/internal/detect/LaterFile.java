package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.DateOrder;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import java.util.stream.IntStream;

/** A further file of a load, which is read as the first is, but may have a header of its own. */
final class LaterFile {
    private final Interpretation first;
    private final Question question;
    private final Sample sample;

    LaterFile(Decision first, Sample sample) {
        Question asked = first.question;
        this.first = first.reading;
        this.question = new Question(asked.table(), asked.names(), asked.expected(), asked.options(), 1);
        this.sample = sample;
    }

    int preambleLines() throws InputException {
        OtherFiles.refuseByName(sample, question);
        checkSpellings();
        Syntax syntax = first.format().syntax();
        if (syntax.format() == FileFormat.JSONL || syntax.separator() == Candidates.UNUSED_SEPARATOR) {
            return 0;
        }
        Preamble own = Preamble.of(new Records(sample, syntax), question);
        Row header = own.header();
        Row firstHeader = first.preamble().header();
        if (header == null) {
            boolean repeats = firstHeader != null
                    && !own.rows().isEmpty()
                    && own.rows().get(0).fields().equals(firstHeader.fields());
            return repeats ? own.rows().get(0).nextLine() - 1 : own.lineCount();
        }
        if (firstHeader != null && header.fields().equals(firstHeader.fields())) {
            return own.lineCount();
        }
        // A record that only looks like a header may be a bad row, where one file was cut into several.
        if (question.options().header() == null && !new Headings(question).namesColumns(header)) {
            return 0;
        }
        if (!Mapping.of(sample, own, question).columns().equals(first.mapping().columns())) {
            throw sample.refusal(
                    header.line(),
                    "the header has other columns than "
                            + first.records().sample().name()
                            + ", or has them in another order; load this file by itself");
        }
        return own.lineCount();
    }

    /** Refuses it if, by itself, it would get other good values than it gets in the first file's format. */
    private void checkSpellings() throws InputException {
        Interpretation own;
        try {
            own = FormatDetector.choose(sample, question);
        } catch (InputException doubt) {
            return; // It shows nothing against the first file.
        }
        String firstName = first.records().sample().name();
        if (own.records().count() > own.firstRecord()
                && hasOtherSyntax(own.format().syntax(), first.format().syntax())) {
            throw new InputException(
                    sample.name() + " has a different format or quoting than " + firstName + "; load it by itself");
        }
        if (own.styles().refusal() == null
                && own.mapping().loaded().equals(first.mapping().loaded())
                && IntStream.range(
                                0,
                                Math.min(
                                        own.format().fields().size(),
                                        first.format().fields().size()))
                        .anyMatch(field -> hasOtherStyle(own, field))) {
            throw new InputException(sample.name() + " has a different date format or decimal mark than " + firstName
                    + "; load it by itself");
        }
    }

    /** A file without signs of a syntax shows nothing against it. Backslashes and double quotes are watched row by row. */
    private static boolean hasOtherSyntax(Syntax own, Syntax used) {
        return (own.format() == FileFormat.JSONL) != (used.format() == FileFormat.JSONL)
                || (own.skipsSpace() && !used.skipsSpace())
                || (own.quote() == '\'' && used.quote() != '\'');
    }

    private boolean hasOtherStyle(Interpretation own, int field) {
        ValueStyle ours = own.format().fields().get(field).style();
        ValueStyle used = first.format().fields().get(field).style();
        boolean dates = ours.dateOrder() != DateOrder.UNKNOWN
                && used.dateOrder() != DateOrder.UNKNOWN
                && ours.dateOrder() != used.dateOrder();
        boolean numbers =
                ours.numberStyle().hasDecimalComma() != used.numberStyle().hasDecimalComma()
                        && (ours.numberStyle().isGrouped() || used.numberStyle().isGrouped())
                        && own.styles().hasMarks(field);
        return dates || numbers;
    }
}
