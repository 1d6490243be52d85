package io.paraload.tests.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.api.LoadException;
import io.paraload.api.Loader;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.WebStore;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Folders, globs and archives as the input of each command and of the API. */
class ArchivesIT {
    private static final List<String> ROWS = List.of("(1,a,east)", "(2,b,west)", "(3,c,west)");
    private static OwnDatabase database;

    @TempDir
    Path folder;

    @BeforeAll
    static void connect() throws Exception {
        database = new OwnDatabase();
    }

    @BeforeEach
    void makeTable() throws Exception {
        database.reset("create table t (id int, v text, region text)");
    }

    private static Map<String, byte[]> export() throws IOException {
        return Map.of(
                "region=east/a.csv", "id,v\n1,a\n".getBytes(UTF_8),
                "region=west/b.csv.gz", gzip("v;id\nb;2\n".getBytes(UTF_8)),
                "region=west/c.jsonl", "{\"id\": 3, \"v\": \"c\"}\n".getBytes(UTF_8),
                "_SUCCESS", "done".getBytes(UTF_8));
    }

    private static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(content);
        }
        return bytes.toByteArray();
    }

    private static byte[] zip(Map<String, byte[]> members) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> member : new TreeMap<>(members).entrySet()) {
                zip.putNextEntry(new ZipEntry(member.getKey()));
                zip.write(member.getValue());
            }
        }
        return bytes.toByteArray();
    }

    private static byte[] tarGz(Map<String, byte[]> members) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> member : members.entrySet()) {
                TarArchiveEntry entry = new TarArchiveEntry(member.getKey());
                entry.setSize(member.getValue().length);
                tar.putArchiveEntry(entry);
                tar.write(member.getValue());
                tar.closeArchiveEntry();
            }
        }
        return gzip(bytes.toByteArray());
    }

    private Path write(String name, byte[] content) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.write(folder.resolve(name), content);
    }

    private static Loader.Builder replacing() {
        return Loader.builder().database(database.url(database.name)).table("t").replace(true);
    }

    @Test
    void theApiTakesFoldersGlobsArchivesAndStreams() throws Exception {
        for (Map.Entry<String, byte[]> file : export().entrySet()) {
            write("out/" + file.getKey(), file.getValue());
        }
        write("packed/a.zip", zip(export()));
        for (Loader.Builder load : List.of(
                replacing().input(folder.resolve("out")),
                replacing().input(folder.resolve("out/*/*.{csv,gz,jsonl}")),
                replacing().input(folder.resolve("packed")).verify(true),
                replacing().input(new ByteArrayInputStream(tarGz(export()))))) {
            database.execute("truncate t");
            assertThat(load.build().run().rowsLoaded()).isEqualTo(3);
            assertThat(database.rows("t")).isEqualTo(ROWS);
        }

        replacing().input(folder.resolve("out/region=east/a.csv")).build().run();
        assertThat(database.rows("t")).as("a file that is named has no folders").containsExactly("(1,a,)");
    }

    @Test
    void damageThatShowsOnlyAfterManyRowsChangesNothing() throws Exception {
        database.reset("create table t (id int, v text); insert into t values (0, 'old')");
        byte[] rows = TestTable.lines(1, 30_000, "v".repeat(100)).getBytes(UTF_8);
        Map<String, byte[]> members = Map.of("a.csv", rows, "b.csv", rows);
        byte[] zip = zip(members);
        int crcOfLast = zip.length - 22 - "b.csv".length() - 30;
        zip[crcOfLast] ^= 1;
        assertThatThrownBy(() -> replacing().input(write("a.zip", zip)).build().run())
                .isInstanceOf(LoadException.class)
                .hasMessageContainingAll("a.zip/b.csv", "its CRC is wrong");

        byte[] tar = tarGz(members);
        Path cut = write("a.tgz", Arrays.copyOf(tar, tar.length - 4));
        assertThatThrownBy(() -> replacing().input(cut).build().run()).hasMessageContainingAll("a.tgz", "truncated");
        assertThat(database.rows("t")).containsExactly("(0,old)");
    }

    @Test
    void aRejectNamesItsMemberAndResumeKnowsTheArchive() throws Exception {
        database.reset("create table t (id int, v text)");
        byte[] first = "id,v\n1,a\n".getBytes(UTF_8);
        Path file = write("a.tgz", tarGz(Map.of("a.csv", first, "in/b.csv", "id,v\n2,b\nx,c\n".getBytes(UTF_8))));
        OwnLoad load = new OwnLoad(database, "t", file).expect(4, "a.tgz/in/b.csv, line=3");
        assertThat(load.rejects()).isEqualTo("x,c\n");
        load.with(options -> options.resume = true).expect(4);

        write("a.tgz", tarGz(Map.of("a.csv", first, "in/b.csv", "id,v\n7,b\nx,c\n".getBytes(UTF_8))));
        load.expect(8, "the input has changed");
        assertThat(database.rows("t")).containsExactly("(1,a)", "(2,b)");
    }

    @Test
    void pdparaloadTakesAnArchiveAtAUrlAndSparesTheFilesOfAFolder() throws Exception {
        try (WebStore store = new WebStore()) {
            database.run("t", "--input", store.put("/export", zip(export()))).expect(0, "Skipped", "_SUCCESS");
        }
        assertThat(database.rows("t")).isEqualTo(ROWS);

        Path rows = write("in/rows.json", "{\"id\": 4}".getBytes(UTF_8));
        database.run("t", "--input", folder.resolve("in").toString(), "--report", rows.toString())
                .expect(8, "the report would overwrite");
        assertThat(rows).hasContent("{\"id\": 4}");
    }

    @Test
    void createReadsAnArchiveOnStandardInputTwice() throws Exception {
        Path file =
                write("a.tgz", tarGz(Map.of("a.csv", "id\n1\n".getBytes(UTF_8), "b.csv", "id\n2.5\n".getBytes(UTF_8))));
        ProcessBuilder command = database.workspace.command(
                "paraload", "load", "-", "--table", "made", "--create", "--db", database.url(database.name));
        new Run(command.redirectInput(file.toFile())).end().expect(0, "numeric");
        assertThat(database.rows("made")).containsExactly("(1)", "(2.5)");
    }
}
