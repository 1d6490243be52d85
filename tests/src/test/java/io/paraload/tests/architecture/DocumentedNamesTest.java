package io.paraload.tests.architecture;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Distribution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the manual names in the code is there, and the reverse. */
class DocumentedNamesTest {
    private static List<Path> sources() throws IOException {
        List<Path> sources = new ArrayList<>();
        try (Stream<Path> modules = Files.list(Distribution.CHECKOUT)) {
            for (Path root : modules.map(module -> module.resolve("src"))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(root)) {
                    files.filter(file -> file.toString().endsWith(".java")).forEach(sources::add);
                }
            }
        }
        return sources;
    }

    private static List<String> find(String regex, Path file) throws IOException {
        return Pattern.compile(regex)
                .matcher(Files.readString(file))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"contributing.md", "architecture.md"})
    void everyClassThatAPageNamesExists(String page) throws IOException {
        Set<String> classes = sources().stream()
                .map(file -> file.getFileName().toString().replace(".java", ""))
                .collect(toSet());
        assertThat(find(
                        "`([A-Z][a-z]\\w+)`",
                        Distribution.CHECKOUT.resolve("docs").resolve(page)))
                .isNotEmpty()
                .filteredOn(name -> !classes.contains(name))
                .allMatch("StorePath"::equals, "generated from queue.proto");
    }

    @Test
    void everyMessageIdHasItsOwnRow() throws IOException {
        List<String> printed = new ArrayList<>();
        for (Path source : sources()) {
            if (source.toString().contains("/src/main/")) {
                printed.addAll(find("\"(KFP[A-Z]\\d{5}-[A-Z])", source));
            }
        }
        assertThat(printed)
                .isNotEmpty()
                .isSubsetOf(find("(?m)^\\| (KFP\\S+) \\|", Distribution.CHECKOUT.resolve("docs/messages.md")));
    }
}
