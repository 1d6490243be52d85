package io.paraload.deploy.internal.manual;

import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What a command's {@code --help} says, as plain text in pieces. */
public record CommandHelp(
        String name, String synopsis, String description, List<Argument> arguments, List<String> examples) {
    record Argument(String spelling, String meaning) {}

    public static CommandHelp of(CommandLine parser) {
        CommandSpec command = parser.setSeparator(" ").getCommandSpec();
        List<Argument> arguments = Stream.<ArgSpec>concat(
                        command.positionalParameters().stream(), command.options().stream())
                .filter(argument -> !argument.hidden())
                .filter(argument ->
                        !(argument instanceof OptionSpec option && (option.usageHelp() || option.versionHelp())))
                .map(argument -> new Argument(spelling(argument), String.join(" ", argument.description())))
                .toList();
        CommandLine.Help help =
                new CommandLine.Help(command, CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF));
        return new CommandHelp(
                command.name(),
                help.synopsis(0)
                        .replaceAll("\\s+", " ")
                        .replace(" [--help] [--version]", "")
                        .strip(),
                String.join(" ", command.usageMessage().description()),
                arguments,
                Stream.of(command.usageMessage().footer())
                        .dropWhile(String::isEmpty)
                        .toList());
    }

    private static String spelling(ArgSpec argument) {
        if (argument instanceof OptionSpec option) {
            return String.join(", ", option.names()) + (option.arity().max() > 0 ? " " + option.paramLabel() : "");
        }
        return argument.paramLabel();
    }

    /** The first sentence. */
    String summary() {
        return description.split("(?<=\\.) ", 2)[0];
    }
}
