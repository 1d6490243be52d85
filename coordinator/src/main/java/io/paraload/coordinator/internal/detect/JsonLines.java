package io.paraload.coordinator.internal.detect;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.internal.sample.HeadingKeys;
import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.CsvFormat;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.JsonKeys;
import io.paraload.format.internal.textfile.JsonLine;
import io.paraload.format.internal.textfile.Syntax;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Recognizes JSON Lines, and finds the columns that its keys name. */
final class JsonLines {
    private static final int JUDGED_LINES = 20;
    private static final int MAX_SHOWN_KEYS = 8;

    private final Records records;
    private final Question question;
    private final JsonLine line;
    /** The columns that may be loaded. */
    private final List<Integer> offered;

    private final HeadingKeys spellings;
    private final Set<Integer> keyed = new TreeSet<>();
    private final Set<String> unknown = new LinkedHashSet<>();
    /** Keys that are like a column's name, where the same line has one that is more so, such as _id beside id. */
    private final Set<String> outdone = new TreeSet<>();

    private JsonLines(Records records, Question question) {
        this.records = records;
        this.question = question;
        this.line = new JsonLine(records.sample().encoding());
        this.offered = question.expected().stream()
                .filter(column -> column != ColumnNames.NONE)
                .toList();
        this.spellings = new HeadingKeys(
                question.table().stream().map(TableColumn::name).toList(),
                question.table().stream().map(TableColumn::heading).toList(),
                this::sampledKeys);
    }

    /** Nothing if the sample is not JSON Lines. */
    static Optional<JsonLines> find(Sample sample, Question question) throws InputException {
        FileFormat format = question.given().format();
        boolean isOneField = question.expected().size() == 1;
        if (format != FileFormat.JSONL
                && (!sample.has('{')
                        || (format != null && !(format == FileFormat.CSV && isOneField))
                        || (isOneField && hasCsvOption(question)))) {
            return Optional.empty();
        }
        Syntax syntax = Syntax.csv(sample.encoding(), ',')
                .as(FileFormat.JSONL)
                .withComment(Objects.requireNonNullElse(question.given().comment(), Syntax.NONE));
        JsonLines file = new JsonLines(new Records(sample, syntax), question);
        if (format != FileFormat.JSONL && !file.hasObjects()) {
            return Optional.empty();
        }
        if (hasCsvOption(question)) {
            throw new InputException(
                    sample.name()
                            + " is JSON Lines, to which --header, -s, --quote, --escape, --skip-space and --keep-space do not apply; leave them out");
        }
        file.findKeys();
        return Optional.of(file);
    }

    Records records() {
        return records;
    }

    private static boolean hasCsvOption(Question question) {
        TextOptions given = question.given();
        return Boolean.TRUE.equals(question.options().header())
                || Stream.of(question.options().separator(), given.quote(), given.escape(), given.skipsSpace())
                        .anyMatch(Objects::nonNull);
    }

    /** Whether half of the first lines are objects with members. */
    private boolean hasObjects() {
        if (records.count() == 0) {
            return records.sample().start(1024).matches("(?s)\\{\\s*\"[^\"]*\"\\s*:.*");
        }
        int lineCount = 0;
        int objectCount = 0;
        for (int record = 0; record < records.count() && lineCount < JUDGED_LINES; record++) {
            lineCount += records.contentEnd(record) > records.start(record) ? 1 : 0;
            int memberCount = 0;
            boolean opens = open(record);
            while (opens && line.members().next()) {
                memberCount++;
            }
            objectCount += memberCount > 0 && !line.members().hasError() ? 1 : 0;
        }
        return objectCount > 0 && 2 * objectCount >= lineCount;
    }

    private boolean open(int record) {
        return line.open(records.sample().bytes(), records.start(record), records.end(record));
    }

    private List<FieldFormat> fields(List<Integer> columns, CsvFormat.Use use) {
        return columns.stream()
                .map(question.table()::get)
                .map(column -> column.field(use, spellings.keyOf(column.name())))
                .toList();
    }

    private Set<String> sampledKeys() {
        Set<String> keys = new HashSet<>();
        for (int record = 0; record < records.count(); record++) {
            boolean opens = open(record);
            while (opens && line.members().next()) {
                keys.add(line.members().key());
            }
        }
        return keys;
    }

