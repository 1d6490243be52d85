package io.paraload.deploy;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Sql;
import io.paraload.worker.WorkerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;

/** Makes one more back end in a local cluster, like its first. */
record ServerMaker(Cluster cluster) {
    Cluster add(String name) throws Refusal, IOException, SQLException, InterruptedException {
        ClusterDirectory directory = new ClusterDirectory(cluster.directory());
        Path data = directory.serverData(name);
        if (!name.matches("[A-Z0-9_]{1,30}") || name.equals(cluster.frontEnd().name())) {
            throw new Refusal("--add-server takes 1 to 30 letters, digits or '_', and not the front end's name");
        }
        if (!Files.exists(directory.postgresql())) {
            throw new Refusal("pdinit did not make this cluster, so first describe " + name + " under backEnds in "
                    + Cluster.fileIn(directory.root()));
        }
        if (cluster.backEnds().size() >= InitCommand.MAX_SERVERS) {
            throw new Refusal("a local cluster has at most " + InitCommand.MAX_SERVERS + " back ends");
        }
        if (Files.exists(data)) {
            throw new Refusal(data + " is there, though cluster.json has no " + name + "; move it away first");
        }
        String walLevel = walLevel();
        WorkerSettings first = cluster.backEnds().get(0).worker();
        BackEnd backEnd = ClusterMaker.backEnd(
                name, directory, new Loopback(), walLevel, first.inputDirectories(), first.inputUrls());
        String settings = LocalServer.backEndSettings(walLevel);
        try {
            new LocalServer(directory, backEnd.server()).create(settings);
            return cluster.add(backEnd);
        } catch (Refusal | IOException failure) {
            if (Files.exists(data)) {
                ClusterMaker.empty(data);
                Files.delete(data);
            }
            Files.deleteIfExists(data.resolveSibling(name + ".verifier"));
            throw failure;
        }
    }

    private String walLevel() throws SQLException {
        try (Connection first =
                cluster.backEnds().get(0).server().connect(cluster.servers().silence())) {
            return Sql.query(first, "show wal_level", row -> row.getString(1)).get(0);
        }
    }
}
