package io.paraload.deploy.licenses;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.deploy.internal.download.DatabaseLibraries;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Writes the distribution's {@code licenses} directory. It fails the build on a licence that it has no text for, on a
 * library of PostgreSQL's that nobody has looked at, and where a licence asks for a copyright notice that is not there.
 */
public final class LicenseWriter {
    /** Their standard texts leave the holder blank. */
    private static final String NEED_A_HOLDER = "MIT|BSD-.*";

    private static final String PREFACE = """
            The work of others in this distribution

            Each entry names a jar in lib/ and its licences, by their SPDX identifiers. Where a project offers a choice,
            all are named. The licences' standard texts are in texts/, and each jar's own notices are in jars/. Nothing
            here has been modified, and each project's home page leads to its source.
            """;

    private final Path directory;
    private final List<Component> supplement;
    private final StringBuilder index = new StringBuilder(PREFACE);
    private final Set<String> licenses = new TreeSet<>();
    private final List<String> gaps = new ArrayList<>();

    LicenseWriter(Path directory, List<Component> supplement) {
        this.directory = directory;
        this.supplement = supplement;
    }

    /**
     * Takes Maven's table of the jars, the supplement, and the directory to write. The jars are on the class path. A
     * fourth argument names a directory for the small download, which gets its {@code lib} and its {@code licenses}.
     */
    public static void main(String[] arguments) throws IOException {
        Map<String, Path> jars = new HashMap<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            jars.put(new File(entry).getName(), Path.of(entry));
        }
        List<Component> components = Component.readAll(Path.of(arguments[0]));
        List<Component> supplement = Component.readAll(Path.of(arguments[1]));
        new LicenseWriter(Path.of(arguments[2]), supplement).write(components, jars);
        if (arguments.length > 3) {
            Path libraries = Path.of(arguments[3], "lib");
            DatabaseLibraries.copy(jars, libraries);
            List<Component> held = components.stream()
                    .filter(jar -> Files.exists(libraries.resolve(jar.name())))
                    .toList();
            new LicenseWriter(Path.of(arguments[3], "licenses"), supplement).write(held, jars);
        }
    }

    void write(List<Component> components, Map<String, Path> jars) throws IOException {
        removeEarlier();
        for (Component component : components.stream()
                .sorted(Comparator.comparing(Component::name, String.CASE_INSENSITIVE_ORDER))
                .toList()) {
            add(component, JarContents.of(Objects.requireNonNull(jars.get(component.name()), component.name())));
        }
        for (String license : licenses) {
            writeText(license);
        }
        if (!gaps.isEmpty()) {
            throw new IOException("the licences are incomplete:\n" + String.join("\n", gaps));
        }
        save("THIRD-PARTY.txt", index.toString().getBytes(UTF_8));
    }

    private void removeEarlier() throws IOException {
        try (Stream<Path> tree = Files.walk(Files.createDirectories(directory))) {
            for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }

    private void add(Component jar, JarContents contents) throws IOException {
        index.append('\n').append(jar.name()).append('\n');
        describe(jar);
        List<Component> more = supplementOf(jar.name());
        more.forEach(this::describe);
        if (jar.licenses().isEmpty() && more.isEmpty()) {
            gaps.add(jar.name() + " names no licence; add it to supplement.tsv");
        } else if (more.isEmpty()
                && contents.notices().isEmpty()
                && jar.licenses().stream().anyMatch(license -> license.matches(NEED_A_HOLDER))) {
            gaps.add(jar.name() + " holds no copyright notice; add it to supplement.tsv");
        }
        for (Map.Entry<String, byte[]> notice : contents.notices().entrySet()) {
            save(
                    "jars/" + jar.name().replaceFirst("\\.jar$", "/")
                            + notice.getKey().replace('/', '_'),
                    notice.getValue());
        }
        Set<Component> parts = new LinkedHashSet<>();
        for (String library : contents.libraries()) {
            if (supplementOf(library).isEmpty()) {
                gaps.add(jar.name() + " holds " + library + "; add it to supplement.tsv");
            }
            parts.addAll(supplementOf(library));
        }
        parts.forEach(this::describe);
    }

    private List<Component> supplementOf(String name) {
        return supplement.stream().filter(entry -> name.matches(entry.name())).toList();
    }

    private void describe(Component component) {
        licenses.addAll(component.licenses());
        index.append(("    " + String.join(", ", component.licenses()) + ": " + component.remark())
                        .replaceFirst(": $", ""))
                .append('\n');
    }

    /** The SPDX project's library carries the text of every licence on its list. */
    private void writeText(String license) throws IOException {
        try (InputStream listed =
                LicenseWriter.class.getResourceAsStream("/resources/stdlicenses/" + license + ".json")) {
            if (listed == null) {
                gaps.add("'" + license + "' is no SPDX identifier; add it to licenseMerges in deploy/pom.xml");
            } else {
                save(
                        "texts/" + license + ".txt",
                        String.valueOf(JSON.std.mapFrom(listed).get("licenseText"))
                                .getBytes(UTF_8));
            }
        }
    }

    private void save(String name, byte[] content) throws IOException {
        Path file = directory.resolve(name);
        Files.createDirectories(file.resolveSibling(".").normalize());
        Files.write(file, content);
    }
}
