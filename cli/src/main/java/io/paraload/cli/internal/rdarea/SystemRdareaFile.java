package io.paraload.cli.internal.rdarea;

import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.cli.Refusal;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.SystemRdareas;
import io.paraload.dictionary.sql.RdareaStatement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Carries the system RDAREAs from pdinit, which starts no server, to the dictionary. */
public final class SystemRdareaFile {
    private static final String NAME = "system-rdareas.json";
    private static final int VERSION = 1;

    private SystemRdareaFile() {}

    public static void write(Path directory, List<RdareaStatement.CreateSystem> rdareas) throws IOException {
        List<Map<String, String>> items = rdareas.stream()
                .map(system -> Map.of(
                        "name",
                        system.rdarea().name(),
                        "type",
                        system.type(),
                        "server",
                        system.rdarea().server()))
                .toList();
        Files.write(
                directory.resolve(NAME),
                JSON.std.asBytes(Map.of("version", VERSION, "rdareas", items)),
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.SYNC);
    }

    /** Does nothing without the file, or once the dictionary has its list. */
    public static void install(Path directory, Dictionary dictionary) throws Refusal, IOException, SQLException {
        Path file = directory.resolve(NAME);
        SystemRdareas list = new SystemRdareas(dictionary.connection());
        if (!Files.exists(file) || list.areKnown()) {
            return;
        }
        Map<String, Object> root = JSON.std.mapFrom(Files.readAllBytes(file));
        if (!Objects.equals(root.get("version"), VERSION) || !(root.get("rdareas") instanceof List<?> items)) {
            throw new Refusal(file + " has version " + root.get("version") + ", and this release reads " + VERSION
                    + "; use the newer release");
        }
        Sql.execute(dictionary.connection(), "begin");
        list.begin();
        for (Object item : items) {
            if (item instanceof Map<?, ?> fields) {
                list.add(
                        new Rdarea(String.valueOf(fields.get("name")), String.valueOf(fields.get("server"))),
                        String.valueOf(fields.get("type")));
            }
        }
        Sql.execute(dictionary.connection(), "commit");
    }
}
