package io.paraload.deploy;

import io.paraload.cli.Command;
import java.util.Arrays;

/** The entry point of the launchers that manage a local cluster, which pass the command's name first. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        Command.silenceLogs();
        String name = arguments.length == 0 ? "" : arguments[0];
        Command command =
                switch (name) {
                    case "pdinit" -> new InitCommand();
                    case "pdstart" -> new StartCommand();
                    case "pdstop" -> new StopCommand();
                    case "pdmod" -> new ModifyCommand();
                    default -> throw new IllegalArgumentException("there is no command '" + name + "'");
                };
        System.exit(command.execute(Arrays.copyOfRange(arguments, 1, arguments.length)));
    }
}
