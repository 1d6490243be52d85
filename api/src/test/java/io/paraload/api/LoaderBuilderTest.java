package io.paraload.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class LoaderBuilderTest {
    private static Loader.Builder complete() {
        return Loader.builder()
                .database("postgresql://app@localhost/shop")
                .table("t")
                .input(Path.of("t.csv"));
    }

    @Test
    void whatIsMissingIsNamed() {
        assertThatIllegalArgumentException()
                .isThrownBy(Loader.builder()::build)
                .withMessage("give a database\ngive a table\ngive an input");
    }

    @Test
    void allMistakesAreReportedAtOnce() {
        Loader.Builder builder = complete()
                .separator('x')
                .decimalMark(';')
                .dateFormat("dd")
                .nullText("\"")
                .columns("a", "")
                .timeZone("UTC+9")
                .maxErrors(-1)
                .verify(true)
                .onConflict(OnConflict.SKIP)
                .dryRun(true)
                .resume(true);
        assertThatIllegalArgumentException()
                .isThrownBy(builder::build)
                .withMessageContainingAll(
                        "-s takes",
                        "--decimal",
                        "--date-format",
                        "--null",
                        "--columns",
                        "--timezone",
                        "--max-errors",
                        "--verify",
                        "--dry-run");
    }

    @Test
    void limitsHoldAtBothEnds() {
        assertThatNoException().isThrownBy(complete().connections(1).threads(1).lockWait(Duration.ZERO)::build);
        assertThatNoException()
                .isThrownBy(complete().connections(256).threads(64).lockWait(Duration.ofDays(1))::build);
        assertThatIllegalArgumentException()
                .isThrownBy(complete().connections(0).threads(0).lockWait(Duration.ofMillis(-1))::build)
                .withMessageContainingAll("--connections", "--threads", "--lock-wait");
        assertThatIllegalArgumentException()
                .isThrownBy(complete()
                        .connections(257)
                        .threads(65)
                        .lockWait(Duration.ofDays(1).plusSeconds(1))::build)
                .withMessageContainingAll("--connections", "--threads", "--lock-wait");
    }

    @Test
    void aBadUrlIsRefusedWithoutItsPassword() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Loader.builder().database("mysql://app:secret@localhost/shop"))
                .withMessageNotContaining("secret");
    }

    @Test
    void theApplicationsOwnConnectionsKeepTheirPasswordFile() {
        complete();
        assertThat(System.getProperty("org.postgresql.pgpassfile")).isNull();
    }
}
