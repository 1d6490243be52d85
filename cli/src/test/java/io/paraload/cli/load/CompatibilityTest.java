package io.paraload.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.cli.internal.control.OptionStatement;
import io.paraload.cli.internal.control.StatementSupport;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The table in the manual says of each option, statement and operand what the code does. */
class CompatibilityTest {
    private static final Pattern ROW = Pattern.compile("\\| `(\\S+)`( \\*)? \\| ([a-z ]+) \\|.*");

    @Test
    void theManualsTableIsTheCodes() throws Exception {
        List<String> documented = Files.readAllLines(Path.of("../docs/compatibility.md")).stream()
                .map(ROW::matcher)
                .filter(Matcher::matches)
                .map(row -> row.group(1) + (row.group(2) == null ? "" : " *") + " " + row.group(3))
                .toList();
        Set<String> accepted = new TreeSet<>(new CommandLine(new LoadCommand.Whole())
                .getCommandSpec()
                .optionsMap()
                .keySet());
        accepted.removeIf(option -> option.startsWith("--"));
        accepted.addAll(StatementSupport.STATEMENTS);
        accepted.addAll(StatementSupport.SOURCE_OPERANDS);
        accepted.addAll(OptionStatement.OPERANDS.keySet());
        Stream<String> refused = Stream.concat(
                        LoadOptions.UNSUPPORTED.keySet().stream().map(letter -> "-" + letter),
                        StatementSupport.REFUSED_STATEMENTS.keySet().stream())
                .filter(name -> !accepted.contains(name));
        assertThat(documented)
                .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                accepted.stream()
                                        .map(name -> name
                                                + (StatementSupport.ONLY_IN_PDLOAD.contains(name) ? " *" : "")
                                                + (StatementSupport.WITHOUT_EFFECT.contains(name)
                                                        ? " no effect"
                                                        : " works")),
                                refused.map(name -> name + " refused"))
                        .toList());
    }
}
