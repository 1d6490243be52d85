package io.paraload.dictionary.catalog;

import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.Server;
import io.paraload.dictionary.internal.ConnectFailure;
import io.paraload.dictionary.internal.PasswordPlugin;
import io.paraload.format.internal.Internal;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.QueryExecutor;
import org.postgresql.ds.PGSimpleDataSource;
import org.postgresql.jdbcurlresolver.PgPassParser;
import org.postgresql.jdbcurlresolver.PgServiceConfParser;

/** A user's own database, found as libpq would find it. Mistakes in its parameters are {@link IllegalArgumentException}s. */
public final class Database {
    private static final int DEFAULT_PORT = 5432;
    private static final String CONNECT_TIMEOUT_SECONDS = "10";
    private static final List<String> SOCKET_DIRECTORIES = List.of("/var/run/postgresql", "/tmp");
    private static final String PASSWORD_FILE_PROPERTY = "org.postgresql.pgpassfile";
    private static final Pattern ZONE_OPTION = Pattern.compile("(?i).*(?:-c\\s*|--)timezone=(\\S+).*");

    /** Those that the driver takes as they are. */
    private static final Map<String, PGProperty> PASSED_ON = Map.of(
            "sslmode",
            PGProperty.SSL_MODE,
            "sslcert",
            PGProperty.SSL_CERT,
            "sslkey",
            PGProperty.SSL_KEY,
            "sslpassword",
            PGProperty.SSL_PASSWORD,
            "sslrootcert",
            PGProperty.SSL_ROOT_CERT,
            "sslnegotiation",
            PGProperty.SSL_NEGOTIATION,
            "gssencmode",
            PGProperty.GSS_ENC_MODE,
            "channel_binding",
            PGProperty.CHANNEL_BINDING,
            "require_auth",
            PGProperty.REQUIRE_AUTH,
            "options",
            PGProperty.OPTIONS);

    private static final Set<String> READ_HERE = Set.of(
            "host",
            "hostaddr",
            "port",
            "dbname",
            "user",
            "password",
            "passfile",
            "service",
            "connect_timeout",
            "application_name",
            "fallback_application_name",
            "target_session_attrs",
            "client_encoding",
            "keepalives");

    private static final Map<String, String> ODD_VARIABLES = Map.of(
            "dbname",
            "PGDATABASE",
            "application_name",
            "PGAPPNAME",
            "passfile",
            "PGPASSFILE",
            "connect_timeout",
            "PGCONNECT_TIMEOUT");

    private final Map<String, String> parameters;
    private final List<String> hosts;
    private final int[] ports;
    private final String timeZone;
    private final AtomicBoolean poolerChecked = new AtomicBoolean();
    private final @Nullable BorrowedSessions borrowed;

    private Database(Map<String, String> parameters, String timeZone) {
        this(parameters, timeZone, null);
    }

    private Database(Map<String, String> parameters, String timeZone, @Nullable BorrowedSessions borrowed) {
        this.borrowed = borrowed;
        this.parameters = parameters;
        this.timeZone = timeZone;
        for (String name : parameters.keySet()) {
            if (!PASSED_ON.containsKey(name) && !READ_HERE.contains(name)) {
                throw new IllegalArgumentException("the connection parameter " + name + " is not supported");
            }
        }
        if (parameters.containsKey("hostaddr") && parameters.containsKey("host")) {
            throw new IllegalArgumentException("hostaddr together with host is not supported; give one of them");
        }
        if (!get("target_session_attrs", "any").matches("any|read-write|primary")) {
            throw new IllegalArgumentException(
                    "target_session_attrs takes any, read-write or primary, since a load writes");
        }
        String[] named = get("host", get("hostaddr", "")).split(",", -1);
        String[] numbers = get("port", "").split(",", -1);
        if (!Stream.of(numbers)
                        .allMatch(port -> port.isEmpty()
                                || (port.matches("[1-9]\\d{0,4}") && Integer.parseInt(port) <= Character.MAX_VALUE))
                || (numbers.length > 1 && numbers.length != named.length)
                || !get("connect_timeout", "0").matches("\\d{1,6}")) {
            throw new IllegalArgumentException(
                    "port takes a number up to 65535, or one for each host, and connect_timeout takes seconds");
        }
        this.ports = IntStream.range(0, named.length)
                .mapToObj(i -> numbers[Math.min(i, numbers.length - 1)])
                .mapToInt(port -> port.isEmpty() ? DEFAULT_PORT : Integer.parseInt(port))
                .toArray();
        this.hosts = IntStream.range(0, named.length)
                .mapToObj(i -> named[i].isEmpty() ? defaultHost(ports[i]) : named[i])
                .toList();
        if (!hosts.stream().allMatch(host -> host.startsWith("/") ? hosts.size() == 1 : host.matches("[\\w.:%-]+"))) {
            throw new IllegalArgumentException("host takes names or addresses, or one directory that holds a socket");
        }
    }

