package io.paraload.coordinator.input;

import io.paraload.format.TypeKind;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells a header from a row, and finds the columns that it names. Columns are known by their places in the table. */
final class Headings {
    static final int NONE = -1;

    private static final Pattern NOT_IN_NAME = Pattern.compile("[^\\p{L}\\p{N}]");
    private static final Pattern LETTER = Pattern.compile("\\p{L}");
    private static final Pattern WORD_VALUE = Pattern.compile(
            "(?i)na|n/a|#n/a|null|none|nil|nan|inf|infinity|epoch|now|today|tomorrow|yesterday|allballs|[\\p{XDigit}-]{32,}");
    private static final Pattern BOOLEAN =
            Pattern.compile("(?i)t|tr|tru|true|f|fa|fal|fals|false|y|ye|yes|n|no|on|of|off");
    private static final Pattern TWO_NUMBERS = Pattern.compile("\\d\\D+\\d");

    private final List<Target> targets;
    private final String nullText;
    /** From the strictest way to compare names to the loosest. */
    private final List<UnaryOperator<String>> foldings =
            List.of(name -> name, name -> name.strip().toLowerCase(Locale.ROOT), Headings::essence);

    private final List<Map<String, Integer>> places = new ArrayList<>();

    Headings(List<Target> targets, String nullText) {
        this.targets = targets;
        this.nullText = nullText;
        for (UnaryOperator<String> folding : foldings) {
            Map<String, Integer> byName = new HashMap<>();
            for (int i = 0; i < targets.size(); i++) {
                byName.merge(folding.apply(targets.get(i).name()), i, (one, other) -> NONE);
            }
            byName.remove("");
            places.add(byName);
        }
    }

    private static String essence(String name) {
        return NOT_IN_NAME
                .matcher(Normalizer.normalize(name, Normalizer.Form.NFKD))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }

    int columnOf(String heading) {
        for (int i = 0; i < foldings.size(); i++) {
            Integer place = places.get(i).get(foldings.get(i).apply(heading));
            if (place != null) {
                return place;
            }
        }
        return NONE;
    }

    /** For each heading, up to the last that is not empty. */
    List<Integer> columnsOf(Sample.Row header) {
        return header.fields().subList(0, header.width()).stream()
                .map(this::columnOf)
                .toList();
    }

    /** Whether most fields name columns, and the others could be headings too. */
    boolean namesColumns(Sample.Row row) {
        List<Integer> columns = columnsOf(row);
        long named =
                columns.stream().filter(column -> column != NONE).distinct().count();
        boolean restAreWords = IntStream.range(0, columns.size())
                .allMatch(i -> columns.get(i) != NONE
                        || row.fields().get(i).isBlank()
                        || hasLetter(row.fields().get(i)));
        return row.fields().size() == 1
                ? named == 1
                : named >= 2 && (named == targets.size() || (restAreWords && 2 * named > row.filledCount()));
    }

    /** Whether it has a word wherever a row must have a number, a date or the like. */
    boolean isOtherHeader(Sample.Row row, List<Integer> columns) {
        if (!row.fits(columns.size()) || row.filledCount() < columns.size() - (columns.size() > 2 ? 1 : 0)) {
            return false;
        }
        List<Integer> typed = IntStream.range(0, columns.size())
                .filter(i -> columns.get(i) != NONE
                        && targets.get(columns.get(i)).isTyped()
                        && !row.fields().get(i).isBlank())
                .boxed()
                .toList();
        return !typed.isEmpty()
                && typed.stream().allMatch(i -> isWord(row.fields().get(i).strip(), targets.get(columns.get(i))));
    }

    private boolean isWord(String field, Target target) {
        return (Character.isLetter(field.codePointAt(0)) || "#%_".indexOf(field.charAt(0)) >= 0)
                && !field.equals(nullText)
                && !WORD_VALUE.matcher(field).matches()
                && !(target.kind() == TypeKind.BOOLEAN && BOOLEAN.matcher(field).matches())
                && (target.isNumber() || !TWO_NUMBERS.matcher(field).find());
    }

    static boolean hasLetter(String text) {
        return LETTER.matcher(text).find();
    }
}
