package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides how the files of one load are read. It lists the readings that some program could have meant, and tries each
 * against the table on the whole sample. One that clearly fits best is used. If two fit and give different values, the
 * file is refused. What the sample leaves open becomes a {@link Doubt}, so that no later row is read by a guess.
 */
public final class FormatDetector {
    /** Those that are detected. The last is Hive's. */
    public static final String SEPARATORS = ",\t;|\1";

    /** A reading that fits within a tenth as well as the best differs from it only by strays. */
    private static final int CLOSE = 10;

    private final Question question;

    /** The lines before {@code firstLine} are skipped. */
    public FormatDetector(List<TableColumn> table, CsvOptions options, long firstLine) throws InputException {
        this.question = Question.of(table, options, firstLine);
    }

    /** Refuses options that do not fit the table. */
    public static void check(List<TableColumn> table, CsvOptions options) throws InputException {
        Question.of(table, options, 1);
    }

    public Decision decide(Sample sample) throws InputException {
        Question asked = question.about(sample);
        Interpretation chosen = choose(sample, asked);
        chosen.checkSettled();
        if (sample.isRecoded()
                && chosen.format().syntax().format() == FileFormat.MYSQL
                && chosen.loaded().stream().anyMatch(column -> column.kind().isBinary())) {
            throw new InputException(sample.name()
                    + " has binary values as MySQL writes them, which its conversion to UTF-8 would change;"
                    + " export it with CHARACTER SET utf8mb4, and give --encoding UTF-8");
        }
        return new Decision(chosen, asked);
    }

    /** Without a table: the lines of a file of JSON Lines, or nothing for another file of rows. */
    public static Optional<Records> jsonLinesOf(Sample sample, CsvOptions options, long firstLine)
            throws InputException {
        Question question = Question.of(List.of(), options, firstLine);
        OtherFiles.refuseByName(sample, question);
        return JsonLines.find(sample, question).map(JsonLines::records);
    }

    /** Without a table: the separators that the file may have, the usual one first. */
    public static String possibleSeparators(Sample sample, CsvOptions options) {
        return Separators.known(sample, options)
                .map(String::valueOf)
                .orElseGet(() -> Separators.possible(sample, options.text()));
    }

    /** Without a table: the first rows at that separator. */
    public static List<Row> topRows(Sample sample, CsvOptions options, char separator) {
        Syntax syntax = Separators.withSpaceIfShown(
                sample, Candidates.usual(sample, options.text(), separator), options.text());
        int declarationLines = Preamble.declaredSeparator(sample).isPresent() ? 1 : 0;
        return Separators.topRows(sample, syntax).stream()
                .filter(row -> row.line() > declarationLines)
                .toList();
    }

    static Interpretation choose(Sample sample, Question question) throws InputException {
        OtherFiles.refuseByName(sample, question);
        JsonLines json = JsonLines.find(sample, question).orElse(null);
        if (json != null && !json.holdsDocuments()) {
            return json.byKeys();
        }
        List<Interpretation> readings = new ArrayList<>();
        List<InputException> refusals = new ArrayList<>();
        for (Candidate candidate : candidates(sample, question, json)) {
            try {
                readings.add(Interpretation.of(candidate, question));
            } catch (InputException refusal) {
                refusals.add(refusal);
            }
        }
        if (readings.isEmpty()) {
            throw refusals.get(0);
        }
        if (readings.size() == 1 && refusals.isEmpty()) {
            return readings.get(0);
        }
        Trial best = best(Trial.ofAll(readings, question));
        if (best.score() == 0 && !refusals.isEmpty()) {
            throw refusals.get(0);
        }
        return best.reading;
    }

    private static List<Candidate> candidates(Sample sample, Question question, @Nullable JsonLines documents) {
        List<Candidate> candidates = new ArrayList<>();
        if (documents != null) {
            candidates.add(documents.asDocuments());
        } else {
            Separators.of(sample, question)
                    .forEach(separator -> candidates.addAll(Candidates.of(sample, question, separator)));
        }
        // COPY's text of one column has no tab to show what it is.
        if (question.expected().size() == 1
                && question.options().separator() == null
                && question.given().format() == null
                && sample.has('\\')
                && !sample.has('\t')) {
            Candidates.of(sample, question, '\t').stream()
                    .filter(candidate -> candidate.syntax().format() == FileFormat.TEXT
                            && candidate.standing() != Candidate.Standing.WEAKER)
                    .forEach(candidates::add);
        }
        List<Candidate> certain = candidates.stream()
                .filter(candidate -> candidate.standing() == Candidate.Standing.CERTAIN)
                .toList();
        return certain.isEmpty() ? candidates : certain;
    }

    private static Trial best(List<Trial> trials) throws InputException {
        long top = trials.stream().mapToLong(Trial::score).max().orElseThrow();
        List<Trial> close = trials.stream()
                .filter(trial -> (top - trial.score()) * CLOSE <= top && holdsItsOwn(trial, trials))
                .toList();
        List<Trial> contenders = close.stream()
                .filter(trial -> standing(trial) == Candidate.Standing.STRONGER
                        || trial.reading.format().syntax().quote() == '\''
                        || close.stream()
                                .noneMatch(other -> standing(other) == Candidate.Standing.STRONGER
                                        && other.score() >= trial.score()
                                        && areRivals(trial, other)))
                .sorted(Comparator.<Trial>comparingLong(top > 0 ? Trial::score : Trial::valueCount)
                        .reversed())
                .toList();
        Trial best = contenders.get(0);
        for (Trial other : contenders.subList(1, contenders.size())) {
            Optional<int[]> difference = best.firstDifference(other);
            if (difference.isPresent()) {
                throw bothWays(best, difference.get()[0], other, difference.get()[1]);
            }
        }
        return best;
    }

    private static Candidate.Standing standing(Trial trial) {
        return trial.reading.candidate().standing();
    }

    /** Whether their standings can be compared. In a file of one field, the separator makes no difference. */
    private static boolean areRivals(Trial one, Trial other) {
        return one.reading.format().syntax().separator()
                        == other.reading.format().syntax().separator()
                || one.reading.format().fields().size() == 1;
    }

    /** Whether it fits as well, against the plain reading, as its standing requires. */
    private static boolean holdsItsOwn(Trial trial, List<Trial> trials) {
        long plain = trials.stream()
                .filter(other -> standing(other) == Candidate.Standing.PLAIN && areRivals(trial, other))
                .mapToLong(Trial::score)
                .max()
                .orElse(-1);
        return switch (standing(trial)) {
            case PLAIN, STRONGER, CERTAIN -> true;
            case EQUAL -> trial.score() >= plain;
            case WEAKER -> trial.score() > plain;
        };
    }

    private static InputException bothWays(Trial one, int record, Trial other, int otherRecord) {
        List<String> values = one.valuesOf(record);
        List<String> otherValues = other.valuesOf(otherRecord);
        Syntax syntax = one.reading.format().syntax();
        Syntax otherSyntax = other.reading.format().syntax();
        boolean isOneField = one.reading.format().fields().size() == 1;
        Records records = one.reading.records();
        return records.sample()
                .refusal(
                        records.line(record),
                        "the file can be read in two ways, which give different values: this line is "
                                + Trial.unlike(values, otherValues) + " with "
                                + OptionWords.choosing(syntax, otherSyntax, isOneField) + ", and "
                                + Trial.unlike(otherValues, values) + " with "
                                + OptionWords.choosing(otherSyntax, syntax, isOneField));
    }
}
