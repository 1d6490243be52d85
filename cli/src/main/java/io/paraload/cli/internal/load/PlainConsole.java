package io.paraload.cli.internal.load;

import io.paraload.cli.internal.ProgressDisplay;
import io.paraload.coordinator.internal.Notice;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Prints messages within 80 columns, and above the progress bar if there is one. For any thread. */
final class PlainConsole {
    private static final int WIDTH = 80;

    /** A break inside quotes would spoil a value, or an option that is there to be pasted. */
    private static final Pattern WORD = Pattern.compile("(?:--?[a-z-]+ (?=['.,]))?(?:'[^']{0,60}'\\S*|\\S+)");

    private final PrintWriter err;
    private final ProgressDisplay progress;

    PlainConsole(PrintWriter err, boolean showsBar) {
        this.err = err;
        this.progress = new ProgressDisplay(showsBar, err);
    }

    ProgressDisplay progress() {
        return progress;
    }

    void tell(Notice notice) {
        if (notice.id() != Notice.Id.ROWS_READ) {
            print(err, "", notice.text());
        }
    }

    void complain(String causes) {
        causes.lines().forEach(cause -> print(err, "", "paraload: " + cause));
    }

    void print(PrintWriter stream, String indent, String text) {
        wrapped(indent, text).forEach(line -> progress.println(stream, line));
    }

    /** A word that is longer than a line, such as a path, stays whole. */
    private static List<String> wrapped(String indent, String text) {
        List<String> lines = new ArrayList<>();
        String margin = indent;
        int start = 0;
        int end = 0;
        for (var word = WORD.matcher(text); word.find(); end = word.end()) {
            if (end > start && margin.length() + word.end() - start > WIDTH) {
                lines.add(margin + text.substring(start, end));
                margin = indent + "  ";
                start = word.start();
            }
        }
        lines.add(margin + text.substring(start));
        return lines;
    }
}
