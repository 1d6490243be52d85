package io.paraload.coordinator.internal.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.coordinator.internal.CheckedBlocks;
import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupFileTest {
    private static final TableName NAME = new TableName("SHOP", "売上");
    private static final Scope SCOPE = new Scope(List.of("RD1"), true);
    private static final Catalog CATALOG = new Catalog(
            "id",
            Instant.ofEpochMilli(1_000),
            TextEncoding.SHIFT_JIS,
            List.of(new Catalog.Area(new Rdarea("RD1", "BES1"), List.of("PUBLIC"))),
            List.of(new Rdarea("RDDIC", "DIC")),
            List.of("SHOP"),
            List.of(new Catalog.Relation(NAME, "SHOP", List.of("CREATE"), List.of(NAME), List.of("RD1"), true)),
            List.of(new Catalog.Routine(NAME, 2, "SHOP", List.of(NAME), "body")),
            List.of(new Catalog.Sequence(
                    new Statement.CreateSequence(NAME, true, 1, 2, 3, 4, false), "source", 5, true)),
            List.of(new Catalog.Grant(NAME, "clerk", "SELECT", true)),
            List.of(new Catalog.Job(NAME, new Jobs.Point("J", 6, "digest", false))),
            List.of(new Catalog.User("CLERK", true, false, "verifier")));

    @TempDir
    Path directory;

    private static byte[] write(byte[] rows) throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        BackupWriter writer = new BackupWriter(file, CATALOG, SCOPE);
        writer.append(rows);
        writer.endPart(7);
        writer.finish();
        return file.toByteArray();
    }

    private byte[] read(byte[] file) throws IOException, SQLException {
        ByteArrayOutputStream rows = new ByteArrayOutputStream();
        try (BackupReader reader = BackupReader.open(Files.write(directory.resolve("backup"), file))) {
            assertThat(reader.scope()).isEqualTo(SCOPE);
            assertThat(reader.catalog()).isEqualTo(CATALOG);
            assertThat(reader.readPart((bytes, length) -> rows.write(bytes, 0, length)))
                    .isEqualTo(7);
            reader.finish();
        }
        return rows.toByteArray();
    }

    @Test
    void versionOneStaysAsItIs() throws Exception {
        byte[] file = write(new byte[] {1, 2, 3});
        assertThat(read(file)).containsExactly(1, 2, 3);
        assertThat(HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(file)))
                .isEqualTo("2b3c38a3c27c74c74e83f26629c9907f3cfe860e3d1ecdf4a9812c71d18287d1");
        file[BackupWriter.MAGIC.length + 3] = 2;
        assertThatThrownBy(() -> read(file)).hasMessageContaining("version 2");
    }

    @Test
    void anyChangedByteOrOtherLengthIsNoticed() throws Exception {
        byte[] file = write(new byte[] {1, 2, 3});
        for (int place = 0; place < file.length; place++) {
            byte[] changed = file.clone();
            changed[place] ^= 0x10;
            byte[] cut = Arrays.copyOf(file, place);
            assertThatThrownBy(() -> read(changed)).isInstanceOf(IOException.class);
            assertThatThrownBy(() -> read(cut)).isInstanceOf(IOException.class);
        }
        assertThatThrownBy(() -> read(Arrays.copyOf(file, file.length + 1))).isInstanceOf(IOException.class);
    }

    @Test
    void aSoundBlockOfAnotherBackupIsNoticed() throws Exception {
        byte[] rows = new byte[3 * CheckedBlocks.MAX_BLOCK_BYTES];
        byte[] other = write(rows);
        new Random(1).nextBytes(rows);
        byte[] file = write(rows);
        assertThat(read(file)).isEqualTo(rows);
        int start = BackupWriter.MAGIC.length + Integer.BYTES;
        System.arraycopy(other, start, file, start, ByteBuffer.wrap(file).getInt(start) + 2 * Integer.BYTES);
        assertThatThrownBy(() -> read(file)).hasMessageContaining("do not fit together");
    }
}
