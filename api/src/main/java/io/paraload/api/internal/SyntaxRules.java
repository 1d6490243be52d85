package io.paraload.api.internal;

import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The checks between the options that say how an input marks its fields. */
public final class SyntaxRules {
    private SyntaxRules() {}

    public static String characterRule(String option) {
        return option + " takes one ASCII punctuation character" + (option.equals("--quote") ? ", or none" : "");
    }

    /** Adds a line for each mistake. */
    static void check(
            TextOptions given, @Nullable Character separator, @Nullable Boolean header, List<String> mistakes) {
        Character quote = Objects.equals(given.quote(), Syntax.NONE) ? null : given.quote();
        checkCharacter("--quote", quote, mistakes);
        checkCharacter("--escape", given.escape(), mistakes);
        checkCharacter("--comment", given.comment(), mistakes);
        FileFormat format = Objects.requireNonNullElse(given.format(), FileFormat.CSV);
        Character usedQuote = given.quote() == null && format != FileFormat.TEXT && format != FileFormat.JSONL
                ? Character.valueOf('"')
                : quote;
        Character escape = format.hasBackslashEscapes()
                ? Character.valueOf('\\')
                : Objects.equals(given.escape(), usedQuote) ? null : given.escape();
        List<Character> used = Stream.of(separator, usedQuote, escape, given.comment())
                .filter(Objects::nonNull)
                .toList();
        if (Set.copyOf(used).size() < used.size()) {
            mistakes.add("the separator, the quote, the escape and the comment character must all differ");
        }
        if (format != FileFormat.CSV
                && (!Objects.requireNonNullElse(given.escape(), '\\').equals('\\')
                        || given.skipsSpace() != null
                        || (format == FileFormat.JSONL && given.escape() != null))) {
            mistakes.add("--escape, --skip-space and --keep-space are for CSV, and not for --format " + format.label());
        }
        if (format == FileFormat.TEXT && quote != null) {
            mistakes.add("--format text has no quoting; leave out --quote, or give --format mysql");
        }
        if (format == FileFormat.JSONL && (separator != null || given.quote() != null || Boolean.TRUE.equals(header))) {
            mistakes.add("-s, --quote and --header do not apply to --format jsonl");
        }
        if (given.nullWords().stream()
                .anyMatch(word ->
                        word.matches("(?s).*[\"\r\n].*") || (separator != null && word.indexOf(separator) >= 0))) {
            mistakes.add("--null takes a text without a quote, a line end or the separator");
        }
    }

    private static void checkCharacter(String option, @Nullable Character value, List<String> mistakes) {
        if (value != null && !value.toString().matches("\\p{Punct}")) {
            mistakes.add(characterRule(option));
        }
    }
}
