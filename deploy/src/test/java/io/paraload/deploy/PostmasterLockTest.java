package io.paraload.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(value = OS.LINUX, disabledReason = "shared memory is looked up in /proc")
class PostmasterLockTest {
    @TempDir
    Path home;

    @Test
    void itsProcessAloneOrItsSharedMemoryAloneShowsThatAServerStillRuns() throws Exception {
        PostgresPrograms programs = new PostgresPrograms(home);
        programs.unpackBundled();
        Path data = home.resolve("data");
        Path lock = data.resolve("postmaster.pid");
        String where = "--pgdata=" + data;
        String options = "--options=-k '' -h " + Loopback.HOST + " -p " + new Loopback().freePort();
        Programs.run("create a server", programs.program("initdb", where, "--no-sync", "--auth=reject"));
        Programs.run("start it", programs.program("pg_ctl", "start", where, "--log=log", options));
        String own = Files.readString(lock);
        String reused =
                own.replaceFirst("\\d+", Long.toString(ProcessHandle.current().pid()));
        try {
            for (String text : List.of(own.lines().findFirst().orElseThrow(), reused)) {
                Files.writeString(lock, text);
                new PostmasterLock(data).removeIfStale();
                assertThat(lock).exists();
            }
        } finally {
            Files.writeString(lock, own);
            Programs.run("stop it", programs.program("pg_ctl", "stop", where, "--mode=immediate"));
        }
    }
}
