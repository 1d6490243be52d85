package io.paraload.deploy.internal.manual;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** Writes docs/reference.md. */
public final class Reference {
    private Reference() {}

    public static String of(List<CommandHelp> commands) {
        StringBuilder page = new StringBuilder("""
                # Command reference

                Each command also takes `--help`, which says the same as this page and its manual page, and `--version`.
                The build generates all three from the commands' source.

                | Command | Does |
                | --- | --- |
                """);
        commands.forEach(
                help -> page.append("| [`%1$s`](#%1$s) | %2$s |\n".formatted(help.name(), escape(help.summary()))));

        for (CommandHelp help : commands) {
            page.append(
                    "\n## %s\n\n    %s\n\n%s\n".formatted(help.name(), help.synopsis(), escape(help.description())));
            appendArguments(
                    page,
                    help,
                    commands.stream()
                            .filter(each -> each.name().equals("pdparaload"))
                            .findFirst()
                            .orElse(help));
            help.examples().stream()
                    .filter(line -> !line.isEmpty())
                    .forEach(line ->
                            page.append(line.startsWith(" ") ? "  " + line + "\n" : "\n" + escape(line) + "\n\n"));
        }
        return page.toString().replaceAll("\n{3,}", "\n\n");
    }

    /** pdload has nearly all of pdparaload's, which are many. */
    private static void appendArguments(StringBuilder page, CommandHelp help, CommandHelp first) {
        List<CommandHelp.Argument> arguments = help.arguments();
        if (help.name().equals("pdload")) {
            page.append("\nIt takes the arguments of `%s`, except %s. It also takes:\n"
                    .formatted(
                            first.name(),
                            first.arguments().stream()
                                    .filter(argument -> !help.arguments().contains(argument))
                                    .map(argument -> "`" + argument.spelling() + "`")
                                    .collect(joining(", "))));
            arguments = arguments.stream()
                    .filter(argument -> !first.arguments().contains(argument))
                    .toList();
        }
        if (!arguments.isEmpty()) {
            page.append("\n| Argument | Meaning |\n| --- | --- |\n");
        }
        arguments.forEach(argument -> page.append(
                "| `%s` | %s |\n".formatted(argument.spelling().replace("|", "\\|"), escape(argument.meaning()))));
    }

    private static String escape(String text) {
        return text.replaceAll("[\\\\|*<]", "\\\\$0");
    }
}
