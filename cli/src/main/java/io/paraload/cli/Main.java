package io.paraload.cli;

import io.paraload.cli.definition.DefineCommand;
import io.paraload.cli.definition.ExportCommand;
import io.paraload.cli.definition.GenerateCommand;
import io.paraload.cli.internal.job.CopyCommand;
import io.paraload.cli.internal.job.LogSwapCommand;
import io.paraload.cli.internal.job.RestoreCommand;
import io.paraload.cli.internal.job.StatisticsCommand;
import io.paraload.cli.internal.load.ParaloadCommand;
import io.paraload.cli.load.LoadCommand;
import io.paraload.cli.load.ReorganizeCommand;
import io.paraload.cli.rdarea.RdareaListCommand;
import io.paraload.cli.rdarea.StateCommand;
import io.paraload.coordinator.ReturnCode;
import io.paraload.protocol.ClassPreloader;
import java.util.Arrays;

/** The entry point of the launchers, which pass the command's name first. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        String name = arguments.length == 0 ? "" : arguments[0];
        if (!name.equals("pdworker")) {
            Command.silenceLogs();
        }
        if (name.equals("paraload")
                ? !Arrays.asList(arguments).contains("--cluster")
                : name.endsWith("load") && namesDatabase(arguments)) {
            WarmUp.start();
        } else if (name.endsWith("load")) {
            ClassPreloader.start();
        }
        // Else picocli looks for Groovy, and prepares for types that no option has.
        System.setProperty("picocli.disable.closures", "true");
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        ClassCache cache = ClassCache.open();
        int status = named(name).execute(Arrays.copyOfRange(arguments, 1, arguments.length));
        if (cache != null && status != ReturnCode.ERROR.value()) {
            cache.learn();
        }
        System.exit(status);
    }

    static boolean namesDatabase(String[] arguments) {
        for (String argument : arguments) {
            if (argument.equals("--db") || argument.startsWith("--db=")) {
                return true;
            }
        }
        return false;
    }

    /** Only the class of that command is loaded. */
    public static Command named(String name) {
        return switch (name) {
            case "paraload" -> new ParaloadCommand();
            case "pdparaload" -> new LoadCommand.Parallel();
            case "pdload" -> new LoadCommand.Whole();
            case "pdrorg" -> new ReorganizeCommand();
            case "pddef" -> new DefineCommand();
            case "pdexp" -> new ExportCommand();
            case "pddefrev" -> new GenerateCommand();
            case "pdhold" -> new StateCommand.HoldCommand();
            case "pdrels" -> new StateCommand.ReleaseCommand();
            case "pdopen" -> new StateCommand.OpenCommand();
            case "pdclose" -> new StateCommand.CloseCommand();
            case "pddbls" -> new RdareaListCommand();
            case "pdcopy" -> new CopyCommand();
            case "pdrstr" -> new RestoreCommand();
            case "pdlogswap" -> new LogSwapCommand();
            case "pdgetcst" -> new StatisticsCommand();
            case "pdsql" -> new SqlCommand();
            case "pdls" -> new StatusCommand();
            case "pdcancel" -> new CancelCommand();
            case "pdworker" -> new WorkerCommand();
            default -> throw new IllegalArgumentException("there is no command '" + name + "'");
        };
    }
}
