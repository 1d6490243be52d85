package io.paraload.coordinator.internal.listing;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.files.FolderValues;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputSpec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.Zip64Mode;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorOutputStream;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputListingTest {
    private static final InputListing.Rules RULES = new InputListing.Rules(false, false, null);
    private static final String LONG_NAME = "é".repeat(120) + "/c.csv";
    private static final String CENTRAL_ENTRY = "PK\1\2";

    @TempDir
    Path folder;

    /** Names and texts in turn. A text has a character for each byte. */
    private static Map<String, byte[]> members(String... parts) {
        Map<String, byte[]> members = new LinkedHashMap<>();
        for (int index = 0; index < parts.length; index += 2) {
            members.put(parts[index], parts[index + 1].getBytes(ISO_8859_1));
        }
        return members;
    }

    private static String textOf(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }

    private static byte[] zip(Map<String, byte[]> members, Consumer<ZipArchiveOutputStream> settings)
            throws IOException {
        SeekableInMemoryByteChannel bytes = new SeekableInMemoryByteChannel();
        try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(bytes)) {
            settings.accept(zip);
            for (Map.Entry<String, byte[]> member : members.entrySet()) {
                zip.putArchiveEntry(new ZipArchiveEntry(member.getKey()));
                zip.write(member.getValue());
                zip.closeArchiveEntry();
            }
            zip.finish();
            return Arrays.copyOf(bytes.array(), (int) bytes.size());
        }
    }

    private static byte[] tar(Map<String, byte[]> members, int longNames) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes, "UTF-8")) {
            tar.setLongFileMode(longNames);
            for (Map.Entry<String, byte[]> member : members.entrySet()) {
                TarArchiveEntry entry = new TarArchiveEntry(member.getKey(), true);
                entry.setModTime(0);
                entry.setSize(member.getValue().length);
                tar.putArchiveEntry(entry);
                tar.write(member.getValue());
                tar.closeArchiveEntry();
            }
        }
        return bytes.toByteArray();
    }

    private static byte[] archive(String kind, Map<String, byte[]> members) throws IOException {
        return switch (kind) {
            case "zip" -> zip(members, zip -> {});
            case "zip64" -> zip(members, zip -> zip.setUseZip64(Zip64Mode.Always));
            case "stored" -> zip(members, zip -> zip.setMethod(ZipEntry.STORED));
            case "gnu" -> tar(members, TarArchiveOutputStream.LONGFILE_GNU);
            case "pax" -> tar(members, TarArchiveOutputStream.LONGFILE_POSIX);
            default -> {
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                try (OutputStream packed =
                        switch (kind) {
                            case "gz" -> new GZIPOutputStream(bytes);
                            case "zst" -> new ZstdOutputStream(bytes).setChecksum(true);
                            case "bz2" -> new BZip2CompressorOutputStream(bytes, 1);
                            default -> new XZCompressorOutputStream(bytes, 0);
                        }) {
                    packed.write(archive("pax", members));
                }
                yield bytes.toByteArray();
            }
        };
    }

    private Path write(String name, byte[] bytes) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.write(folder.resolve(name), bytes);
    }

    private void write(String... names) throws IOException {
        for (String name : names) {
            write(name, "1".getBytes(UTF_8));
        }
    }

    private InputListing list(String... inputs) throws LoadFailure {
        return InputListing.of(Stream.of(inputs).map(folder::resolve).toList(), RULES, () -> false);
    }

    private static InputListing pipe(byte[] bytes) throws LoadFailure {
        return InputListing.ofPipe(InputSpec.STANDARD_INPUT, new ByteArrayInputStream(bytes), RULES, () -> false);
    }

    /** Each file's name and text. */
    private List<String> read(InputListing listing) throws IOException {
        List<String> found = new ArrayList<>();
        try (listing) {
            for (Path file : listing.files()) {
                try (InputStream content = InputFiles.openStream(file)) {
                    found.add(file.toString().replace(folder + "/", "") + " " + textOf(content.readAllBytes()));
                }
            }
        }
        return found;
    }

    private void assertRefused(byte[] archive, String... phrases) throws IOException {
        write("a", archive);
        assertThatThrownBy(() -> read(list("a"))).hasMessageContainingAll(phrases);
    }

    @Test
    void inputsKeepTheirOrderAndTheFilesOfEachAreSorted() throws Exception {
        write("z.csv", "d/b.csv", "d/a/x.csv", "d/_day=1/y.csv", "d/_SUCCESS", "d/.git/config", "d/README.md");
        write("g/1.csv", "g/in/2.csv", "g/3.txt", "[x].csv", "x.csv");
        write("d/empty.csv", new byte[0]);
        InputListing listing = list("z.csv", "d", "g/**/*.csv", "[x].csv");
        assertThat(listing.notices())
                .map(Notice::text)
                .map(text -> text.replace(folder + "/", ""))
                .containsExactly(
                        "Skipped d/.git and 1 more, as hidden or a marker.",
                        "Skipped d/README.md, as documentation.",
                        "Skipped d/empty.csv, as empty.");
        assertThat(read(listing))
                .containsExactly(
                        "z.csv 1",
                        "d/_day=1/y.csv 1",
                        "d/a/x.csv 1",
                        "d/b.csv 1",
                        "g/1.csv 1",
                        "g/in/2.csv 1",
                        "[x].csv 1");
        assertThat(read(list("g/i*"))).containsExactly("g/in/2.csv 1");
    }

    @Test
    void foldersThatWouldDoubleOrLoseRowsAreRefused() throws Exception {
        write(
                "d/a.csv",
                "loop/a.csv",
                "delta/a.csv",
                "delta/_delta_log/0.json",
                "none/_SUCCESS",
                "ice/data/a.csv",
                "ice/metadata/v1.metadata.json");
        Files.createSymbolicLink(folder.resolve("loop/again"), folder.resolve("loop"));
        assertThatThrownBy(() -> list("d", "d/a.csv")).hasMessageContaining("a.csv twice");
        assertThatThrownBy(() -> list("loop")).hasMessageContaining("again links to a folder that it lies in");
        assertThatThrownBy(() -> list("delta")).hasMessageContaining("Delta Lake");
        assertThatThrownBy(() -> list("ice")).hasMessageContaining("Iceberg");
        assertThatThrownBy(() -> list("none")).hasMessageContaining("has no file to load");
        assertThatThrownBy(() -> list("d/*.tsv")).hasMessageContaining("no file matches");
    }

    @ParameterizedTest
    @ValueSource(strings = {"zip", "zip64", "stored", "gnu", "pax", "gz", "zst", "bz2", "xz"})
    void anArchiveIsKnownByItsContentAsAFileAndOnAPipe(String kind) throws Exception {
        byte[] archive = archive(
                kind,
                members(
                        LONG_NAME,
                        "3",
                        "d/",
                        "",
                        "d/b.csv",
                        "2",
                        "__MACOSX/d/._b.csv",
                        "?",
                        "../a\n.csv",
                        "1",
                        "_SUCCESS",
                        ""));
        write("in/a", archive);
        assertThat(read(list("in")))
                .containsExactly("in/a/../a%0A.csv 1", "in/a/d/b.csv 2", "in/a/" + LONG_NAME + " 3");
        assertThat(read(pipe(archive))).containsExactly("-/../a%0A.csv 1", "-/d/b.csv 2", "-/" + LONG_NAME + " 3");
    }

    /** Plain tar has no checksum of the data, and zip none of the names. */
    @ParameterizedTest
    @ValueSource(strings = {"zip", "zip64", "stored", "gz", "zst"})
    void noChangedByteAndNoCutChangesTheData(String kind) throws Exception {
        byte[] whole = archive(kind, members("one.csv", "1,aaaaaaaa\n", "two.csv", "2,b\n"));
        for (int place = 0; place < whole.length; place++) {
            byte[] changed = whole.clone();
            changed[place] ^= 0x11;
            for (byte[] damaged : List.of(changed, Arrays.copyOf(whole, place))) {
                List<String> found;
                try {
                    found = read(pipe(damaged));
                } catch (LoadFailure | IOException refused) {
                    continue;
                }
                // What is no longer known as an archive is left as it is, for detection to refuse.
                if (!found.equals(List.of("- " + textOf(damaged)))) {
                    assertThat(found)
                            .as("byte %d", place)
                            .map(file -> file.substring(file.lastIndexOf(' ') + 1))
                            .containsExactlyInAnyOrder("1,aaaaaaaa\n", "2,b\n");
                }
            }
        }
    }

    @Test
    void aTarThatIsCutOrSplicedIsRefused() throws Exception {
        byte[] whole = archive("gnu", members("a.csv", "1", "b.csv", "2"));
        for (int length : List.of(512, 600, 1024, 1100, 2048)) {
            assertRefused(Arrays.copyOf(whole, length), "cannot read", "its tar data is truncated");
        }
        assertRefused((textOf(whole) + textOf(whole)).getBytes(ISO_8859_1), "more data follows its end");
        whole[1024] ^= 1;
        assertRefused(whole, "the header at byte 1024 is not valid");
    }

    @Test
    void namesThatAreNotUtf8AreReadInTheLoadsEncoding() throws Exception {
        Path file = write("a", zip(members("売上.csv", "1", "b.csv", "2"), zip -> zip.setEncoding("Shift_JIS")));
        InputListing.Rules japanese = new InputListing.Rules(false, false, Charset.forName("Shift_JIS"));
        assertThat(read(InputListing.of(List.of(file), japanese, () -> false)))
                .containsExactly("a/b.csv 2", "a/売上.csv 1");
        write("a", zip(members("é.csv", "1", "b.csv", "2"), zip -> zip.setEncoding("IBM437")));
        assertThat(read(list("a"))).containsExactly("a/b.csv 2", "a/é.csv 1");
    }

    @Test
    void aZipOfOneTextFileStandsForItself() throws Exception {
        Path file = write("a", archive("zip", members("_rows.csv", "1", "__MACOSX/._rows.csv", "?")));
        try (InputListing listing = list("a")) {
            assertThat(listing.files()).containsExactly(file);
            assertThat(listing.hasFolders()).isFalse();
        }
    }

    @Test
    void archivesNestThreeDeepAndAreNoFoldersOfHive() throws Exception {
        byte[] inner = archive("zip", members("c=3/x.csv", "1"));
        byte[] nested = archive("zip", Map.of("b=2/no=0.tgz", archive("gz", Map.of("in.zip", inner))));
        write("a=1/not=0.zip", nested);
        try (InputListing listing = list("a=1")) {
            assertThat(FolderValues.of(listing.files().get(0))).isEqualTo(Map.of("a", "1", "b", "2", "c", "3"));
            assertThat(read(listing)).containsExactly("a=1/not=0.zip/b=2/no=0.tgz/in.zip/c=3/x.csv 1");
        }
        assertRefused(archive("gnu", Map.of("more.zip", nested)), "in.zip", "nested more than 3 deep");
    }

    @Test
    void membersThatCannotBeLoadedAreRefusedByName() throws Exception {
        byte[] whole = archive("zip", members("a.csv", "1", "b.csv", "1"));
        int last = textOf(whole).lastIndexOf(CENTRAL_ENTRY);
        assertRefused(ByteBuffer.wrap(whole.clone()).put(last + 8, (byte) 1).array(), "a/b.csv is encrypted");
        assertRefused(ByteBuffer.wrap(whole.clone()).put(last + 10, (byte) 14).array(), "a/b.csv", "method 14");
        assertRefused(
                ByteBuffer.wrap(whole.clone())
                        .order(LITTLE_ENDIAN)
                        .putInt(last + 42, 0)
                        .array(),
                "its files overlap");
        assertRefused(archive("gnu", members("a.csv", "1", "./a.csv", "2")), "a/a.csv is in the archive twice");
        assertRefused(archive("zip", members("[Content_Types].xml", "?", "xl/a.xml", "?")), "it is a workbook");
        assertRefused(archive("gnu", members("_SUCCESS", "")), "has no file to load");
    }

    @Test
    void aBombIsRefusedAtItsHeader() throws Exception {
        TarArchiveEntry entry = new TarArchiveEntry("a.csv");
        entry.setSize(5L << 30);
        byte[] header = new byte[TarReader.BLOCK_BYTES];
        entry.writeEntryHeader(header);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream packed = new GZIPOutputStream(bytes)) {
            packed.write(header);
        }
        assertRefused(bytes.toByteArray(), "more than 200 times its size");
    }

    @Test
    void tooManyFilesAreRefused() throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (int index = 0; index <= Selection.MAX_FILES; index++) {
                ZipEntry entry = new ZipEntry(index + ".csv");
                entry.setMethod(ZipEntry.STORED);
                entry.setSize(0);
                entry.setCrc(0);
                zip.putNextEntry(entry);
            }
        }
        assertRefused(bytes.toByteArray(), "more than 100,000 files");
    }

    @Test
    void theTemporaryCopyHasNoNameAndAPipedZipCanDoWithout() throws Exception {
        byte[] zip = archive("zip", members("a.csv", "1"));
        byte[] tar = archive("gz", members("a.csv", "1"));
        String usual = System.setProperty("java.io.tmpdir", folder.toString());
        try {
            InputListing listing = pipe(tar);
            assertThat(folder).isEmptyDirectory();
            assertThat(read(listing)).containsExactly("-/a.csv 1");

            System.setProperty("java.io.tmpdir", folder.resolve("missing").toString());
            assertThatThrownBy(() -> pipe(tar)).hasMessageContaining("set TMPDIR");
            assertThat(read(pipe(zip))).containsExactly("- " + textOf(zip));
        } finally {
            System.setProperty("java.io.tmpdir", usual);
        }
    }
}
