package io.paraload.cli.load;

import io.paraload.cli.progress.ProgressBar;
import io.paraload.cli.progress.Terminal;
import io.paraload.coordinator.LoadMeter;
import io.paraload.coordinator.internal.Notice;
import java.io.IOException;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;

/** Where a running load's messages go: above the progress bar, if there is one. For any thread. */
final class LoadConsole {
    private final PrintWriter messages;
    private final PrintWriter err;
    private final boolean showsBar;
    private final boolean countsRows;
    private volatile @Nullable ProgressBar bar;

    LoadConsole(FormatOptions format, boolean barAllowed, PrintWriter out, PrintWriter err) throws IOException {
        this.messages = format.messagesTo(out);
        this.err = err;
        this.showsBar = barAllowed && messages.equals(out) && Terminal.isWatched();
        this.countsRows = !showsBar || format.hasProgressInterval();
    }

    /** For all but errors. */
    PrintWriter messages() {
        return messages;
    }

    PrintWriter err() {
        return err;
    }

    void tell(String line) {
        print(messages, line);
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
            print(err, notice.line());
        }
    }

    private void print(PrintWriter stream, String notice) {
        ProgressBar current = bar;
        if (current == null) {
            stream.println(notice);
        } else {
            current.printAbove(stream, notice);
        }
    }

    void showProgress(LoadMeter meter, long startNanos) {
        if (showsBar) {
            bar = ProgressBar.start(meter, err, startNanos);
        }
    }

    void hideProgress() {
        ProgressBar current = bar;
        if (current != null) {
            current.close();
        }
    }
}
