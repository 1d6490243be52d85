package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.ArrayList;
import java.util.List;

/** Spells the options that say how a file is read, ready to be pasted into a shell. */
public final class OptionWords {
    private OptionWords() {}

    public static String forShell(String word) {
        return word.matches("[\\w,.-][\\w,.=-]*")
                ? word
                : word.equals("'") ? "\"'\"" : "'" + word.replace("'", "'\\''") + "'";
    }

    private static String character(char value) {
        if (value != Syntax.NONE && value < '\t') {
            return "$'\\x0" + (int) value + "'";
        }
        return value == Syntax.NONE
                ? "none"
                : value == '\t' ? "'\\t'" : value == ',' ? "','" : forShell(String.valueOf(value));
    }

    /** Those that choose the one syntax, and rule out the other. */
    static String choosing(Syntax one, Syntax other, boolean isOneField) {
        List<String> words = new ArrayList<>();
        if (one.format() != other.format()) {
            words.add("--format " + one.format().label());
        }
        if (one.separator() != other.separator() && !isOneField) {
            words.add("-s " + character(one.separator()));
        } else if (one.format() == other.format() && one.quote() != other.quote()) {
            words.add("--quote " + character(one.quote()));
        }
        if (one.format() == FileFormat.CSV
                && (one.escape() != Syntax.NONE || (other.escape() != Syntax.NONE && words.isEmpty()))) {
            words.add("--escape " + character(one.escape() == Syntax.NONE ? one.quote() : one.escape()));
        }
        return String.join(" ", words);
    }

    /** Those under which any part of a file is read as the whole was. */
    public static String settling(TextFormat format, DateOrder dateOrder, CsvOptions given) {
        List<String> words = new ArrayList<>(ofSyntax(format.syntax(), given));
        List<String> givenWords = TextOptions.nullWordsOf(given);
        if (format.syntax().format() != FileFormat.JSONL
                && (format.syntax().format() == FileFormat.CSV
                        || format.nullWords().contains(""))
                && format.nullWords().contains(TextFormat.NULL_MARK)
                && !givenWords.contains(TextFormat.NULL_MARK)) {
            words.add("--null " + forShell(TextFormat.NULL_MARK)
                    + (format.nullWords().contains("") ? " --null ''" : ""));
        }
        if (dateOrder != DateOrder.UNKNOWN && given.text().dateUnit() == DateUnit.NONE) {
            words.add("--date-format " + dateOrder);
        }
        List<Boolean> commas = format.fields().stream()
                .map(field -> field.style().numberStyle())
                .filter(style -> style != NumberStyle.PLAIN)
                .map(NumberStyle::hasDecimalComma)
                .distinct()
                .toList();
        if (commas.size() == 1) {
            words.add(commas.get(0) ? "--decimal ," : "--decimal .");
        }
        return String.join(" ", words);
    }

    private static List<String> ofSyntax(Syntax syntax, CsvOptions given) {
        List<String> words = new ArrayList<>();
        if (syntax.separator() == Candidates.UNUSED_SEPARATOR) {
            return words;
        }
        boolean isCsv = syntax.format() == FileFormat.CSV;
        if (!isCsv && given.text().format() == null) {
            words.add("--format " + syntax.format().label());
        }
        if (given.text().quote() == null && (isCsv ? syntax.quote() != '"' : syntax.format() == FileFormat.MYSQL)) {
            words.add("--quote " + character(syntax.quote()));
        }
        if (isCsv && syntax.escape() != Syntax.NONE && given.text().escape() == null) {
            words.add("--escape " + character(syntax.escape()));
        }
        if (syntax.skipsSpace() && given.text().skipsSpace() == null) {
            words.add("--skip-space");
        }
        return words;
    }
}