    /** What the text leaves out comes from its service, then from the environment, and the password at last from a file. */
    public static Database of(String text, Map<String, String> environment, Consumer<String> notices) {
        Map<String, String> parameters = ConnectionString.parse(text);
        String service = parameters.getOrDefault("service", environment.getOrDefault("PGSERVICE", ""));
        if (!service.isEmpty()) {
            Properties found = PgServiceConfParser.getServiceProperties(service);
            if (found == null) {
                throw new IllegalArgumentException("the service " + service
                        + " is not in pg_service.conf, or has a parameter that is not supported");
            }
            found.stringPropertyNames()
                    .forEach(name -> parameters.putIfAbsent(
                            name.replaceFirst("^PG", "").toLowerCase(Locale.ROOT), found.getProperty(name)));
        }
        for (String name :
                Stream.concat(PASSED_ON.keySet().stream(), READ_HERE.stream()).toList()) {
            String value = environment.getOrDefault(
                    ODD_VARIABLES.getOrDefault(
                            name, "PG" + name.replace("_", "").toUpperCase(Locale.ROOT)),
                    "");
            if (!value.isEmpty()) {
                parameters.putIfAbsent(name, value);
            }
        }
        Matcher zone = ZONE_OPTION.matcher(parameters.getOrDefault("options", ""));
        Database database =
                new Database(parameters, environment.getOrDefault("PGTZ", zone.matches() ? zone.group(1) : ""));
        database.lookUpPassword(environment.getOrDefault("HOME", System.getProperty("user.home")), notices);
        parameters.putIfAbsent("password", ""); // Else the driver would look in a password file of its own choice.
        return database;
    }

    /** As the other, but it leaves the driver's choice of a password file, which the whole JVM shares, as it was. */
    @Internal
    public static synchronized Database inApplication(
            String text, Map<String, String> environment, Consumer<String> notices) {
        String before = System.getProperty(PASSWORD_FILE_PROPERTY);
        try {
            return of(text, environment, notices);
        } finally {
            if (before == null) {
                System.clearProperty(PASSWORD_FILE_PROPERTY);
            } else {
                System.setProperty(PASSWORD_FILE_PROPERTY, before);
            }
        }
    }

    /** The one that an application's data source leads to. It connects once, to learn the names. */
    @Internal
    public static Database behind(DataSource source) throws SQLException {
        try (Connection connection = source.getConnection()) {
            BorrowedSessions.requireOurDriver(connection);
            QueryExecutor session = connection.unwrap(BaseConnection.class).getQueryExecutor();
            Map<String, String> names = Map.of(
                    "host", session.getHostSpec().getHost().replaceAll("[^\\w.:%-]", ""),
                    "port", Integer.toString(session.getHostSpec().getPort()),
                    "dbname", session.getDatabase(),
                    "user", session.getUser());
            return new Database(names, "", new BorrowedSessions(source));
        }
    }

    /** One of a cluster's, with the cluster's login. */
    @Internal
    public static Database of(Server server) {
        Map<String, String> options = new HashMap<>(Map.of(
                "host", server.host().replaceAll("[\\[\\]]", ""),
                "port", Integer.toString(server.port()),
                "dbname", server.database(),
                "user", server.user(),
                "password", server.password()));
        Optional.ofNullable(server.sslMode()).ifPresent(mode -> options.put("sslmode", mode));
        Optional.ofNullable(server.sslRootCertificate()).ifPresent(file -> options.put("sslrootcert", file.toString()));
        return ofOptions(options);
    }

    /** Where a foreign server's options point. Those that concern only postgres_fdw have been left out. */
    static Database ofOptions(Map<String, String> options) {
        return new Database(options, "");
    }

    private static String defaultHost(int port) {
        return SOCKET_DIRECTORIES.stream()
                .filter(directory -> Files.exists(socket(directory, port)))
                .findFirst()
                .orElse("localhost");
    }

    private static Path socket(String directory, int port) {
        return Path.of(directory, ".s.PGSQL." + port);
    }

