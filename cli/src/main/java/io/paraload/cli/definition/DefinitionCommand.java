package io.paraload.cli.definition;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.dictionary.ExportedObject;
import io.paraload.dictionary.table.Names;
import io.paraload.format.TextEncoding;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;

/** What pddef, pdexp and pddefrev share. */
abstract class DefinitionCommand extends Command {
    /** Whether a constraint's name follows it. */
    static boolean trailingNames() throws Refusal {
        String position = Names.upperCase(environment("PDCNSTRNTNAME", "LEADING"));
        if (!position.matches("LEADING|TRAILING")) {
            throw new Refusal("PDCNSTRNTNAME is LEADING or TRAILING, not " + position);
        }
        return position.equals("TRAILING");
    }

    /** Writes what pddef reads. */
    void generate(List<ExportedObject> objects, Path file, TextEncoding encoding) throws Refusal, IOException {
        boolean trailing = trailingNames();
        write(
                file,
                UserText.encode(
                        objects.stream().map(object -> object.script(trailing)).collect(joining()), encoding));
        out.println("Wrote the SQL of " + count(objects) + " to " + file + ".");
    }

    /** A file that cannot be written whole is not left behind, since half of a script would run. */
    static void write(Path file, byte[] bytes) throws IOException {
        OutputStream stream = Files.newOutputStream(file);
        try (stream) {
            stream.write(bytes);
        } catch (IOException failure) {
            if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
                Files.delete(file);
            }
            throw new IOException("cannot write " + file + ": " + failure.getMessage(), failure);
        }
    }

    static String count(List<?> objects) {
        return objects.size() + (objects.size() == 1 ? " definition" : " definitions");
    }
}
