package io.paraload.deploy;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.SQLException;

/**
 * The classes that a load needs, parsed and verified ahead of time, which halves a command's start-up. The JVM learns
 * which they are from a rehearsal: a real load of a few rows into a table that is then removed.
 */
final class ClassArchive {
    private static final String OWNER = "PARALOAD_REHEARSAL";
    private static final String TABLE = OWNER + ".T";

    private final Cluster cluster;
    private final ClusterDirectory directory;
    private final Path cache;

    ClassArchive(Cluster cluster) throws IOException {
        this.cluster = cluster;
        this.directory = new ClusterDirectory(cluster.directory());
        this.cache = directory.cache();
    }

    /** The JVM passes over an archive that another JDK or other jars made, so a stale one only costs time. */
    void refresh() throws Refusal, IOException, SQLException, InterruptedException {
        Path archive = cache.resolve("classes.jsa");
        Path origin = cache.resolve("classes.origin");
        String current = Installation.java() + " " + Runtime.version() + " " + Installation.jar() + " "
                + Files.getLastModifiedTime(Installation.jar()) + "\n";
        if (Files.exists(archive)
                && Files.exists(origin)
                && Files.readString(origin).equals(current)) {
            return;
        }
        Files.deleteIfExists(archive);
        Rdarea place = firstUsable();
        try {
            rehearse(place);
        } finally {
            removeTraces(place);
        }
        // Moved, so that no command maps a file that is half written.
        Files.move(cache.resolve("classes.new"), archive, StandardCopyOption.ATOMIC_MOVE);
        Files.writeString(origin, current);
    }

    private Rdarea firstUsable() throws Refusal, SQLException {
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            return dictionary.rdareaStates().all().stream()
                    .filter(state -> state.isOpen() && state.hold() == RdareaStates.Hold.NONE)
                    .map(RdareaStates.State::rdarea)
                    .filter(rdarea ->
                            rdarea.server().equals(cluster.rdareas().get(0).server()))
                    .findFirst()
                    .orElseThrow(() -> new Refusal("the first back end has no open RDAREA for a warm-up load"));
        }
    }

    private void rehearse(Rdarea place) throws Refusal, IOException, InterruptedException {
        String rdarea = Sql.identifier(place.name());
        define("DROP TABLE " + TABLE + "; CREATE SCHEMA AUTHORIZATION " + OWNER + "; CREATE TABLE " + TABLE
                + " (K DATE NOT NULL, N DECIMAL(9,2), V VARCHAR(9))" + " PARTITIONED BY K IN ((" + rdarea
                + ") '2000-01-01', (" + rdarea + "));");
        Files.writeString(cache.resolve("rows"), "1999-01-01,1.5,a\n2001-01-01,2,\"b\"\n");
        Files.writeString(cache.resolve("control"), "source rows\nextdat\n");
        run(Installation.command(
                directory,
                "-XX:ArchiveClassesAtExit=classes.new",
                "pdparaload",
                "-d",
                "--report=report.json",
                TABLE,
                "control"));
        if (Files.notExists(cache.resolve("classes.new"))) {
            throw new Refusal("this JVM does not create a class archive");
        }
    }

    private void removeTraces(Rdarea place) throws Refusal, IOException, SQLException, InterruptedException {
        define("DROP TABLE " + TABLE + ";");
        try (Connection frontEnd = cluster.frontEnd().connect()) {
            String forget = "delete from _paraload.loads where owner = ? and ended_at is not null returning id";
            Server backEnd = cluster.backEnd(place.server()).server();
            for (String loadId : Sql.query(frontEnd, forget, row -> row.getString(1), OWNER)) {
                try (Connection connection = backEnd.connect()) {
                    Sql.execute(connection, "delete from _paraload.receipts where load_id = " + Sql.literal(loadId));
                }
            }
            Sql.execute(
                    frontEnd,
                    "drop schema if exists " + OWNER + "; delete from _paraload.schemas where name = '" + OWNER + "'");
        }
    }

    private void define(String statements) throws Refusal, IOException, InterruptedException {
        Path script = Files.writeString(
                cache.resolve("definition"), statements, cluster.encoding().charset());
        run(Installation.command(directory, "", "pddef").redirectInput(script.toFile()));
    }

    private void run(ProcessBuilder command) throws Refusal, IOException, InterruptedException {
        command.environment().remove("PDUSER");
        Programs.run("run a warm-up load", command.directory(cache.toFile()));
    }
}
