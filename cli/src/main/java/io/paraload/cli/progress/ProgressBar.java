package io.paraload.cli.progress;

import io.paraload.coordinator.LoadMeter;
import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;

/** Keeps a load's progress on the terminal's last line, and leaves no trace of it. */
public final class ProgressBar implements AutoCloseable {
    private static final long REDRAW_MILLIS = 200;
    private static final String ERASE = "\r\033[K";

    /** A terminal that is too narrow then cuts the line, where it would else scroll at each redraw. */
    private static final String NO_WRAP = "\033[?7l";

    private static final String WRAP = "\033[?7h";

    private final LoadMeter meter;
    private final PrintWriter terminal;
    private final long startNanos;
    private String shown = "";
    private boolean closed;

    private ProgressBar(LoadMeter meter, PrintWriter terminal, long startNanos) {
        this.meter = meter;
        this.terminal = terminal;
        this.startNanos = startNanos;
    }

    public static ProgressBar start(LoadMeter meter, PrintWriter terminal, long startNanos) {
        meter.recorder().watch();
        ProgressBar bar = new ProgressBar(meter, terminal, startNanos);
        Thread thread = new Thread(bar::run, "progress");
        thread.setDaemon(true);
        thread.start();
        return bar;
    }

    private void run() {
        ProgressLine line = new ProgressLine();
        try {
            do {
                Thread.sleep(REDRAW_MILLIS);
            } while (draw(line.next(meter.status(), TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos))));
        } catch (InterruptedException ending) {
            close();
        }
    }

    private synchronized boolean draw(String line) {
        if (!closed) {
            shown = line;
            terminal.print(ERASE + NO_WRAP + line + WRAP);
            terminal.flush();
        }
        return !closed;
    }

    /** Prints a message that stays, above the bar. */
    public synchronized void printAbove(PrintWriter stream, String message) {
        erase();
        stream.println(message);
        if (!shown.isEmpty()) {
            draw(shown);
        }
    }

    private void erase() {
        if (!closed && !shown.isEmpty()) {
            terminal.print(ERASE);
            terminal.flush();
        }
    }

    @Override
    public synchronized void close() {
        erase();
        closed = true;
    }
}
