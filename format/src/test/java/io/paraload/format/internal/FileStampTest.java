package io.paraload.format.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileStampTest {
    @TempDir
    Path directory;

    private Path file;
    private FileStamp stamp;

    @BeforeEach
    void write() throws IOException {
        file = Files.writeString(directory.resolve("rows"), "old");
        stamp = FileStamp.take(file).orElseThrow();
    }

    @Test
    void readingIsNoChange() throws IOException {
        assertThat(stamp.readAllBytes()).asString().isEqualTo("old");
        assertThat(FileStamp.take(file)).contains(stamp);
    }

    @ParameterizedTest
    @CsvSource({"o, and now has 1", "older, and now has 5", "new, it was rewritten"})
    void aWriteShowsEvenWithTheOldModificationTime(String text, String said) throws IOException {
        Files.setLastModifiedTime(Files.writeString(file, text), stamp.modified());

        assertThatThrownBy(stamp::check).hasMessageContaining(said);
        assertThatThrownBy(stamp::checkIfStillThere).hasMessageContaining(said);
        assertThatThrownBy(stamp::readAllBytes).hasMessageContaining(said);
    }

    @Test
    void aFileMayGiveUpItsNameOnlyAfterItWasRead() throws IOException {
        Files.move(file, directory.resolve("done"));
        assertThatThrownBy(stamp::check).hasMessageContaining("renamed or removed");
        stamp.checkIfStillThere();

        Files.move(Files.writeString(directory.resolve("next"), "new"), file, StandardCopyOption.ATOMIC_MOVE);
        assertThatThrownBy(stamp::check).hasMessageContaining("another file has taken its name");
        stamp.checkIfStillThere();
    }

    @Test
    void onlyARegularFileHasAStamp() throws IOException {
        assertThat(FileStamp.take(Path.of("/dev/null"))).isEmpty();
        assertThat(FileStamp.take(directory.resolve("missing"))).isEmpty();
    }
}
