package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Lists the readings of a sample at one separator: the plain one, and those that its quotes and backslashes suggest. */
final class Candidates {
    /** For a file of one field that may hold any text. */
    static final char UNUSED_SEPARATOR = 0x1F;

    /** In a file of commas with fewer rows than this for each record of several lines, those are what they seem. */
    private static final int ROWS_PER_JOIN = 10;

    private final Sample sample;
    private final Question question;
    private final TextOptions given;
    private final char separator;
    private final BackslashSigns backslashes;
    private final Records plain;
    private final QuoteSigns quotes;
    private final boolean hasNullMarks;
    private final List<Candidate> found = new ArrayList<>();

    private Candidates(Sample sample, Question question, char separator) {
        this.sample = sample;
        this.question = question;
        this.given = question.given();
        this.separator = separator;
        this.backslashes = new BackslashSigns(sample, separator);
        this.plain = new Records(sample, Separators.withSpaceIfShown(sample, csv(sample, given, separator), given));
        this.quotes = new QuoteSigns(plain);
        this.hasNullMarks = backslashes.nullMarks > 0
                && (TextOptions.leavesNullMarkOpen(question.options())
                        || givenNullWords().contains(TextFormat.NULL_MARK));
    }

    /** The plain one is first. */
    static List<Candidate> of(Sample sample, Question question, char separator) {
        Candidates candidates = new Candidates(sample, question, separator);
        FileFormat format = question.given().format();
        if (format != null && format.hasBackslashEscapes()) {
            candidates.addNamed(format);
        } else {
            candidates.addCsv();
        }
        if (format == null
                && question.given().escape() == null
                && question.given().skipsSpace() == null
                && separator != '\\') {
            candidates.addEscaped();
        } else if (format == null
                && Objects.equals(question.given().escape(), '\\')
                && candidates.escapesBareQuotes()) {
            candidates.addEnclosedMysql();
        }
        return candidates.found;
    }

    /** The syntax that the options alone give. */
    static Syntax usual(Sample sample, TextOptions given, char separator) {
        Syntax csv = csv(sample, given, separator);
        FileFormat format = given.format();
        return format == null || !format.hasBackslashEscapes()
                ? csv
                : csv.as(format).withQuote(format == FileFormat.TEXT ? Syntax.NONE : csv.quote());
    }

    private static Syntax csv(Sample sample, TextOptions given, char separator) {
        char quote = Objects.requireNonNullElse(given.quote(), '"');
        char escape = Objects.requireNonNullElse(given.escape(), quote);
        return Syntax.csv(sample.encoding(), separator)
                .withQuote(quote)
                .withEscape(escape == quote ? Syntax.NONE : escape)
                .withComment(Objects.requireNonNullElse(given.comment(), Syntax.NONE));
    }

    private List<String> givenNullWords() {
        return TextOptions.nullWordsOf(question.options());
    }

    private boolean isQuoteOpen() {
        return given.quote() == null;
    }

    /** Few programs write quotes between tabs or bars, so a quote there is likelier to be text. */
    private boolean isRarelyQuoted() {
        return separator != ',' && separator != ';';
    }

    private void addCsv() {
        addCsv(plain, Candidate.Standing.PLAIN, quotes);
        if (given.escape() == null && backslashes.quotes > 0 && plain.syntax().quote() == '"' && separator != '\\') {
            Records escaped = new Records(
                    sample,
                    Separators.withSpaceIfShown(
                            sample, plain.syntax().withEscape('\\').skippingSpace(false), given));
            addCsv(escaped, Candidate.Standing.WEAKER, new QuoteSigns(escaped));
        }
        if (isQuoteOpen() && !quotes.showsQuoting()) {
            addUnquoted();
            addSingleQuoted();
        }
    }

    private void addCsv(Records records, Candidate.Standing standing, QuoteSigns signs) {
        Set<Doubt> doubts = EnumSet.noneOf(Doubt.class);
        boolean hasQuotes = records.syntax().quote() != Syntax.NONE;
        if (!hasNullMarks && TextOptions.leavesNullMarkOpen(question.options())) {
            doubts.add(Doubt.NULL_MARK);
        }
        boolean mayHaveEscapes =
                hasNullMarks || ((isRarelyQuoted() || question.expected().size() == 1) && !signs.showsQuoting());
        if (given.format() == null && given.escape() == null && !backslashes.showsText()) {
            doubts.add(mayHaveEscapes ? Doubt.ESCAPES : Doubt.LATE_FORMAT);
        }
        if (isQuoteOpen() && hasQuotes && !signs.showsQuoting() && signs.joins == 0) {
            doubts.add(Doubt.STRAY_QUOTES);
        }
        List<String> nullWords = hasNullMarks
                ? withNullMark(givenNullWords())
                : givenNullWords().isEmpty() ? List.of("") : givenNullWords();
        found.add(new Candidate(records, standing, nullWords, doubts));
    }

