package io.paraload.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A database that Paraload did not make, on one of the test clusters' servers, and a user of it who is no superuser. */
final class OwnDatabase {
    static final String PASSWORD = "p@ss:w/rd";
    private static final AtomicInteger NUMBERS = new AtomicInteger();

    final TestCluster cluster;
    final Server server;
    final String name = "own" + NUMBERS.incrementAndGet();

    /** The owner has the database's name. */
    OwnDatabase(TestCluster cluster, String serverName, String options) throws Exception {
        this(cluster, cluster.description().backEnd(serverName).server(), options);
    }

    OwnDatabase(PlainServer plain) throws Exception {
        this(plain.cluster, plain.server, "");
    }

    private OwnDatabase(TestCluster cluster, Server server, String options) throws Exception {
        this.cluster = cluster;
        this.server = server;
        try (Connection connection = server.connect()) {
            Sql.execute(connection, "create role " + name + " login password '" + PASSWORD + "'");
            Sql.execute(connection, "create database " + name + " owner " + name + " " + options);
        }
    }

    OwnDatabase(TestCluster cluster) throws Exception {
        this(cluster, "BES1", "");
    }

    String newUser() throws Exception {
        String user = "user" + NUMBERS.incrementAndGet();
        asSuperuser("create role " + user + " login password '" + PASSWORD + "'");
        return user;
    }

    String urlWithoutPassword(String user) {
        return "postgresql://" + user + "@" + server.host() + ":" + server.port() + "/" + name;
    }

    String url(String user) {
        return urlWithoutPassword(user).replace("@", ":" + URLEncoder.encode(PASSWORD, UTF_8) + "@");
    }

    Connection connect() throws SQLException {
        return connectAs(name);
    }

    Connection connectAs(String user) throws SQLException {
        return connect(user, PASSWORD);
    }

    private Connection connect(String user, String password) throws SQLException {
        Connection connection = new Server(name, server.host(), server.port(), name, user, password).connect();
        Sql.execute(connection, "set timezone = 'UTC'");
        return connection;
    }

    void asSuperuser(String sql) throws SQLException {
        try (Connection connection = connect(server.user(), server.password())) {
            Sql.execute(connection, sql);
        }
    }

    void execute(String sql) throws SQLException {
        try (Connection connection = connect()) {
            Sql.execute(connection, sql);
        }
    }

    /** Empties the database of tables and types, and then runs the statements. */
    void reset(String sql) throws SQLException {
        execute("drop schema public cascade; create schema public; grant usage on schema public to public; " + sql);
    }

    List<String> query(String sql) throws SQLException {
        try (Connection connection = connect()) {
            return TestCluster.query(connection, sql);
        }
    }

    /** Each as PostgreSQL spells it, by the first column. */
    List<String> rows(String table) throws SQLException {
        return query("select whole::text from (select whole, whole.* from " + table
                + " whole order by 2, whole::text) sorted");
    }

    ProcessBuilder command(String... arguments) {
        ProcessBuilder command = cluster.command("pdparaload", "--db", url(name));
        command.command().addAll(List.of(arguments));
        command.environment().keySet().removeIf(variable -> variable.startsWith("PG"));
        command.environment().put("PDDIR", "/nonexistent");
        return command;
    }

    Run.Ending run(String... arguments) throws Exception {
        return new Run(command(arguments)).end();
    }

    OwnLoad load(String table, byte[] file) throws IOException {
        return new OwnLoad(this, table, Files.write(cluster.file(name + ".csv"), file));
    }

    OwnLoad load(String table, String text) throws IOException {
        return load(table, text.getBytes(UTF_8));
    }
}
