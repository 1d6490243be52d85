package io.paraload.deploy;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Public data sets, which are not part of the project. A test that needs one runs if a directory beside the checkout has it. */
final class PublicData {
    private PublicData() {}

    static Path find(String name) throws IOException {
        try (Stream<Path> neighbours = Files.list(Path.of("../..").toRealPath())) {
            Optional<Path> found = neighbours
                    .map(directory -> directory.resolve("public-data").resolve(name))
                    .filter(Files::isReadable)
                    .findFirst();
            assumeTrue(found.isPresent(), "needs public-data/" + name);
            return found.orElseThrow();
        }
    }
}
