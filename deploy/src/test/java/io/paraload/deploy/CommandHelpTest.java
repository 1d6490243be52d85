package io.paraload.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.deploy.internal.manual.CommandHelp;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CommandHelpTest {
    static List<String> commands() {
        return Manual.COMMANDS;
    }

    @ParameterizedTest
    @MethodSource("commands")
    void noExampleIsWrapped(String name) {
        List<String> examples = CommandHelp.of(Main.named(name).parser()).examples();
        assertThat(examples).isNotEmpty();
        assertThat(Main.named(name).parser().getUsageMessage().lines()).containsAll(examples);
    }
}
