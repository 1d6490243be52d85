package io.paraload.cli.load;

import io.paraload.cli.internal.ProgressDisplay;
import io.paraload.cli.progress.Terminal;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.internal.Notice;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Set;

/** Where a running load's messages go: above the progress bar, if there is one. For any thread. */
final class LoadConsole {
    private final PrintWriter messages;
    private final PrintWriter err;
    private final ProgressDisplay progress;
    private final boolean countsRows;

    /** {@code server} goes into the name of the file of {@code -m ,lvl2}. */
    LoadConsole(FormatOptions format, String server, boolean barAllowed, PrintWriter out, PrintWriter err) {
        this.messages = switch (format.messageLevel()) {
            case 0 -> out;
            case 1 -> new PrintWriter(Writer.nullWriter());
            default -> openWorkFile(server, err);
        };
        this.err = err;
        boolean showsBar = barAllowed && messages.equals(out) && Terminal.isWatched();
        this.progress = new ProgressDisplay(showsBar, err);
        this.countsRows = !showsBar || format.hasProgressInterval();
    }

    /** As in HiRDB, the load goes on without it. Only the user can read it, since messages quote the data. */
    private static PrintWriter openWorkFile(String server, PrintWriter err) {
        String time = DateTimeFormatter.ofPattern("yyyyMMddHHmmss", Locale.ROOT)
                .format(LocalDateTime.now(ZoneId.systemDefault()));
        Path file = Path.of(
                System.getProperty("java.io.tmpdir"),
                "PDLOAD-" + server + "-" + time + ProcessHandle.current().pid());
        try {
            SeekableByteChannel channel = Files.newByteChannel(
                    file,
                    Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            return new PrintWriter(Channels.newOutputStream(channel), true, StandardCharsets.UTF_8);
        } catch (IOException failure) {
            err.println("the messages of -m ,lvl2 are not kept: " + FileErrors.describe(failure)
                    + "; set TMPDIR to a directory that you can write");
            return new PrintWriter(Writer.nullWriter());
        }
    }

    /** For all but errors. */
    PrintWriter messages() {
        return messages;
    }

    PrintWriter err() {
        return err;
    }

    void tell(String line) {
        progress.println(messages, line);
    }

    void tell(Notice notice) {
        if (countsRows || notice.id() != Notice.Id.ROWS_READ) {
            tell(notice.line());
        }
    }

    /** Sends a notice that is more than information to standard error. */
    void sort(Notice notice) {
        if (notice.severity() == Notice.Severity.INFO) {
            tell(notice);
        } else {
            progress.println(err, notice.line());
        }
    }

    ProgressDisplay progress() {
        return progress;
    }
}
