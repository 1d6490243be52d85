package io.paraload.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.cli.Refusal;
import io.paraload.cli.monitor.LogRotation;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A process that outlives the command that starts it. Its number may be another program's after a reboot, so it also
 * carries a {@link #marker} among its arguments, and no process without that is ever signalled.
 */
final class Daemon {
    private static final long POLL_MILLIS = 50;

    interface Probe {
        boolean holds() throws IOException;
    }

    private final String name;
    private final Path pidFile;
    private final Path log;
    private final String marker;
    private @Nullable Process child;
    private long logStart;

    Daemon(ClusterDirectory directory, String name) throws IOException {
        this.name = name;
        this.pidFile = directory.pidFile(name);
        this.log = directory.log(name);
        String identity = directory.root().toRealPath() + "/" + name;
        this.marker = "paraload.process=" + UUID.nameUUIDFromBytes(identity.getBytes(UTF_8));
    }

    /** In the form of a setting, which both PostgreSQL and the JVM take and ignore. */
    String marker() {
        return marker;
    }

    boolean isRunning() throws IOException {
        return child != null ? child.isAlive() : find().isPresent();
    }

    /** Whether this command started it. */
    boolean isNew() {
        return child != null;
    }

    /** Empty unless the process that has its number now is this one. */
    Optional<ProcessHandle> find() throws IOException {
        try {
            return ProcessHandle.of(Long.parseLong(Files.readString(pidFile).strip()))
                    .filter(process -> process.info().commandLine().orElse("").contains(marker));
        } catch (NoSuchFileException | NumberFormatException neverStarted) {
            return Optional.empty();
        }
    }

    void start(ProcessBuilder program) throws IOException {
        // Either one replaces itself with the program, and keeps a closed terminal from ending it.
        List<String> command = new ArrayList<>(List.of(Programs.isOnPath("setsid") ? "setsid" : "nohup"));
        command.addAll(program.command());
        // Early, so that no worker rotates away the lines that we are about to look for.
        new LogRotation(log.resolveSibling("."), LogRotation.MAX_BYTES * 9 / 10).rotateIfFull(log);
        logStart = Files.exists(log) ? Files.size(log) : 0;
        child = program.command(command)
                .redirectInput(Path.of("/dev/null").toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        Files.writeString(pidFile, child.pid() + "\n");
    }

    /** What it has logged since this command started it. */
    String newLog() throws IOException {
        try (InputStream in = Files.newInputStream(log)) {
            in.skipNBytes(Files.size(log) < logStart ? 0 : logStart);
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    void awaitReady(Probe ready, Duration limit) throws Refusal, IOException, InterruptedException {
        boolean settled = await(() -> !isRunning() || ready.holds(), limit);
        if (!settled || !isRunning()) {
            String state = settled ? " exited during startup" : " is not ready after " + limit.toSeconds() + " s";
            throw new Refusal(name + state + "; see " + log + "\n" + (isNew() ? Programs.lastLines(newLog()) : ""));
        }
    }

    /** Sends SIGTERM, and SIGKILL if that is not enough. Returns whether it was running. */
    boolean terminate(Duration patience) throws Refusal, IOException, InterruptedException {
        Optional<ProcessHandle> process = find();
        process.ifPresent(ProcessHandle::destroy);
        if (!await(() -> find().isEmpty(), patience)) {
            process.ifPresent(ProcessHandle::destroyForcibly);
        }
        awaitEnd(patience);
        return process.isPresent();
    }

    void awaitEnd(Duration limit) throws Refusal, IOException, InterruptedException {
        if (!await(() -> find().isEmpty(), limit)) {
            throw new Refusal(name + " has not stopped after " + limit.toSeconds() + " s; see " + log);
        }
        Files.deleteIfExists(pidFile);
    }

    private static boolean await(Probe condition, Duration limit) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + limit.toNanos();
        while (!condition.holds()) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            Thread.sleep(POLL_MILLIS);
        }
        return true;
    }
}
