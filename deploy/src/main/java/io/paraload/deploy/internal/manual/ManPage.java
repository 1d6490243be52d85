package io.paraload.deploy.internal.manual;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Writes a manual page in roff. */
public final class ManPage {
    private ManPage() {}

    public static String of(CommandHelp help, String version) {
        List<String> lines = new ArrayList<>(List.of(
                ".TH " + help.name().toUpperCase(Locale.ROOT) + " 1 \"\" \"Paraload " + version
                        + "\" \"Paraload Manual\"",
                ".nh",
                ".ad l",
                ".SH NAME",
                help.name() + " \\- " + escape(help.summary()),
                ".SH SYNOPSIS",
                text(help.synopsis()),
                ".SH DESCRIPTION",
                text(help.description()),
                ".SH OPTIONS"));
        for (CommandHelp.Argument argument : help.arguments()) {
            lines.addAll(List.of(".TP", "\\fB" + escape(argument.spelling()) + "\\fR", text(argument.meaning())));
        }
        lines.addAll(List.of(
                ".TP",
                "\\fB\\-\\-help\\fR, \\fB\\-\\-version\\fR",
                "Show the help, or the version.",
                ".SH EXAMPLES",
                ".nf"));
        help.examples().stream().filter(line -> !line.matches("Examples?:")).forEach(line -> lines.add(text(line)));
        lines.addAll(List.of(".fi", ".SH SEE ALSO", "The manual, in the directory docs of the distribution."));
        return String.join("\n", lines) + "\n";
    }

    /** So that a line which begins with a dot is no request. */
    private static String text(String line) {
        return "\\&" + escape(line);
    }

    /** A hyphen or a quote would else be set as one that cannot be pasted into a shell. */
    private static String escape(String text) {
        return text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq");
    }
}
