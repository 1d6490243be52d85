package io.paraload.cli;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Checks the front end and the back ends for all that a load needs of them. */
final class ServerChecks {
    private static final int LISTED_RDAREAS = 16;
    private static final int OLDEST_VERSION = 15;
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private interface Check {
        /** Returns the detail of the server's row. */
        String run(Connection connection) throws SQLException;
    }

    private final Cluster cluster;
    private final Findings findings;
    private List<Rdarea> rdareas;
    private boolean hasDictionary;

    ServerChecks(Cluster cluster, Findings findings) {
        this.cluster = cluster;
        this.findings = findings;
        this.rdareas = cluster.rdareas();
    }

    void run() {
        check("front end", cluster.frontEnd(), this::checkFrontEnd);
        List<Server> reached = new ArrayList<>();
        for (BackEnd backEnd : cluster.backEnds()) {
            if (check("back end", backEnd.server(), connection -> checkBackEnd(backEnd, connection))) {
                reached.add(backEnd.server());
            }
        }
        if (hasDictionary) {
            new ForeignServerChecks(cluster, findings).run(reached);
        }
    }

    /** Returns whether the server is up. */
    private boolean check(String part, Server server, Check check) {
        String address = server.host() + ":" + server.port();
        try (Connection connection = server.connect(PATIENCE)) {
            String version = value(connection, "show server_version").split(" ", 2)[0];
            checkAny(server, connection);
            findings.up(part, server.name(), address, "PostgreSQL " + version + ", " + check.run(connection));
            return true;
        } catch (SQLException failure) {
            boolean listening = Ports.isListening(address);
            findings.down(part, server.name(), address, listening ? server.explain(failure) : "");
            if (String.valueOf(failure.getSQLState()).startsWith("28")) {
                findings.fault(server.name() + " refuses the login; check its user and password in cluster.json, and"
                        + " that its pg_hba.conf admits this host");
            }
            return false;
        }
    }

    private void checkAny(Server server, Connection connection) throws SQLException {
        String name = server.name();
        if (Integer.parseInt(value(connection, "show server_version_num")) / 10_000 < OLDEST_VERSION) {
            findings.fault(name + " is too old; upgrade it to PostgreSQL " + OLDEST_VERSION + " or later");
        }
        if (!value(connection, "show server_encoding").equals("UTF8")) {
            findings.fault("the database of " + name + " is not in UTF8; create one with ENCODING 'UTF8'");
        }
        if (value(connection, "show fsync").equals("off")) {
            findings.warn(name + " has fsync off, so its crash can undo part of a committed load; set it on");
        }
        // Not its value in this session, which we have turned on.
        if (holds(connection, "reset_val = 'off' from pg_settings where name = 'synchronous_commit'")) {
            findings.warn(name + " has synchronous_commit off, so its crash can undo what SQL clients have committed;"
                    + " set it on");
        }
        if (!Ports.isLoopback(server.host())
                && !String.valueOf(server.sslMode()).startsWith("verify")) {
            findings.warn("the connection to " + name + " is not verified; set its sslMode to verify-full");
        }
    }

    private String checkFrontEnd(Connection connection) throws SQLException {
        String name = cluster.frontEnd().name();
        if (!holds(connection, "exists (select from pg_available_extensions where name = 'postgres_fdw')")) {
            findings.fault(name + " lacks postgres_fdw; install PostgreSQL's contrib modules there");
        }
        if (!holds(connection, "current_setting('is_superuser')::boolean")) {
            findings.fault("the login of " + name + " is not a superuser, which pdstart and GRANT CONNECT need");
        }
        if (!holds(connection, "to_regclass('_paraload.dictionary') is not null")) {
            findings.fault(name + " has no dictionary yet; run pdstart");
            return "no dictionary";
        }
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            hasDictionary = true;
            rdareas = dictionary.rdareas();
            checkDescription(dictionary.rdareaStates().removedNames());
            for (LoadRecord load : dictionary.history().recent(0)) {
                if (load.state() != LoadRecord.State.RUNNING) {
                    findings.warn("load " + load.number() + " is "
                            + load.state().name().toLowerCase(Locale.ROOT) + "; it ends by itself once "
                            + String.join(", ", load.servers()) + " and a worker are up");
                }
            }
            return "reads " + cluster.encoding().label()
                    + (dictionary.users().areChecked() ? ", checks users" : ", has no users");
        } catch (SQLException failure) {
            findings.fault(Server.describe(failure));
            return "its dictionary cannot be opened";
        }
    }

    private void checkDescription(List<String> removed) {
        List<String> described = cluster.backEnds().stream().map(BackEnd::name).toList();
        rdareas.stream()
                .map(Rdarea::server)
                .filter(server -> !described.contains(server))
                .forEach(server ->
                        findings.fault("cluster.json on this host lacks the back end " + server + "; add it"));
        if (!Set.copyOf(rdareas)
                .containsAll(cluster.rdareas().stream()
                        .filter(rdarea -> !removed.contains(rdarea.name()))
                        .toList())) {
            findings.fault("cluster.json has RDAREAs that the dictionary lacks; run pdstart");
        }
    }

    private String checkBackEnd(BackEnd backEnd, Connection connection) throws SQLException {
        String name = backEnd.name();
        List<String> names = rdareas.stream()
                .filter(rdarea -> rdarea.server().equals(name))
                .map(Rdarea::name)
                .toList();
        int prepared = Integer.parseInt(value(connection, "show max_prepared_transactions"));
        if (prepared < names.size()) {
            findings.fault(name + " has max_prepared_transactions = " + prepared
                    + " and needs one for each RDAREA; set it to " + names.size() + " or more, and restart the server");
        }
        int needed = Math.min(names.size(), backEnd.worker().connections())
                + io.paraload.worker.store.BackEnd.SPARE_CONNECTIONS;
        if (Integer.parseInt(value(connection, "show max_connections")) <= needed) {
            findings.fault(name + " has too few connections for a worker; raise max_connections above " + needed
                    + ", or lower the worker's connections");
        }
        if (!holds(connection, "to_regclass('_paraload.fences') is not null")) {
            findings.fault(name + " is not set up yet; run pdstart");
        }
        return names.stream().limit(LISTED_RDAREAS).collect(joining(" "))
                + (names.size() > LISTED_RDAREAS ? " and " + (names.size() - LISTED_RDAREAS) + " more" : "")
                + (names.isEmpty() ? "no RDAREAs" : "");
    }

    private static boolean holds(Connection connection, String condition) throws SQLException {
        return Sql.query(connection, "select " + condition, row -> row.getBoolean(1))
                .get(0);
    }

    private static String value(Connection connection, String query) throws SQLException {
        return Sql.query(connection, query, row -> row.getString(1)).get(0);
    }
}
