package io.paraload.cli.load;

import io.paraload.api.Loader;
import io.paraload.cli.internal.DialectOptions;
import io.paraload.cli.internal.FileOrUrl;
import io.paraload.cli.internal.Secrets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code --input}. */
final class CsvArguments {
    @Option(
            names = "--input",
            arity = "1..*",
            paramLabel = "FILE",
            converter = FileOrUrl.class,
            description =
                    "CSV or other text files, optionally compressed, or folders, globs and zip or tar archives of them, instead of a control file. Each may be an http(s):// or s3:// URL; - is standard input.")
    private List<Path> files = new ArrayList<>();

    @Mixin
    private DialectOptions dialect = new DialectOptions();

    List<Path> files() {
        return files;
    }

    /** In {@code --input a.csv sales}, the last word is the table. */
    Optional<String> giveUpLastWord() {
        return files.size() < 2
                ? Optional.empty()
                : Optional.of(files.remove(files.size() - 1).toString());
    }

    void applyTo(Loader.Builder load, List<String> mistakes) {
        if (files.isEmpty()) {
            dialect.refuseAll(mistakes);
            return;
        }
        files.stream()
                .filter(file -> file.toString().startsWith("--") && Files.notExists(file))
                .forEach(option ->
                        mistakes.add("there is no option '" + Secrets.hiddenIn(option.toString()) + "'; see --help"));
        load.settings().files = List.copyOf(files); // The builder would take - for a file's name.
        dialect.applyTo(load, mistakes);
    }
}
