package io.paraload.deploy;

import io.paraload.deploy.internal.manual.CommandHelp;
import io.paraload.deploy.internal.manual.ManPage;
import io.paraload.deploy.internal.manual.Reference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Run by the build. It writes each command's manual page and completion, and the reference, from the commands themselves. */
final class Manual {
    /** In the order of the reference. */
    static final List<String> COMMANDS = List.of(
            "paraload",
            "pdparaload",
            "pdload",
            "pdrorg",
            "pdcancel",
            "pddef",
            "pddefrev",
            "pdexp",
            "pdsql",
            "pdinit",
            "pdstart",
            "pdstop",
            "pdls",
            "pdworker",
            "pdmod",
            "pddbls",
            "pdhold",
            "pdrels",
            "pdopen",
            "pdclose",
            "pdcopy",
            "pdrstr",
            "pdlogswap",
            "pdgetcst");

    private Manual() {}

    /** The arguments are the directory to fill and the version. */
    public static void main(String[] arguments) throws IOException {
        Path root = Path.of(arguments[0]);
        Path pages = Files.createDirectories(root.resolve("share/man/man1"));
        Path completions = Files.createDirectories(root.resolve("share/bash-completion/completions"));
        for (String name : COMMANDS) {
            CommandLine parser = Main.named(name).parser();
            Files.writeString(pages.resolve(name + ".1"), ManPage.of(CommandHelp.of(parser), arguments[1]));
            Files.writeString(completions.resolve(name), AutoComplete.bash(name, parser));
        }
        Files.writeString(root.resolve("reference.md"), reference());
    }

    static String reference() {
        return Reference.of(COMMANDS.stream()
                .map(name -> CommandHelp.of(Main.named(name).parser()))
                .toList());
    }
}
