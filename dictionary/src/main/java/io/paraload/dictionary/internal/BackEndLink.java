package io.paraload.dictionary.internal;

import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.UUID;

/**
 * Tells whether a connection leads to the database that the front end reads as that back end. Each host has its own
 * cluster.json, and one may name a copy; the front end's link is what all hosts share, and what queries see.
 */
public final class BackEndLink {
    /** Beyond the 10 s in which the front end gives up connecting. */
    private static final int PATIENCE_SECONDS = 15;

    /** The connection is not, or may not be, to that database. The message is for the operator. */
    public static final class Mismatch extends SQLException {
        private static final long serialVersionUID = 1;

        private final boolean proven;

        private Mismatch(String message, boolean proven) {
            super(message);
            this.proven = proven;
        }

        /** False if the front end could not reach its own, so that only the addresses are known to differ. */
        public boolean isProven() {
            return proven;
        }
    }

    private BackEndLink() {}

    /** The connection is to {@code server}, in autocommit mode. Neither database is changed. */
    public static void verify(Servers servers, Server server, Connection backEnd) throws SQLException {
        String mark = "paraload-link-" + UUID.randomUUID();
        String ours = "the database " + server.database() + " at " + server.host() + ":" + server.port();
        String advice = "; correct cluster.json, or if " + server.name() + " has moved there, run pdstart";
        Sql.execute(backEnd, "begin; set local application_name = " + Sql.literal(mark));
        try (Connection frontEnd = servers.frontEnd().connect(servers.silence())) {
            boolean sameAddress = hasAddressOf(frontEnd, server);
            boolean seen;
            try {
                seen = sees(frontEnd, server, mark);
            } catch (SQLException unreachable) {
                if (sameAddress) {
                    return;
                }
                throw new Mismatch(
                        "the front end cannot reach " + server.name() + ", and does not know it as " + ours + advice,
                        false);
            }
            if (!seen) {
                // Our session is also not seen if it has ended meanwhile, which proves nothing.
                Sql.execute(backEnd, "select");
                throw new Mismatch(
                        ours + " is not the one that the front end reads as " + server.name() + advice, true);
            }
        } finally {
            Sql.execute(backEnd, "rollback");
        }
    }

    private static boolean hasAddressOf(Connection frontEnd, Server server) throws SQLException {
        String[] options = {"host=" + server.host(), "port=" + server.port(), "dbname=" + server.database()};
        return !Sql.query(
                        frontEnd,
                        "select from pg_foreign_server where srvname = ? and srvoptions @> ?::text[]",
                        row -> true,
                        server.name(),
                        options)
                .isEmpty();
    }

    /** No copy has our session. The foreign tables go with the transaction, which is never committed. */
    private static boolean sees(Connection frontEnd, Server server, String mark) throws SQLException {
        Sql.execute(frontEnd, """
                begin; set local statement_timeout = '%2$ds';
                create foreign table pg_temp.sessions (datname name, application_name text) server %1$s
                    options (schema_name 'pg_catalog', table_name 'pg_stat_activity');
                create foreign table pg_temp.linked (catalog_name name) server %1$s
                    options (schema_name 'information_schema', table_name 'information_schema_catalog_name')""".formatted(Sql.identifier(server.name()), PATIENCE_SECONDS));
        boolean seen = !Sql.query(
                        frontEnd,
                        "select from pg_temp.sessions where application_name = ? and datname = (table pg_temp.linked)",
                        row -> true,
                        mark)
                .isEmpty();
        Sql.execute(frontEnd, "rollback");
        return seen;
    }
}
