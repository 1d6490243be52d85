package io.paraload.tests.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A program that was compiled against any release still compiles and links. Lines are only ever added to the listings. */
class ReleasedApiTest {
    private static final Path LISTINGS = Path.of("src/test/resources/released-api");

    private static final Set<String> RELEASED = new TreeSet<>();
    private static SortedSet<String> current;

    @BeforeAll
    static void read() throws Exception {
        RELEASED.addAll(Files.readAllLines(LISTINGS.resolve("fa86e5e.txt")));
        RELEASED.addAll(Files.readAllLines(LISTINGS.resolve("later.txt")));
        current = PublicApi.of(ModulesTest.CLASSES);
    }

    @Test
    void nothingThatWasReleasedIsGone() {
        assertThat(RELEASED.stream().filter(line -> !current.contains(line))).isEmpty();
    }

    @Test
    void nothingBecomesApiByAccident() {
        assertThat(current.stream().filter(line -> !RELEASED.contains(line)))
                .as("if these are meant for users, add them to later.txt; else use an internal package, or @Internal")
                .isEmpty();
    }

    @Test
    void theLoaderShowsNoOtherModulesTypes() {
        assertThat(current.stream().filter(line -> line.startsWith("api.")))
                .isNotEmpty()
                .noneMatch(line -> line.matches(
                        ".*\\b(format|protocol|codec|dictionary|coordinator|worker|internal|google)\\..*"));
    }
}
