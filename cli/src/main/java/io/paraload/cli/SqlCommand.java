package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.Names;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.postgresql.ds.PGSimpleDataSource;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdsql",
        description = "Runs PostgreSQL's SQL on the front end, where each table has its own name.",
        footer = {"", "Example:", "  pdsql -c 'select count(*) from sales' --csv"})
final class SqlCommand extends Command {
    private static final int MAX_SCRIPT_MEBIBYTES = 64;
    private static final int FETCHED_ROWS = 5000;

    /** HiRDB's queries on its dictionary end so. In PostgreSQL a reader never waits for a writer anyway. */
    private static final Pattern HIRDB_LOCK_CLAUSE =
            Pattern.compile("(?i)(?<=\\s)WITHOUT\\s++LOCK\\s++(?:NO)?WAIT(?=[\\s;]*+\\z)");

    private static final Set<String> NUMERIC_TYPES = Set.of("int2", "int4", "int8", "numeric", "float4", "float8");

    @Option(
            names = "-c",
            paramLabel = "SQL",
            description = "One transaction; may be repeated. Without it, SQL is read from standard input.")
    private List<String> scripts = new ArrayList<>();

    @Option(names = "--csv", description = "Print bare rows as CSV, with no header. Null is an empty field.")
    private boolean csv;

    @Option(names = "--server", paramLabel = "NAME", description = "Run on this back end instead, as for VACUUM.")
    private @Nullable String backEnd;

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        Cluster cluster = cluster();
        if (scripts.isEmpty()) {
            scripts.add(UserText.read(System.in, "the input", cluster.encoding(), MAX_SCRIPT_MEBIBYTES));
        }
        Account account;
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            account = signIn(dictionary);
            Recovery.settleOrphans(dictionary).forEach(err::println);
        }
        Server server = Objects.requireNonNullElse(account.login(), cluster.frontEnd());
        if (backEnd != null) {
            account.requireToActAs(Account.ADMINISTRATOR, "run SQL on a back end");
            server = cluster.backEnd(backEnd).server();
        }
        PGSimpleDataSource source = server.dataSource();
        source.setBinaryTransfer(false); // So that values are spelled by the server, not by the driver.
        try (Connection connection = server.connect(source)) {
            Sql.execute(connection, "set search_path = " + Sql.identifier(Names.toPostgres(user())) + ", public");
            for (String script : scripts) {
                run(connection, HIRDB_LOCK_CLAUSE.matcher(script).replaceAll(""));
            }
        } catch (SQLException failure) {
            if (ForeignServerChecks.isFailureToConnect(failure)) {
                throw new Refusal(Server.describe(failure) + "; pdls says what to do", failure);
            }
            throw failure;
        }
        return ReturnCode.NORMAL;
    }

    private void run(Connection connection, String script) throws SQLException, IOException {
        // The driver fetches piecemeal only in a transaction block, where VACUUM and its kind cannot run.
        boolean query = script.matches("(?is)[\\s(]*(select|with|table|values)\\b.*");
        connection.setAutoCommit(!query);
        try (Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            statement.setFetchSize(FETCHED_ROWS);
            for (boolean hasRows = statement.execute(script);
                    hasRows || statement.getUpdateCount() >= 0;
                    hasRows = statement.getMoreResults()) {
                if (hasRows && csv) {
                    printCsv(statement.getResultSet());
                } else if (hasRows) {
                    printTable(statement.getResultSet());
                } else if (!csv) {
                    long count = statement.getLargeUpdateCount();
                    out.println(count == 0 ? "done" : "done, " + rows(count));
                }
            }
        }
        connection.setAutoCommit(true);
        checkOutput();
    }

    private void printCsv(ResultSet result) throws SQLException, IOException {
        int columnCount = result.getMetaData().getColumnCount();
        for (long count = 1; result.next(); count++) {
            for (int column = 1; column <= columnCount; column++) {
                out.print(csvField(result.getString(column)));
                out.print(column < columnCount ? ',' : '\n');
            }
            if (count % FETCHED_ROWS == 0) {
                checkOutput();
            }
        }
    }

    /** As COPY writes it. */
    private static String csvField(@Nullable String value) {
        if (value == null) {
            return "";
        }
        boolean bare = !value.isEmpty() && value.chars().allMatch(character -> ",\"\r\n".indexOf(character) < 0);
        return bare ? value : '"' + value.replace("\"", "\"\"") + '"';
    }

    private void printTable(ResultSet result) throws SQLException, IOException {
        ResultSetMetaData columns = result.getMetaData();
        List<String> headings = new ArrayList<>();
        Set<Integer> numeric = new HashSet<>();
        for (int column = 1; column <= columns.getColumnCount(); column++) {
            headings.add(columns.getColumnLabel(column));
            if (NUMERIC_TYPES.contains(columns.getColumnTypeName(column))) {
                numeric.add(column - 1);
            }
        }
        TextTable table = new TextTable(headings, numeric);
        long count = 0;
        while (result.next()) {
            List<String> cells = new ArrayList<>();
            for (int column = 1; column <= headings.size(); column++) {
                cells.add(Objects.requireNonNullElse(result.getString(column), ""));
            }
            table.add(cells);
            if (++count % FETCHED_ROWS == 0) {
                table.flushTo(out);
                checkOutput();
            }
        }
        table.flushTo(out);
        out.println("(" + rows(count) + ")");
    }

    private void checkOutput() throws IOException {
        if (out.checkError()) {
            throw new IOException("cannot write to standard output");
        }
    }

    private static String rows(long count) {
        return count + (count == 1 ? " row" : " rows");
    }
}
