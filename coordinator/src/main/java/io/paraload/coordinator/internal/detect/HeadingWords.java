package io.paraload.coordinator.internal.detect;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.internal.textfile.ColumnNames;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What words say about a field in the first row: that it is a heading, or that it stands for a missing value. */
public final class HeadingWords {
    private static final Pattern BETWEEN_WORDS = Pattern.compile("[^\\p{L}\\p{M}]+|(?<=\\p{Ll})(?=\\p{Lu})");
    private static final Pattern PLACEHOLDER = Pattern.compile(
            "(?i)tb[acd]|todo|n\\.?[ad]\\.?|k\\.a\\.|x{3,}|#[a-z/0]+[!?]|(no|not|not?a|bad|wrong)[ _-].+|nota.{4,}"
                    + "|(invalid|unknown|undefined|missing|pending|error|empty|never|unbekannt|inconnu|desconocido)([ _-].*)?|不明|未定|なし");
    /** A shorter word would be the end of too many others. */
    private static final int MIN_LETTERS_OF_ENDING = 4;

    private static final Set<String> WORDS = read();

    private HeadingWords() {}

    private static Set<String> read() {
        try (InputStream list = Objects.requireNonNull(HeadingWords.class.getResourceAsStream("heading-words.txt"))) {
            return new String(list.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .flatMap(HeadingWords::wordsOf)
                    .collect(Collectors.toSet());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Stream<String> wordsOf(String text) {
        return BETWEEN_WORDS.splitAsStream(text).map(ColumnNames::essence).filter(word -> !word.isEmpty());
    }

    public static boolean isPlaceholder(String field) {
        return PLACEHOLDER.matcher(field.strip()).matches();
    }

    /** Whether it has a word that headings often have, or one of the column's name. */
    public static boolean isHeading(String field, String columnName) {
        Set<String> own = wordsOf(columnName).collect(Collectors.toSet());
        return field.strip().equals("#")
                || (!isPlaceholder(field) && wordsOf(field).anyMatch(word -> own.contains(word) || isKnown(word)));
    }

    /** German, Chinese and Japanese join their words, with the deciding one last. */
    private static boolean isKnown(String word) {
        int shortest = word.charAt(word.length() - 1) < 0x1100 ? MIN_LETTERS_OF_ENDING : 1;
        return WORDS.contains(word)
                || (word.endsWith("s") && WORDS.contains(word.substring(0, word.length() - 1)))
                || IntStream.rangeClosed(1, word.length() - shortest).anyMatch(i -> WORDS.contains(word.substring(i)));
    }
}
