package io.paraload.dictionary;

import static io.paraload.dictionary.Sql.identifier;
import static io.paraload.dictionary.Sql.literal;
import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.internal.ddl.SourceUpgrade;
import io.paraload.format.TextEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Brings a cluster's databases in line with its description. Running it again changes nothing. */
public final class Installer {
    private static final int SPELLED_SOURCES_VERSION = 4;

    private Installer() {}

    public static void install(Servers servers, TextEncoding encoding, List<Rdarea> rdareas) throws SQLException {
        try (Connection frontEnd = servers.frontEnd().connect(servers.silence())) {
            frontEnd.setAutoCommit(false);
            Sql.exists(frontEnd, "select pg_advisory_xact_lock(?, 0)", Locks.INSTALLATION);
            if (!Sql.exists(frontEnd, "select from pg_namespace where nspname = '_paraload'")) {
                Sql.execute(frontEnd, script("dictionary-1.sql"));
                Sql.update(frontEnd, "insert into _paraload.dictionary values (1, ?)", encoding.name());
            }
            Dictionary.Header stored = Dictionary.Header.read(frontEnd);
            if (stored.encoding() != encoding) {
                throw new SQLException("the cluster was made with the encoding "
                        + stored.encoding().label() + ", which cannot change");
            }
            for (Server server : servers.backEnds()) {
                try (Connection backEnd = server.connect(servers.silence())) {
                    Sql.execute(backEnd, List.of(script("back-end-1.sql"), script("back-end-2.sql")));
                }
                link(frontEnd, server);
            }
            for (int version = stored.version() + 1; version <= Dictionary.VERSION; version++) {
                Sql.execute(frontEnd, script("dictionary-" + version + ".sql"));
                if (version == SPELLED_SOURCES_VERSION) {
                    SourceUpgrade.run(frontEnd, encoding);
                }
            }
            addRdareas(frontEnd, rdareas);
            frontEnd.commit();
        }
    }

    private static void link(Connection frontEnd, Server server) throws SQLException {
        String name = identifier(server.name());
        Map<String, String> options = new LinkedHashMap<>();
        options.put("host", server.host());
        options.put("port", Integer.toString(server.port()));
        options.put("dbname", server.database());
        Optional.ofNullable(server.sslMode()).ifPresent(mode -> options.put("sslmode", mode));
        Optional.ofNullable(server.sslRootCertificate()).ifPresent(file -> options.put("sslrootcert", file.toString()));
        Sql.execute(
                frontEnd,
                "create server if not exists " + name
                        + " foreign data wrapper postgres_fdw options (fetch_size '10000', connect_timeout '10')");
        List<String> present = Sql.query(
                frontEnd,
                "select option_name from pg_foreign_server, pg_options_to_table(srvoptions) where srvname = ?",
                row -> row.getString(1),
                server.name());
        String changes = options.entrySet().stream()
                .map(option -> (present.contains(option.getKey()) ? "set " : "add ") + option.getKey() + " "
                        + literal(option.getValue()))
                .collect(joining(", "));
        if (server.sslRootCertificate() == null && present.contains("sslrootcert")) {
            changes += ", drop sslrootcert";
        }
        Sql.execute(frontEnd, "alter server " + name + " options (" + changes + ")");
        keepStatementsOutOfTheLog(frontEnd);
        // Through the public one, a user reaches just the tables that were granted, and cannot read the password.
        for (String user : List.of("current_user", "public")) {
            Sql.execute(
                    frontEnd,
                    List.of(
                            "drop user mapping if exists for " + user + " server " + name,
                            "create user mapping for " + user + " server " + name + " options (user "
                                    + literal(server.user()) + ", password " + literal(server.password()) + ")"));
        }
    }

    /** For the rest of the transaction, since a password can only be part of a statement, never a parameter. */
    static void keepStatementsOutOfTheLog(Connection connection) throws SQLException {
        Sql.execute(
                connection,
                List.of(
                        "set local log_statement = none",
                        "set local log_min_duration_statement = -1",
                        "set local log_min_error_statement = panic"));
    }

    private static void addRdareas(Connection frontEnd, List<Rdarea> rdareas) throws SQLException {
        String[] names = rdareas.stream().map(Rdarea::name).toArray(String[]::new);
        String[] servers = rdareas.stream().map(Rdarea::server).toArray(String[]::new);
        Sql.update(frontEnd, """
                insert into _paraload.rdareas (name, server)
                select name, server from unnest(?, ?) with ordinality as described (name, server, place)
                where name not in (select name from _paraload.rdareas union all select name from _paraload.removed_rdareas) order by place""", names, servers);
        List<String> moved = Sql.query(frontEnd, """
                select name || ' lies on ' || r.server from _paraload.rdareas r
                join unnest(?, ?) as described (name, server) using (name)
                where r.server <> described.server and name not in (select name from _paraload.removed_rdareas)""", row -> row.getString(1), names, servers);
        if (!moved.isEmpty()) {
            throw new SQLException(
                    "the RDAREA " + moved.get(0) + ", and editing the cluster description cannot move it");
        }
    }

    private static String script(String name) {
        try (InputStream in = Objects.requireNonNull(Installer.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
