package io.paraload.cli.internal.load;

import io.paraload.cli.progress.ProgressBar;
import io.paraload.coordinator.internal.Notice;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Prints messages in this command's words, within 80 columns, and above the progress bar if there is one. For any thread. */
final class PlainConsole {
    private static final int WIDTH = 80;

    /** A break inside quotes would spoil a value, or an option that is there to be pasted. */
    private static final Pattern WORD = Pattern.compile("(?:--?[a-z-]+ (?=['.,]))?(?:'[^']{0,60}'\\S*|\\S+)");

    private final PrintWriter err;
    private volatile @Nullable ProgressBar bar;
    private volatile String stagingName = "";
    private volatile String ownName = "";

    PlainConsole(PrintWriter err) {
        this.err = err;
    }

    void showBar(@Nullable ProgressBar shown) {
        bar = shown;
    }

    /** A new table has another name while it is loaded. Both are given with their schema. */
    void rename(String staging, String own) {
        stagingName = staging;
        ownName = own;
    }

    String renamed(String text) {
        return stagingName.isEmpty() || stagingName.equals(ownName)
                ? text
                : text.replace(stagingName, ownName)
                        .replace(stagingName.substring(stagingName.lastIndexOf('.') + 1), ownName);
    }

    /** The engine's messages name the options of pdload. */
    String reword(String text) {
        return renamed(text)
                .replaceAll("(?<=^|\\s)-d(?=[\\s,;.]|$)", "--replace")
                .replace("allowEmpty(true)", "--allow-empty")
                .replace("; create it first", "; --create makes it")
                .replace("with --input and ", "with ")
                .replace(", and give each with --input", ", and give the folder");
    }

    void tell(Notice notice) {
        if (notice.id() != Notice.Id.ROWS_READ) {
            print(err, "", reword(notice.text()));
        }
    }

    void complain(String causes) {
        causes.lines().forEach(cause -> print(err, "", "paraload: " + reword(cause)));
    }

    void print(PrintWriter stream, String indent, String text) {
        ProgressBar current = bar;
        for (String line : wrapped(indent, text)) {
            if (current == null) {
                stream.println(line);
            } else {
                current.printAbove(stream, line);
            }
        }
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
