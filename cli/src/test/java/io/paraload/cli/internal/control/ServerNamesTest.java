package io.paraload.cli.internal.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.cli.Refusal;
import io.paraload.coordinator.internal.HostName;
import io.paraload.dictionary.Server;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerNamesTest {
    private static final ServerNames SERVERS = new ServerNames(
            server("FES1", "front.invalid"),
            List.of(
                    server("BES1", "db-1.east.invalid"),
                    server("BES2", "db-1.east.invalid"),
                    server("BES3", "db-2.east.invalid"),
                    server("BES4", "db-2.west.invalid"),
                    server("BES5", "192.0.2.5"),
                    server("BES6", "127.0.0.1")),
            Set.of("BES2", "BES6"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            $HERE:/a                 | ''   | /a
            RD1 $HERE:/a             | ''   | /a
            localhost:/a             | ''   | /a
            127.0.0.1:/a             | ''   | /a
            fes1:/a                  | ''   | /a
            BES1:/a                  | BES1 | /a
            db-1:/a                  | BES2 | /a
            RD1 DB-1.East.invalid:a  | BES2 | a
            db-2.west.invalid : /a   | BES4 | /a
            192.0.2.5:/a             | BES5 | /a
            sales-10:30.csv          | ''   | sales-10:30.csv
            """)
    void aHostStandsForWhoeverCanReadThere(String written, String server, String file) throws Refusal {
        ControlFile.Source source = parse(written.replace("$HERE", HostName.local()));
        assertThat(source.server()).isEqualTo(server);
        assertThat(source.files()).containsExactly(Path.of(file));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            db-2:/a              | db-2.east.invalid or db-2.west.invalid
            db-1.west.invalid:/a | no server db-1.west.invalid
            front.invalid:/a     | no server front.invalid
            192:/a               | no server 192
            """)
    void aHostThatIsNotKnownForSureIsRefused(String written, String message) {
        assertThatThrownBy(() -> parse(written)).hasMessageContainingAll("line 1, column 8", message);
    }

    private static ControlFile.Source parse(String source) throws Refusal {
        return new ControlFileParser("load.ctl", SERVERS, false)
                .parse("source " + source)
                .source();
    }

    private static Server server(String name, String host) {
        return new Server(name, host, 1, "d", "u", "p");
    }
}
