package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.postgresql.util.PSQLException;

/**
 * Checks that the front end reaches the back ends, as every query needs. It does so through postgres_fdw, from its own
 * host and as its server's user, so a name or a path that is good on this host may not be good there.
 */
final class ForeignServerChecks {
    /** Longer than the 10 s in which postgres_fdw must connect. */
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private static final String CANNOT_CONNECT = "08001";
    private static final String UNDEFINED_OBJECT = "42704";

    private final Server frontEnd;
    private final Findings findings;

    ForeignServerChecks(Cluster cluster, Findings findings) {
        this.frontEnd = cluster.frontEnd();
        this.findings = findings;
    }

    /** Whether a server, and not our driver, has failed to connect. */
    static boolean isFailureToConnect(SQLException failure) {
        return CANNOT_CONNECT.equals(failure.getSQLState())
                && failure instanceof PSQLException reported
                && reported.getServerErrorMessage() != null;
    }

    /** The back ends are those that answer on this host. */
    void run(List<Server> backEnds) {
        try (Connection connection = frontEnd.connect(PATIENCE)) {
            connection.setAutoCommit(false);
            for (Server backEnd : backEnds) {
                check(connection, backEnd);
                connection.rollback();
            }
        } catch (SQLException failure) {
            findings.fault(
                    "cannot check the connections from the front end to the back ends: " + frontEnd.explain(failure));
        }
    }

    /** Only a foreign table makes postgres_fdw connect, and a back end may have none yet. */
    private void check(Connection connection, Server backEnd) {
        try {
            Sql.execute(
                    connection,
                    "create foreign table pg_temp.probe () server " + Sql.identifier(backEnd.name())
                            + " options (schema_name 'pg_catalog', table_name 'pg_am'); select from pg_temp.probe limit 1");
        } catch (SQLException failure) {
            findings.fault(frontEnd.name() + " cannot reach " + backEnd.name() + ", so queries of its tables fail: "
                    + Server.describe(failure) + "; " + remedy(failure, backEnd));
        }
    }

    private String remedy(SQLException failure, Server backEnd) {
        if (UNDEFINED_OBJECT.equals(failure.getSQLState())) {
            return "run pdstart";
        }
        String host = "the host of " + frontEnd.name();
        if (lacksCertificate(backEnd)) {
            return "put the CA certificate at that path on " + host
                    + ", where its server's user can read it; or give " + backEnd.name()
                    + " an sslRootCertificate that is valid on both hosts, and run pdstart";
        }
        return "the host, port, password and sslRootCertificate of " + backEnd.name()
                + " in cluster.json must also be valid on " + host
                + ", which its pg_hba.conf must admit; run pdstart after changing them";
    }

    /** postgres_fdw reports every failure to connect under one SQLSTATE, so we ask the front end whether it sees the file. */
    private boolean lacksCertificate(Server backEnd) {
        Path certificate = backEnd.sslRootCertificate();
        if (certificate == null) {
            return false;
        }
        try (Connection connection = frontEnd.connect(PATIENCE)) {
            return Sql.query(
                            connection,
                            "select pg_read_binary_file(?, 0, 1, true) is null",
                            row -> row.getBoolean(1),
                            certificate.toString())
                    .get(0);
        } catch (SQLException unknown) {
            return false; // The general advice names the certificate too.
        }
    }
}