    /** The driver looks in the file too, so it is told which one, or that there is none. */
    private void lookUpPassword(String home, Consumer<String> notices) {
        Path file = Path.of(get("passfile", home + "/.pgpass"));
        System.setProperty(PASSWORD_FILE_PROPERTY, "/dev/null");
        if (parameters.containsKey("password") || !Files.isRegularFile(file)) {
            return;
        }
        try {
            if (!Files.getPosixFilePermissions(file).stream()
                    .map(PosixFilePermission::name)
                    .allMatch(right -> right.startsWith("OWNER"))) {
                notices.accept("The password file " + file
                        + " is not used, since other users have access to it; fix that with chmod 600.");
                return;
            }
        } catch (IOException unreadable) {
            return; // The server will ask for the password.
        }
        System.setProperty(PASSWORD_FILE_PROPERTY, file.toString());
        for (int i = 0; i < hosts.size(); i++) {
            String host = SOCKET_DIRECTORIES.contains(hosts.get(i)) ? "localhost" : hosts.get(i);
            String password = PgPassParser.getPassword(host, Integer.toString(ports[i]), name(), user());
            if (password != null) {
                parameters.putIfAbsent("password", password);
            }
        }
    }

    private String get(String name, String ifAbsent) {
        return parameters.getOrDefault(name, ifAbsent);
    }

    public String user() {
        return get("user", System.getProperty("user.name"));
    }

    public String name() {
        return get("dbname", user());
    }

    /** Whether its sessions come from an application's data source, which may be a small pool. */
    @Internal
    public boolean isBorrowed() {
        return borrowed != null;
    }

    /** The one that the environment asks for, or "". */
    public String timeZone() {
        return timeZone;
    }

    public Database withPassword(String password) {
        Map<String, String> more = new HashMap<>(parameters);
        more.put("password", password);
        return new Database(more, timeZone, borrowed);
    }

    public PGSimpleDataSource dataSource() {
        PGSimpleDataSource source = new SessionSource(poolerChecked, borrowed);
        PASSED_ON.forEach((name, property) -> source.setProperty(property, parameters.get(name)));
        source.setServerNames(hosts.stream()
                .map(host -> host.contains(":") ? "[" + host + "]" : host)
                .toArray(String[]::new));
        source.setPortNumbers(ports.clone());
        source.setDatabaseName(name());
        source.setUser(user());
        source.setPassword(parameters.get("password"));
        if (get("password", "").isEmpty()) {
            source.setAuthenticationPluginClassName(PasswordPlugin.class.getName());
        }
        source.setApplicationName(get("application_name", "paraload"));
        source.setAssumeMinServerVersion("15");
        source.setConnectTimeout(Integer.parseInt(get("connect_timeout", CONNECT_TIMEOUT_SECONDS)));
        source.setLoginTimeout(source.getConnectTimeout() * hosts.size());
        source.setTcpKeepAlive(true);
        if (hosts.size() > 1) {
            source.setTargetServerType("primary");
        }
        if (get("sslrootcert", "").equals("system")) {
            source.setSslRootCert(null);
            source.setSslfactory("org.postgresql.ssl.DefaultJavaSSLFactory");
            source.setSslMode("verify-full");
        }
        if (hosts.get(0).startsWith("/")) {
            source.setServerNames(new String[] {"localhost"});
            source.setSocketFactory("org.newsclub.net.unix.AFUNIXSocketFactory$FactoryArg");
            source.setSocketFactoryArg(socket(hosts.get(0), ports[0]).toString());
            source.setSslMode("disable");
        }
        return source;
    }

    /** The server wants a password, and none was given. */
    public static final class PasswordNeeded extends SQLException {
        private static final long serialVersionUID = 1;

        PasswordNeeded(String message) {
            super(message, "28P01");
        }
    }

    /** The connection is given up when an answer takes longer than that. */
    public Connection connect(Duration patience) throws SQLException {
        PGSimpleDataSource source = dataSource();
        source.setSocketTimeout((int) patience.toSeconds());
        try {
            return source.getConnection();
        } catch (SQLException failure) {
            if (failure instanceof PasswordPlugin.NoPassword) {
                throw new PasswordNeeded("cannot connect to " + this + ": the server wants the password of " + user()
                        + "; put it in ~/.pgpass or PGPASSWORD");
            }
            Throwable inner = failure.getCause();
            String cause = inner instanceof ConnectException
                    ? "nothing listens there; check the host and the port"
                    : inner instanceof UnknownHostException
                            ? "the host's name is unknown"
                            : inner instanceof IOException && "08001".equals(failure.getSQLState())
                                    ? String.valueOf(inner.getMessage())
                                    : Server.describe(failure);
            throw new ConnectFailure(this, cause, failure);
        }
    }

    /** What went wrong in a session, for the user. */
    public String explain(SQLException failure) {
        String said = Server.describe(failure);
        return !ConnectFailure.isBehind(failure)
                        && String.valueOf(failure.getSQLState()).matches("08.*|57P.*")
                ? "lost " + this + ": " + said
                : said;
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return name() + " at "
                + IntStream.range(0, hosts.size())
                        .mapToObj(i -> hosts.get(i) + ":" + ports[i])
                        .collect(joining(","));
    }
}