    private static List<String> withNullMark(List<String> words) {
        return Stream.concat(words.stream(), Stream.of(TextFormat.NULL_MARK))
                .distinct()
                .toList();
    }

    private void addUnquoted() {
        boolean hasStrays = quotes.malformed > 2 * quotes.sloppy && (isRarelyQuoted() || quotes.strays > 1);
        boolean hasJoins = quotes.joins > 0
                && (isRarelyQuoted() || quotes.strays > 0 || plain.count() > ROWS_PER_JOIN * quotes.joins);
        if (hasStrays || hasJoins) {
            Candidate.Standing standing = !hasJoins
                    ? Candidate.Standing.WEAKER
                    : quotes.strays > 1 && quotes.quoted() == 0
                            ? Candidate.Standing.STRONGER
                            : Candidate.Standing.EQUAL;
            addCsv(new Records(sample, plain.syntax().withQuote(Syntax.NONE)), standing, quotes);
        }
    }

    private void addSingleQuoted() {
        if (separator == '\'' || Character.valueOf('\'').equals(given.escape()) || !opensField('\'')) {
            return;
        }
        Syntax syntax = Separators.withSpaceIfShown(
                sample, plain.syntax().withQuote('\'').skippingSpace(false), given);
        if (given.escape() == null
                && backslashes.others > 0
                && sample.start(Integer.MAX_VALUE).contains("\\'")) {
            addSingleQuoted(syntax.withEscape('\\'));
        }
        addSingleQuoted(syntax);
    }

    private void addSingleQuoted(Syntax syntax) {
        Records records = new Records(sample, syntax);
        QuoteSigns signs = new QuoteSigns(records);
        boolean hasFewStrays = signs.strays * 10 < signs.quoted();
        if (hasFewStrays || (signs.isAlwaysQuoted() && signs.malformed * 10 < signs.quoted())) {
            boolean isProven = hasFewStrays && (signs.needed > 0 || signs.firstRowIsQuoted || signs.areAllQuoted());
            Candidate.Standing standing = (signs.isAlwaysQuoted() || signs.firstRowIsQuoted) && signs.quoted() > 1
                    ? (isProven ? Candidate.Standing.STRONGER : Candidate.Standing.EQUAL)
                    : signs.doubled > 0 ? Candidate.Standing.EQUAL : Candidate.Standing.WEAKER;
            addCsv(records, standing, signs);
        }
    }

    private boolean opensField(char quote) {
        byte[] bytes = sample.bytes();
        for (int i = sample.indexOf(quote, 0); i < bytes.length; i = sample.indexOf(quote, i + 1)) {
            int before = i > 1 && bytes[i - 1] == ' ' ? i - 2 : i - 1;
            if (before < 0 || bytes[before] == separator || bytes[before] == '\n') {
                return true;
            }
        }
        return false;
    }

    /** The user has named a format with backslash escapes. MySQL puts quotes around all text, or around none. */
    private void addNamed(FileFormat format) {
        List<String> nullWords = withNullMark(givenNullWords());
        Syntax syntax = withBackslashes(format);
        if (format == FileFormat.TEXT || !isQuoteOpen()) {
            found.add(new Candidate(
                    new Records(sample, syntax.withQuote(Objects.requireNonNullElse(given.quote(), Syntax.NONE))),
                    Candidate.Standing.PLAIN,
                    nullWords,
                    Set.of()));
            return;
        }
        Records enclosed = new Records(sample, syntax.withQuote('"'));
        QuoteSigns signs = new QuoteSigns(enclosed);
        found.add(new Candidate(new Records(sample, syntax), Candidate.Standing.PLAIN, nullWords, Set.of()));
        if (signs.quoted() > 0) {
            found.add(new Candidate(
                    enclosed,
                    signs.isAlwaysQuoted() || backslashes.quotes > 0
                            ? Candidate.Standing.STRONGER
                            : Candidate.Standing.WEAKER,
                    signs.isAlwaysQuoted()
                            ? Stream.concat(nullWords.stream(), Stream.of("NULL"))
                                    .distinct()
                                    .toList()
                            : nullWords,
                    Set.of()));
        }
    }