    private void findKeys() {
        JsonKeys keys = new JsonKeys(fields(offered, CsvFormat.Use.LOADED));
        String[] names = new String[offered.size()];
        int[] lastRecords = new int[offered.size()];
        Arrays.fill(lastRecords, -1);
        for (int record = 0; record < records.count(); record++) {
            boolean opens = open(record);
            while (opens && line.members().next()) {
                JsonKeys.Key key = keys.of(line.members(), line.bytes());
                int field = key.field();
                if (field == ColumnNames.NONE) {
                    unknown.add(key.name());
                } else {
                    names[field] = lastRecords[field] == record ? closer(names[field], key.name()) : key.name();
                    lastRecords[field] = record;
                }
            }
        }
        IntStream.range(0, offered.size())
                .filter(field -> lastRecords[field] >= 0)
                .forEach(field -> keyed.add(offered.get(field)));
    }

    private String closer(String one, String other) {
        int lead = question.names().distanceOf(other) - question.names().distanceOf(one);
        if (lead != 0) {
            outdone.add(lead > 0 ? other : one);
        }
        return lead > 0 ? one : other;
    }

    /** Whether each line is one value, for a table of one column that takes it. */
    boolean holdsDocuments() throws InputException {
        TableColumn column = question.expectedAt(0);
        if (question.expected().size() > 1 || column == null || question.given().format() == FileFormat.JSONL) {
            return false;
        }
        boolean isCsv = question.given().format() == FileFormat.CSV;
        if (!isCsv && column.nesting() == FieldFormat.Nesting.JSON && !keyed.isEmpty() && !unknown.isEmpty()) {
            throw records.sample()
                    .refusal(
                            1,
                            "the file can be read in two ways, which give different values: " + column.name()
                                    + " gets the value of its key with --format jsonl, and the whole line with --format csv");
        }
        return isCsv || (keyed.isEmpty() && column.kind().isText());
    }

    Candidate asDocuments() {
        Syntax syntax = Syntax.csv(records.sample().encoding(), Candidates.UNUSED_SEPARATOR)
                .withQuote(Syntax.NONE)
                .withComment(records.syntax().comment());
        return new Candidate(new Records(records.sample(), syntax), Candidate.Standing.PLAIN, List.of(""), Set.of());
    }

    /** A column without a default is loaded even if the sample has no key for it, since a later line may have. */
    Interpretation byKeys() throws InputException {
        if (keyed.isEmpty() && !unknown.isEmpty()) {
            throw new InputException(records.sample().name() + " is JSON Lines, but none of its keys ("
                    + unknown.stream().limit(MAX_SHOWN_KEYS).map(Sample::quoted).collect(joining(", "))
                    + ") names a column (" + question.namesOf(offered.stream()) + "); rename the keys or the columns");
        }
        boolean takesAll = !question.options().columns().isEmpty() || (keyed.isEmpty() && records.count() == 0);
        List<Integer> loaded = offered.stream()
                .filter(column -> takesAll
                        || keyed.contains(column)
                        || !question.table().get(column).hasDefault())
                .toList();
        if (loaded.isEmpty()) {
            throw new InputException(records.sample().name()
                    + " has no JSON object with a key for any column; name its format with --format");
        }
        checkRequired(keyed.isEmpty() ? loaded : List.copyOf(keyed));
        List<FieldFormat> fields = new ArrayList<>(fields(loaded, CsvFormat.Use.LOADED));
        fields.addAll(fields(
                offered.stream().filter(column -> !loaded.contains(column)).toList(), CsvFormat.Use.PADDING));
        // A line with the other spelling is rejected, since that might pass for another column's.
        offered.stream()
                .map(question.table()::get)
                .forEach(column -> spellings
                        .otherSpellingOf(column.name())
                        .forEach(key -> fields.add(column.field(CsvFormat.Use.PADDING, key))));
        // The key of a column that is not offered must not pass for a looser spelling of another's.
        Stream<String> withheld = IntStream.range(0, question.table().size())
                .filter(column -> !offered.contains(column))
                .mapToObj(question.table()::get)
                .flatMap(column -> Stream.concat(
                        Stream.of(spellings.keyOf(column.name())), spellings.otherSpellingOf(column.name())));
        Stream.concat(outdone.stream(), withheld)
                .forEach(key -> fields.add(new FieldFormat(
                        CsvFormat.Use.IGNORED, key, ValueStyle.PLAIN, FieldFormat.Nesting.NONE, Trap.NONE)));
        Candidate candidate =
                new Candidate(records, Candidate.Standing.PLAIN, TextOptions.nullWordsOf(question.options()), Set.of());
        return Interpretation.of(candidate, Preamble.NONE, new Mapping(loaded, true, 0), fields, question);
    }

    private void checkRequired(List<Integer> columns) throws InputException {
        String missing = question.requiredBesides(columns);
        if (!missing.isEmpty()) {
            throw new InputException(
                    records.sample().name() + " has no key for " + missing + ", which is NOT NULL and has no default");
        }
    }
}
