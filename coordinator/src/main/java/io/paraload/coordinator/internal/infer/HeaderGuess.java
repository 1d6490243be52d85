package io.paraload.coordinator.internal.infer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.internal.detect.HeadingWords;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.internal.sample.Undecided;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.DateOrder;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells a header from a row by the rows below it, and refuses where that would be a guess. */
record HeaderGuess(Row row, List<String> fields, List<Row> below) {
    private static final Pattern NULL_WORD = Pattern.compile("(?i)|n/?a|null|none|nan|-|\\\\N");
    private static final Pattern WITHOUT_LETTERS = Pattern.compile("\\P{L}*\\d\\P{L}*");
    private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");
    private static final int WORDS =
            ValueKinds.TEXT | ValueKinds.LETTER_T | ValueKinds.LETTER_F | ValueKinds.MAYBE_NUMBER;

    boolean isHeader(Sample sample) throws InputException {
        return verdict()
                .orElseThrow(() -> new Undecided(sample.name() + ", line " + row.line() + ": "
                        + Sample.quoted(row.text()) + " may be a header or a row; give --header or --no-header"));
    }

    boolean isPlainlyHeader() {
        return verdict().orElse(false);
    }

    private Optional<Boolean> verdict() {
        List<Integer> filled = IntStream.range(0, fields.size())
                .filter(field -> !NULL_WORD.matcher(textAt(field)).matches())
                .boxed()
                .toList();
        List<Integer> words =
                filled.stream().filter(field -> !isValue(textAt(field))).toList();
        boolean heads = words.stream().anyMatch(this::headsValues);
        boolean recurs = words.stream().anyMatch(field -> valuesBelow(field).contains(textAt(field)));
        boolean areKnown = !words.isEmpty() && words.stream().allMatch(this::isKnownHeading);
        if (words.size() == filled.size() && !recurs && (heads || (areKnown && words.size() > 1))) {
            return Optional.of(true);
        }
        // Years and the numbers from 0 also head columns.
        boolean hasValue = filled.stream()
                        .anyMatch(field -> isValue(textAt(field))
                                && !YEAR.matcher(textAt(field)).matches())
                && !IntStream.range(0, fields.size())
                        .allMatch(field -> textAt(field).equals(Integer.toString(field)));
        return !heads && !areKnown && (hasValue || recurs) ? Optional.of(false) : Optional.empty();
    }

    private String textAt(int field) {
        return fields.get(field).strip();
    }

    /** Without those of a header that is repeated. */
    private List<String> valuesBelow(int field) {
        return below.stream()
                .filter(other -> !other.fields().equals(row.fields()))
                .map(other -> other.fields().get(field).strip())
                .filter(value -> !NULL_WORD.matcher(value).matches())
                .toList();
    }

    private boolean isKnownHeading(int field) {
        return HeadingWords.isHeading(textAt(field), "");
    }

    private boolean headsValues(int field) {
        List<String> values = valuesBelow(field);
        return !values.isEmpty()
                && !HeadingWords.isPlaceholder(textAt(field))
                && values.stream().allMatch(HeaderGuess::isValue);
    }

    /** A number, a date or the like, in any format; or an e-mail address. */
    private static boolean isValue(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return WITHOUT_LETTERS.matcher(text).matches()
                || text.indexOf('@') > 0
                || (new ValueKinds(DateOrder.UNKNOWN).of(bytes, 0, bytes.length) & WORDS) == 0;
    }
}