    private Syntax withBackslashes(FileFormat format) {
        boolean hasReturns = plain.count() > 0 && plain.contentEnd(0) < plain.end(0) - 1;
        return plain.syntax().as(format).keepingReturn(format == FileFormat.MYSQL && !hasReturns);
    }

    private void addEscaped() {
        boolean mayLackQuotes = isQuoteOpen() || Objects.equals(given.quote(), Syntax.NONE);
        // Where \N is said to be text, only other escapes can speak for these formats.
        boolean isMarked = hasNullMarks || backslashes.endMarkers > 0;
        if (mayLackQuotes && (isMarked || backslashes.escapes() > 0) && backslashes.fitEscapesWithoutQuotes()) {
            Syntax syntax = withBackslashes(backslashes.ofMysql > 0 ? FileFormat.MYSQL : FileFormat.TEXT);
            found.add(new Candidate(
                    new Records(sample, syntax),
                    standingWithoutQuotes(isMarked),
                    withNullMark(givenNullWords()),
                    isQuoteOpen() && quotes.strays == 0
                            ? Set.of(Doubt.LITERAL_BACKSLASHES, Doubt.QUOTES)
                            : Set.of(Doubt.LITERAL_BACKSLASHES)));
        }
        if (plain.syntax().quote() != Syntax.NONE
                && backslashes.escapes() > 0
                && backslashes.fitEscapesWithQuotes()
                && sample.has(plain.syntax().quote())) {
            addEnclosedMysql();
        }
    }

    private Candidate.Standing standingWithoutQuotes(boolean isMarked) {
        if (isQuoteOpen() && quotes.showsQuoting() && quotes.strays == 0) {
            return isMarked && separator == '\t' && quotes.quoted() < 3
                    ? Candidate.Standing.EQUAL
                    : Candidate.Standing.WEAKER;
        }
        if (backslashes.endMarkers > 0 && separator == '\t') {
            return Candidate.Standing.CERTAIN;
        }
        boolean hasBytea = backslashes.hexValues > 0
                && question.table().stream().anyMatch(column -> column.kind().isBinary());
        if (hasBytea || (isMarked && !backslashes.mayBePaths() && (separator == '\t' || backslashes.guards > 0))) {
            return Candidate.Standing.STRONGER;
        }
        return backslashes.escapes() > 0 && (isMarked || isRarelyQuoted())
                ? Candidate.Standing.EQUAL
                : Candidate.Standing.WEAKER;
    }

    /** Python's writer escapes quotes outside quoted fields too, which in CSV are text with their backslashes. */
    private boolean escapesBareQuotes() {
        return quotes.escapedStrays > 0 && quotes.escapedStrays == quotes.strays - quotes.malformed;
    }

    private void addEnclosedMysql() {
        Records records = new Records(
                sample,
                withBackslashes(FileFormat.MYSQL).withQuote(plain.syntax().quote()));
        QuoteSigns signs = new QuoteSigns(records);
        if (signs.quoted() + backslashes.quotes == 0 || (quotes.doubled > 0 && backslashes.quotes == 0)) {
            return;
        }
        // MySQL writes an empty string in quotes, so an empty field is another program's null.
        List<String> nullWords = givenNullWords().isEmpty() && !hasNullMarks ? List.of("") : givenNullWords();
        boolean enclosesAllText = quotes.doubled == 0 && signs.isAlwaysQuoted() && signs.bareEscapes == 0;
        boolean hasOwnEscapes = enclosesAllText && backslashes.controls < backslashes.escapes();
        Candidate.Standing standing = hasNullMarks && hasOwnEscapes
                ? Candidate.Standing.STRONGER
                : hasOwnEscapes || (hasNullMarks && quotes.doubled == 0) || escapesBareQuotes()
                        ? Candidate.Standing.EQUAL
                        : Candidate.Standing.WEAKER;
        found.add(1, new Candidate(records, standing, withNullMark(nullWords), Set.of(Doubt.LITERAL_BACKSLASHES)));
    }
}
