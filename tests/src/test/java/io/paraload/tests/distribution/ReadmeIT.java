package io.paraload.tests.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.DuckDb;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Run;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

/** Runs the README's commands as one script, in a home of their own. */
class ReadmeIT {
    private static final String SHOWN_URL = "postgresql://user@host/shop";
    private static final String SHOWN_VARIABLES = "PGHOST=host PGUSER=user PGDATABASE=shop";
    private static final String CORRECTION = "sed -i s/five/5/ bad.csv";

    @Test
    void itsCommandsWork() throws Exception {
        OwnDatabase database = new OwnDatabase();
        Path home = Files.createTempDirectory("paraload-readme");
        writeInputs(home);
        database.execute(
                "create table customers (id int primary key, name text); insert into customers values (1, 'Old')");

        Files.createSymbolicLink(home.resolve("deploy"), Distribution.CHECKOUT.resolve("deploy"));
        // The build is what runs this test, so it has been done, and cannot be done again beneath it.
        Path standIns = Files.createDirectory(home.resolve("stand-ins"));
        Files.createSymbolicLink(standIns.resolve("mvn"), Path.of("/usr/bin/true"));
        String script = Files.readAllLines(Path.of("../README.md")).stream()
                .filter(line -> line.startsWith("    "))
                .map(line -> line.replace("# returns 4", "&& exit 1 || [ $? = 4 ]; " + CORRECTION))
                .collect(joining("\n"));
        assertThat(script).contains(SHOWN_URL, SHOWN_VARIABLES, CORRECTION);
        String variables = "PGHOST=%s PGPORT=%d PGUSER=%s PGDATABASE=%3$s"
                .formatted(database.server.host(), database.server.port(), database.name);
        script = script.replace(SHOWN_URL, database.urlWithoutPassword(database.name))
                .replace(SHOWN_VARIABLES, variables);

        ProcessBuilder shell = new ProcessBuilder("sh", "-e", "-c", script).directory(home.toFile());
        shell.environment().keySet().removeIf(variable -> variable.startsWith("PD") || variable.startsWith("PG"));
        shell.environment()
                .putAll(Map.of(
                        "HOME",
                        home.toString(),
                        "XDG_CACHE_HOME",
                        Distribution.CACHE_HOME.toString(),
                        "PWD",
                        home.toString(),
                        "PATH",
                        standIns + ":" + System.getenv("PATH"),
                        "PGPASSWORD",
                        OwnDatabase.PASSWORD,
                        "PARALOAD_JAVA_OPTS",
                        "-Xmx256m"));
        try {
            new Run(shell).end().expect(0, "199997", "first, of many", "is stopped");
            assertThat(database.rows("sales")).containsExactly("(1,2.50)", "(2,10.25)");
            assertThat(database.rows("trips")).containsExactly("(1,2025-01-31)");
            assertThat(database.rows("events")).containsExactly("(1,open,,2025-01-30)", "(2,close,00501,2025-01-31)");
            assertThat(database.rows("customers")).containsExactly("(1,Ann)", "(2,Bo)");
            assertThat(database.query("select concat_ws(' ', item, batch, source) from stock order by item"))
                    .containsExactly("1 42 shops/north.csv", "2 42 shops/south.csv");
            assertThat(home.resolve("report.json")).content().startsWith("{").contains("rowsLoaded");
        } finally {
            new Run(shell.command(Distribution.TREE.resolve("bin/pdstop").toString())).end();
            Run.of("rm", "-rf", home.toString());
        }
    }

    private static void writeInputs(Path home) throws Exception {

        Map<String, String> texts = Map.of(
                "sales.csv", "id;amount\n1;2,50\n2;10,25\n",
                "july.csv", "id,amount\n4,1.50\n5,five\n",
                "customers.csv", "id,name\n1,Ann\n2,Bo\n",
                "exports/day=2025-01-30/a.jsonl", "{\"id\": 1, \"kind\": \"open\"}\n",
                "exports/day=2025-01-31/b.csv", "kind;id;zip\nclose;2;00501\n",
                "shops/north.csv", "item,count\n1,7\n",
                "shops/south.csv", "item,count\n2,9\n");
        for (Map.Entry<String, String> text : texts.entrySet()) {
            Files.createDirectories(home.resolve(text.getKey()).getParent());
            Files.writeString(home.resolve(text.getKey()), text.getValue());
        }
        try (OutputStream packed = new GZIPOutputStream(Files.newOutputStream(home.resolve("june.csv.gz")))) {
            packed.write("id,amount\n3,7.75\n".getBytes(UTF_8));
        }
        try (ZipOutputStream archive = new ZipOutputStream(Files.newOutputStream(home.resolve("archive.zip")))) {
            for (int id = 6; id <= 7; id++) {
                archive.putNextEntry(new ZipEntry(id + ".csv"));
                archive.write(("id,amount\n" + id + ",1.00\n").getBytes(UTF_8));
            }
        }
        DuckDb.write(home.resolve("trips.parquet"), "select 1 as id, date '2025-01-31' as day");
    }
}
