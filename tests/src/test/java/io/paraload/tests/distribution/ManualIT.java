package io.paraload.tests.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each command of the distribution explains itself. */
class ManualIT {
    private static final Path ROOT = Distribution.TREE;

    static Stream<String> commands() {
        return Stream.of(ROOT.resolve("bin").toFile().list()).sorted();
    }

    @Test
    void theReferenceIsCurrentAndCoversEveryCommand() throws Exception {
        assertThat(ROOT.resolve("share/man/man1").toFile().list())
                .containsExactlyInAnyOrderElementsOf(
                        commands().map(name -> name + ".1").toList());
        assertThat(Files.readString(Path.of("../docs/reference.md")))
                .as("copy deploy/target/manual/reference.md over docs/reference.md")
                .isEqualTo(Files.readString(ROOT.resolveSibling("manual/reference.md")));
    }

    @ParameterizedTest
    @MethodSource("commands")
    void itHasHelp(String name) throws Exception {
        String help = Run.of(ROOT.resolve("bin/" + name).toString(), "--help")
                .expect(0, "Usage: " + name, "--version")
                .output();
        assertThat(help).containsPattern("(?m)^  .*\\b" + name + "\\b");
    }

    @ParameterizedTest
    @MethodSource("commands")
    void itHasAManualPage(String name) throws Exception {
        Run.Ending page = Run.of(
                Tool.GROFF.require().toString(),
                "-man",
                "-ww",
                "-Tascii",
                "-P-cbou",
                ROOT.resolve("share/man/man1/" + name + ".1").toString());
        assertThat(page.expect(0, name + " - ", "EXAMPLES").output()).doesNotContain("warning:");
    }

    @ParameterizedTest
    @MethodSource("commands")
    void itHasCompletion(String name) throws Exception {
        String complete =
                ". \"$1\"; COMP_WORDS=($2 --vers); COMP_CWORD=1; COMP_LINE=\"$2 --vers\"; _complete_$2; echo \"${COMPREPLY[@]}\"";
        Run.of(
                        Tool.BASH.require().toString(),
                        "-c",
                        complete,
                        "bash",
                        ROOT.resolve("share/bash-completion/completions/" + name)
                                .toString(),
                        name)
                .expect(0, "--version");
    }

    @Test
    void linksBetweenThePagesLeadSomewhere() throws Exception {
        List<Path> pages;
        try (Stream<Path> files = Files.walk(ROOT)) {
            pages = files.filter(file -> file.toString().endsWith(".md") && !file.startsWith(ROOT.resolve("licenses")))
                    .toList();
        }
        for (Path page : pages) {
            Matcher link = Pattern.compile("]\\(([\\w./]*)(?:#([\\w-]+))?\\)").matcher(Files.readString(page));
            while (link.find()) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).as("%s in %s", link.group(), page).exists();
                if (link.group(2) != null) {
                    assertThat(Files.readAllLines(target).stream()
                                    .filter(line -> line.startsWith("#"))
                                    .map(line -> line.replaceAll("^#+ |[^\\w -]", "")
                                            .replace(' ', '-')
                                            .toLowerCase(Locale.ROOT)))
                            .as("%s in %s", link.group(), page)
                            .contains(link.group(2));
                }
            }
        }
    }
}
