package io.paraload.cli.internal;

import io.paraload.cli.progress.ProgressBar;
import io.paraload.coordinator.LoadMeter;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;

/** A load's progress bar, if it has one, and the way to print a line without spoiling it. For any thread. */
public final class ProgressDisplay {
    private final boolean showsBar;
    private final PrintWriter terminal;
    private volatile @Nullable ProgressBar bar;

    public ProgressDisplay(boolean showsBar, PrintWriter terminal) {
        this.showsBar = showsBar;
        this.terminal = terminal;
    }

    public void show(LoadMeter meter, long startNanos) {
        if (showsBar) {
            bar = ProgressBar.start(meter, terminal, startNanos);
        }
    }

    public void hide() {
        ProgressBar current = bar;
        if (current != null) {
            current.close();
        }
    }

    public void println(PrintWriter stream, String line) {
        ProgressBar current = bar;
        if (current == null) {
            stream.println(line);
        } else {
            current.printAbove(stream, line);
        }
    }
}
