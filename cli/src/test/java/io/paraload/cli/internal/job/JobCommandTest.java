package io.paraload.cli.internal.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.cli.Main;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.ParameterException;

class JobCommandTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "pdcopy -a -b f -d a -g group | -d is not supported: there are no differential",
                "pdcopy -u UNT1 -b f | -u is not supported: a cluster has no units",
                "pdcopy -a -b f -v vol1 | -v is not supported",
                "pdrstr -c -b f -l /log/1 | -l is not supported: no log is applied",
                "pdrstr -c -b f -L | -L is not supported: no log is applied",
                "pdrstr -c -b f -T ,101500_20260101 | -T is not supported",
                "pdgetcst -t T -s parameters | -s is not supported",
            })
    void anOptionThatCannotWorkIsRefusedByName(String line, String message) {
        String[] words = line.split(" ", -1);
        JobCommand command = (JobCommand) Main.named(words[0]);
        assertThatThrownBy(() -> command.parser().parseArgs(Arrays.copyOfRange(words, 1, words.length)))
                .isInstanceOfSatisfying(
                        ParameterException.class,
                        mistake -> assertThat(command.explain(mistake)).startsWith(message));
    }
}
