package io.paraload.deploy;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.ReturnCode;
import java.io.IOException;
import java.sql.SQLException;
import picocli.CommandLine;

@CommandLine.Command(
        name = "pdstart",
        description =
                "Starts the components of the local cluster that are down, sets up the dictionary and the topics, and recovers loads that a crash interrupted.",
        footer = {"", "Example:", "  PDDIR=/data/cluster pdstart"})
final class StartCommand extends Command {
    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException, InterruptedException {
        Cluster cluster = cluster();
        new ClusterDirectory(cluster.directory()).exclusively(() -> start(cluster));
        return ReturnCode.NORMAL;
    }

    private void start(Cluster cluster) throws Refusal, IOException, SQLException, InterruptedException {
        LocalCluster local = new LocalCluster(cluster);
        int count = local.start(err::println);
        // A rehearsal takes an RDAREA's lock, so it is held only where no load can be running yet, or none ever has.
        if (count > 0 ? count == local.processCount() : local.isUnusedAndServed()) {
            try {
                new ClassArchive(cluster).refresh();
            } catch (Refusal failure) {
                err.println("pdstart: commands will work, but start more slowly; " + failure.getMessage());
            }
        }
        if (local.processCount() == 0) {
            out.println(
                    "The dictionary and the topics are in place. Start a pdworker for each back end; pdls then checks every component.");
            return;
        }
        out.println("The cluster in " + cluster.directory() + (count == 0 ? " was already up." : " is up.")
                + " pdls shows it, and pdstop stops it.");
    }
}
