package io.paraload.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A data directory's {@code postmaster.pid}, which a killed server leaves behind. PostgreSQL refuses to start while any
 * process or thread of its user has the number in it, and after a reboot or in a new container one often has: Kafka's,
 * for example. The file guards against two servers on one directory, so it is removed only when it guards nothing.
 */
record PostmasterLock(Path data) {
    private static final int PROCESS_LINE = 0;
    private static final int SHARED_MEMORY_LINE = 6;

    /** Its columns are key, id, mode, size, two process ids, and the number of processes attached. */
    private static final Path SEGMENTS = Path.of("/proc/sysvipc/shm");

    private static final int ATTACHED_COLUMN = 6;

    void removeIfStale() throws IOException {
        Path file = data.resolve("postmaster.pid");
        List<String> lines;
        try {
            lines = Files.readAllLines(file, ISO_8859_1);
        } catch (NoSuchFileException stoppedCleanly) {
            return;
        }
        if (!namesOurServer(line(lines, PROCESS_LINE)) && !isAttached(line(lines, SHARED_MEMORY_LINE))) {
            Files.deleteIfExists(file);
        }
    }

    /** A power failure may have left the file short, or empty. */
    private static String line(List<String> lines, int index) {
        return index < lines.size() ? lines.get(index).strip() : "";
    }

    /** As when it was started by hand. A server in single-user mode writes its number with a minus. */
    private boolean namesOurServer(String number) {
        Optional<ProcessHandle> process =
                number.matches("-?\\d{1,18}") ? ProcessHandle.of(Math.abs(Long.parseLong(number))) : Optional.empty();
        return process.filter(found -> found.info().command().orElse("").matches(".*/postgres( \\(deleted\\))?"))
                .filter(this::mayWorkInData)
                .isPresent();
    }

    /** Every process of a server has the data directory for its working directory. */
    private boolean mayWorkInData(ProcessHandle process) {
        try {
            return Files.isSameFile(Path.of("/proc", Long.toString(process.pid()), "cwd"), data);
        } catch (IOException unknown) {
            return true;
        }
    }

    /** Shows the sessions that outlive a killed server, and a server whose process ids are not those that we see. */
    private static boolean isAttached(String keyAndId) throws IOException {
        List<String> named = List.of(keyAndId.split("\\s+", -1));
        if (named.size() != 2 || !Files.isReadable(SEGMENTS)) {
            return false;
        }
        // PostgreSQL writes a key with its top bit set as an unsigned long, and Linux as a negative int.
        return Files.readAllLines(SEGMENTS).stream()
                .map(row -> row.strip().split("\\s+", -1))
                .anyMatch(row -> row.length > ATTACHED_COLUMN
                        && row[1].equals(named.get(1))
                        && row[0].matches("-?\\d{1,10}")
                        && Long.toUnsignedString(Long.parseLong(row[0])).equals(named.get(0))
                        && !row[ATTACHED_COLUMN].equals("0"));
    }
}
