package io.paraload.cli.internal.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.paraload.cli.Refusal;
import io.paraload.coordinator.LoadRequest;
import io.paraload.dictionary.Server;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControlFileParserTest {
    @Test
    void allOperandsAreRead() throws Refusal {
        ControlFile control = parse(
                "\r\nSOURCE BES1:a.csv,\"b c.csv\" error=e errdata=d,7 maxreclen=64\r\nextdat enclose=' decin=yes\r\n");
        assertThat(control.source().files()).containsExactly(Path.of("a.csv"), Path.of("b c.csv"));
        assertThat(control.source().errors()).isEqualTo(new LoadRequest.Errors(Path.of("e"), Path.of("d"), 7));
        assertThat(control.source().maxRecordBytes()).isEqualTo(65_536);
        assertThat(control.extdat()).isEqualTo(new ControlFile.Extdat('\'', true));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    source a maxreclen=31       | from 32 to 2097152
                    source a error=x error=y    | given twice
                    source a errdata=d,0        | errdata's rows
                    source error=e              | the input file first
                    source BES9:a               | no server BES9
                    source a\\nsource b         | line 2
                    source a\\nmtguide use      | mtguide statement is not supported
                    source a\\nextdat enclose=x | enclose takes
                    1,2,3                       | has no source statement
                    """)
    void aMistakeIsExplained(String text, String message) {
        assertThatThrownBy(() -> parse(text.translateEscapes())).hasMessageContainingAll("load.ctl", message);
    }

    /** With JAZZER_FUZZ=1, Jazzer looks for more inputs than the seeds. */
    @FuzzTest(maxDuration = "2m")
    void anyText(byte[] input) {
        try {
            assertThat(parse(new String(input, StandardCharsets.UTF_8)).source().files())
                    .isNotEmpty();
        } catch (Refusal refusal) {
            assertThat(refusal).hasMessageContaining("load.ctl");
        }
    }

    private static ControlFile parse(String text) throws Refusal {
        return new ControlFileParser(
                        "load.ctl", new ServerNames(server("FES1"), List.of(server("BES1")), Set.of()), false)
                .parse(text);
    }

    private static Server server(String name) {
        return new Server(name, "127.0.0.1", 1, "d", "u", "p");
    }
}
