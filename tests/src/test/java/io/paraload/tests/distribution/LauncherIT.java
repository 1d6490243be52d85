package io.paraload.tests.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The options that the launcher chooses, seen by a stand-in for java that prints its arguments. */
class LauncherIT {
    private static final String ENTRY = "-Dparaload.classCache=";
    private static final String QUICK_COMPILER = "-XX:TieredStopAtLevel=1";

    @TempDir
    Path temporary;

    private final Map<String, String> environment = new HashMap<>();
    private Path home;
    private Path java;
    private Path jar;
    private Path launcher;

    @BeforeEach
    void install() throws Exception {
        home = Files.createDirectory(temporary.resolve("my home"));
        java = Files.createDirectories(temporary.resolve("my jdk/bin")).resolve("java");
        Files.writeString(java, "#!/bin/sh\nprintf '%s\\n' \"$@\"\n");
        Files.setPosixFilePermissions(java, PosixFilePermissions.fromString("rwx------"));
        jar = Files.writeString(
                Files.createDirectories(temporary.resolve("my tree/lib")).resolve("a.jar"), "1");
        launcher = Files.createDirectories(temporary.resolve("my tree/bin")).resolve("pdparaload");
        Files.copy(Distribution.TREE.resolve("bin/pdparaload"), launcher);
        environment.put("JAVA_HOME", temporary.resolve("my jdk").toString());
        environment.put("HOME", home.toString());
    }

    private List<String> options(String... arguments) throws Exception {
        ProcessBuilder program = new ProcessBuilder(launcher.toString()).directory(temporary.toFile());
        program.command().addAll(List.of(arguments));
        program.environment().clear();
        program.environment().putAll(environment);
        List<String> lines = new Run(program).end().expect(0).output().lines().toList();
        assertThat(lines).startsWith("-Xmx1g").endsWith(arguments);
        return lines;
    }

    /** Or "", if there is to be no archive. */
    private String entry() throws Exception {
        return options("--db", "shop").stream()
                .filter(option -> option.startsWith(ENTRY))
                .map(option -> option.substring(ENTRY.length()))
                .findFirst()
                .orElse("");
    }

    @Test
    void anArchiveIsUsedOnlyWithItsOwnJarsJavaAndHeap() throws Exception {
        String first = entry();
        assertThat(first).startsWith(home + "/.cache/paraload/classes-");
        assertThat(Files.getPosixFilePermissions(home.resolve(".cache/paraload")))
                .isEqualTo(PosixFilePermissions.fromString("rwx------"));
        Files.createFile(Path.of(first + ".0.jsa"));
        environment.put("PARALOAD_JAVA_OPTS", "-Dpassword=secret");
        assertThat(options("--db=shop")).contains("-XX:SharedArchiveFile=" + first + ".0.jsa");

        Files.writeString(jar, "a later release");
        String otherJar = entry();
        Files.setLastModifiedTime(java, FileTime.fromMillis(0));
        String otherJava = entry();
        environment.put("PARALOAD_JAVA_OPTS", "-Xmx40g");
        assertThat(List.of("", first, otherJar, otherJava, entry())).doesNotHaveDuplicates();
    }

    @Test
    void anArchiveThatHasBeenCutShortIsRemovedAndNotUsed() throws Exception {
        Path archive = Files.writeString(Path.of(entry() + ".5.jsa"), "1234");
        assertThat(options("--db", "shop")).noneMatch(option -> option.startsWith("-XX:SharedArchiveFile"));
        assertThat(archive).doesNotExist();
    }

    @Test
    void withoutAUsableDirectoryThereIsNoArchiveAndNoMessage() throws Exception {
        for (String unfit : List.of("", "relative", temporary + "/missing", jar.toString())) {
            environment.put("HOME", unfit);
            assertThat(entry()).as(unfit).isEmpty();
        }
        assertThat(temporary.resolve("missing")).doesNotExist();
        environment.remove("HOME");
        assertThat(entry()).isEmpty();
        for (String unfit : List.of("relative", temporary + "/a:b", temporary + "/a%p", jar + "/cache")) {
            environment.put("XDG_CACHE_HOME", unfit);
            assertThat(entry()).as(unfit).isEmpty();
        }
        environment.put("XDG_CACHE_HOME", temporary + "/new/cache");
        assertThat(entry()).startsWith(temporary + "/new/cache/paraload/");
        environment.put("PATH", temporary.toString());
        assertThat(entry()).isEmpty();
    }

    @Test
    void anotherUsersDirectoryIsLeftAlone() throws Exception {
        assumeTrue(System.getProperty("user.name").equals("root"), "only root can give a directory away");
        Files.setAttribute(home, "unix:uid", 12_345);
        assertThat(entry()).isEmpty();
        environment.put("XDG_CACHE_HOME", home + "/.cache");
        assertThat(entry()).isEmpty();
        assertThat(home).isEmptyDirectory();
    }

    @Test
    void theCacheCanBeTurnedOffAndYieldsToTheUsersOwnArchive() throws Exception {
        environment.put("PARALOAD_CLASS_CACHE", "off");
        assertThat(entry()).isEmpty();
        environment.remove("PARALOAD_CLASS_CACHE");
        environment.put("JAVA_TOOL_OPTIONS", "-XX:SharedArchiveFile=mine.jsa");
        assertThat(entry()).isEmpty();
        assertThat(home).isEmptyDirectory();
    }

    @Test
    void onlyAnInputThatIsKnownToBeSmallGoesWithoutTheOptimizingCompiler() throws Exception {
        Files.writeString(temporary.resolve("a small file"), "1\n");
        Files.writeString(temporary.resolve("small.gz"), "1\n");
        Files.write(temporary.resolve("large"), new byte[3 << 20]);
        assertThat(options("--input", "a small file", "sales")).contains(QUICK_COMPILER);
        assertThat(options("sales", "--input=a small file", "--rejects", "large"))
                .contains(QUICK_COMPILER);
        for (String other :
                List.of("large", "small.gz", "a.tgz", "a.tar", "a.parquet", "*.csv", "-", "/dev/null", "my home")) {
            assertThat(options("--input", "a small file", other)).as(other).doesNotContain(QUICK_COMPILER);
        }
        assertThat(options("sales", "a small file")).doesNotContain(QUICK_COMPILER);
    }
}
