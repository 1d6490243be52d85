package io.paraload.dictionary;

import static io.paraload.dictionary.Sql.identifier;
import static io.paraload.dictionary.Sql.literal;

import io.paraload.format.TextEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;

/** Brings a cluster's databases in line with its description. Running it again changes nothing. */
public final class Installer {
    private Installer() {}

    public static void install(Servers servers, TextEncoding encoding, List<Rdarea> rdareas) throws SQLException {
        try (Connection frontEnd = servers.frontEnd().connect()) {
            frontEnd.setAutoCommit(false);
            Sql.exists(frontEnd, "select pg_advisory_xact_lock(?, 0)", Locks.INSTALLATION);
            if (!Sql.exists(frontEnd, "select from pg_namespace where nspname = '_paraload'")) {
                Sql.execute(frontEnd, script("dictionary-1.sql"));
                Sql.update(
                        frontEnd,
                        "insert into _paraload.dictionary values (?, ?)",
                        Dictionary.VERSION,
                        encoding.name());
            }
            TextEncoding stored = Dictionary.checkedEncoding(frontEnd);
            if (stored != encoding) {
                throw new SQLException(
                        "the cluster was made with the encoding " + stored.label() + ", which cannot change");
            }
            for (Server server : servers.backEnds()) {
                try (Connection backEnd = server.connect()) {
                    Sql.execute(backEnd, script("back-end-1.sql"));
                }
                link(frontEnd, server);
            }
            addRdareas(frontEnd, rdareas);
            frontEnd.commit();
        }
    }

    private static void link(Connection frontEnd, Server server) throws SQLException {
        String name = identifier(server.name());
        // The password must be part of a statement, so keep the server from logging any.
        Sql.execute(
                frontEnd,
                List.of(
                        "set local log_statement = none",
                        "set local log_min_duration_statement = -1",
                        "set local log_min_error_statement = panic",
                        "create server if not exists " + name + " foreign data wrapper postgres_fdw"
                                + " options (host '', port '1', dbname '', fetch_size '10000', connect_timeout '10')",
                        "alter server " + name + " options (set host " + literal(server.host()) + ", set port '"
                                + server.port() + "', set dbname " + literal(server.database()) + ")",
                        "drop user mapping if exists for current_user server " + name,
                        "create user mapping for current_user server " + name + " options (user "
                                + literal(server.user()) + ", password " + literal(server.password()) + ")"));
    }

    private static void addRdareas(Connection frontEnd, List<Rdarea> rdareas) throws SQLException {
        String[] names = rdareas.stream().map(Rdarea::name).toArray(String[]::new);
        String[] servers = rdareas.stream().map(Rdarea::server).toArray(String[]::new);
        Sql.update(frontEnd, """
                insert into _paraload.rdareas (name, server)
                select name, server from unnest(?, ?) with ordinality as described (name, server, place)
                where name not in (select name from _paraload.rdareas) order by place""", names, servers);
        List<String> moved = Sql.query(frontEnd, """
                select name || ' lies on ' || r.server from _paraload.rdareas r
                join unnest(?, ?) as described (name, server) using (name)
                where r.server <> described.server""", row -> row.getString(1), names, servers);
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
