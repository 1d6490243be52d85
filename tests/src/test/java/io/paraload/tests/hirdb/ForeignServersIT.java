package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Installer;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import org.junit.jupiter.api.Test;

/** The front end's way to the back ends follows the cluster's description. */
class ForeignServersIT {
    @Test
    void pdlsFindsAWayThatOnlyTheFrontEndCannotTakeAndInstallingMendsIt() throws Exception {
        TestCluster cluster = TestCluster.shared();
        Cluster description = cluster.description();
        try {
            cluster.execute("FES1", """
                    alter server "BES2" options (add sslrootcert '/no/longer/described');
                    alter user mapping for current_user server "BES2" options (set password 'outdated')""");
            assertThat(cluster.run("pdls")
                            .expect(8, "FES1 cannot reach BES2", "password authentication failed", "run pdstart")
                            .output())
                    .doesNotContain("reach BES1", "outdated");
        } finally {
            Installer.install(description.servers(), description.encoding(), description.rdareas());
        }
        assertThat(cluster.query("FES1", "select srvoptions::text from pg_foreign_server"))
                .noneMatch(options -> options.contains("sslrootcert"));
        assertThat(new TestTable(cluster, "(K INT)" + Job.HASHED).rows()).isEmpty();
    }
}
