package io.paraload.worker.internal.direct;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelationFileTest {
    @TempDir
    Path directory;

    @Test
    void pagesRunOnIntoFurtherSegments() throws IOException {
        Path first = Files.createFile(directory.resolve("16384"));
        try (RelationFile file = new RelationFile(first, 4, Runnable::run)) {
            file.append("abc".getBytes(UTF_8), 3);
            file.append("defghijkl-".getBytes(UTF_8), 9);
            file.finish("map".getBytes(UTF_8));
        }
        assertThat(first).hasContent("abcd");
        assertThat(directory.resolve("16384.1")).hasContent("efgh");
        assertThat(directory.resolve("16384.2")).hasContent("ijkl");
        assertThat(directory.resolve("16384.3")).doesNotExist();
        assertThat(directory.resolve("16384_vm")).hasContent("map");
    }

    @Test
    void onlyTheServersOwnEmptyFileIsWritten() throws IOException {
        Path first = directory.resolve("16384");
        assertThatThrownBy(() -> new RelationFile(first, 4, Runnable::run)).isInstanceOf(IOException.class);
        Files.writeString(first, "rows");
        assertThatThrownBy(() -> new RelationFile(first, 4, Runnable::run)).hasMessageContaining("should be empty");
        assertThat(first).hasContent("rows");
    }
}
