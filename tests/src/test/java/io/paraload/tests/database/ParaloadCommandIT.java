package io.paraload.tests.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code paraload load}, as a user runs it. {@link NewTableIT} has the types that --create infers. */
class ParaloadCommandIT {
    private static final String TABLES =
            "select relname from pg_class where relnamespace = 'public'::regnamespace and relkind = 'r'";

    private OwnDatabase database;
    private Path folder;

    @BeforeEach
    void connect() throws Exception {
        database = new OwnDatabase();
        folder = Files.createDirectory(database.workspace.file(database.name));
    }

    private void write(String name, String text) throws Exception {
        Files.createDirectories(folder.resolve(name).getParent());
        Files.writeString(folder.resolve(name), text);
    }

    /** The database comes from the PG* variables. */
    private ProcessBuilder command(String line) {
        ProcessBuilder command = database.workspace.command("paraload", line.split(" ", -1));
        command.environment().keySet().removeIf(variable -> variable.startsWith("PG"));
        command.environment()
                .putAll(Map.of(
                        "PGHOST",
                        database.server.host(),
                        "PGPORT",
                        Integer.toString(database.server.port()),
                        "PGUSER",
                        database.name,
                        "PGPASSWORD",
                        OwnDatabase.PASSWORD));
        return command.directory(folder.toFile());
    }

    private String run(String line, int code, String... phrases) throws Exception {
        String said = new Run(command(line)).end().expect(code).output();
        assertThat(said).doesNotContain("KFPL", "RDAREA", " -d ");
        assertThat(said.lines().filter(each -> !each.contains("/") && !each.startsWith("  \"")))
                .allMatch(each -> each.length() <= 80, "fits 80 columns");
        for (String phrase : phrases) {
            assertThat(said.replaceAll("\\s+", " ")).contains(phrase);
        }
        return said;
    }

    @Test
    void theHelpFitsAScreenAndMistakesGetASuggestion() throws Exception {
        assertThat(run("load -h", 0, "--create").lines()).hasSizeLessThan(24);
        run("load x.csv --table t --truncate", 8, "--replace");
        run("load x.csv --table t --craete", 8, "did you mean --create");
        run("load x.csv --table t -h somewhere", 8, "takes no host");
        run("load x.csv --threads many --json", 8, "\"returnCode\" : 8");
        run("load x.csv --table t --cluster", 8, "there is no cluster in", "--db");
        run("load x.csv --table t --keep-readers --read-on workers", 8, "needs --replace", "are for a cluster");
        database.run("t", "--input", "x.csv", "--truncate").expect(8, "there is no option '--truncate'");
    }

    @Test
    void aFolderMakesATableAndIsLoadedAgainIntoIt() throws Exception {
        String header = "Order ID,zip,zip,\"x\"\"); drop table t; --\"\n";
        write("in/b/2.csv", header + "2,00501,2.50,b\n");
        write("in/a.csv", header + "1,10001,1,a\n");
        write("in/_SUCCESS", "done\n");
        write("in/.hidden/3.csv", header + "3,1,1,c\n");
        run(
                "load in --table Sales --create --dry-run",
                0,
                "CREATE TABLE public.sales ( order_id bigint, zip text, zip_2 numeric, x_drop_table_t text );");
        assertThat(database.query(TABLES)).isEmpty();

        run(
                "load in --table Sales --create",
                0,
                "order_id bigint from 'Order ID'",
                "Loaded 2 rows into the new table public.sales");
        run("load in/**/2.csv --table sales --create", 0, "Loaded 1 row into sales");
        assertThat(database.rows("sales")).containsExactly("(1,10001,1,a)", "(2,00501,2.50,b)", "(2,00501,2.50,b)");
        assertThat(database.query(TABLES)).containsExactly("sales");
        run("load in in/a.csv --table sales", 8, "twice");
    }

    @Test
    void replacingNeedsRowsAndAHeaderOfOtherNamesNeedsConsent() throws Exception {
        database.execute("create table t (id int, due date); insert into t values (9, '2000-01-01')");
        write("none.csv", "id,due\n");
        write("other.csv", "Nummer,Datum\n1,2025-01-31\nx,2025-01-31\n");
        run("load none.csv --table t --replace", 8, "--allow-empty");
        run("load other.csv --table t --replace", 8, "--by-position");
        assertThat(database.rows("t")).hasSize(1);
        run(
                "load other.csv --table t --replace --by-position --rejects bad.csv",
                4,
                "1 row, column id",
                "line=3",
                "1 rejected");
        assertThat(database.rows("t")).containsExactly("(1,2025-01-31)");
        assertThat(folder.resolve("bad.csv")).hasContent("x,2025-01-31\n");
    }

    @Test
    void theSummaryAndTheReportNameMissingPartitionsAndCountAnUpsert() throws Exception {
        database.execute("create table t (day date, id int, v text, primary key (day, id)) partition by range (day);"
                + " create table feb partition of t for values from ('2025-02-01') to ('2025-03-01')");
        write("in/a.csv", "id,day,v\n1,2025-02-01,a\n2,2025-03-31,b\n");
        write(
                "in/b.jsonl",
                "{\"day\": \"2025-03-01\", \"id\": 3, \"v\": \"c\"}\n{\"day\": \"2025-02-01\", \"id\": 1, \"v\": \"d\"}\n");
        run(
                "load in --table t --on-conflict update --report r.json",
                4,
                "2 rows have day from 2025-03-01 to 2025-03-31, which no partition holds",
                "1 inserted, 1 updated");
        assertThat(JSON.std.mapFrom(Files.readString(folder.resolve("r.json"))))
                .containsEntry("rowsInserted", 1)
                .containsEntry("rowsUpdated", 1)
                .containsEntry(
                        "missingPartitions",
                        List.of(Map.of(
                                "kind",
                                "range",
                                "partition",
                                "",
                                "key",
                                "day",
                                "from",
                                "2025-03-01",
                                "to",
                                "2025-03-31",
                                "rows",
                                2)));
    }

    @Test
    void withJsonTheReportIsAllThatGoesToStandardOutput() throws Exception {
        write("a.csv", "id,name\n1,ä\n");
        for (Map.Entry<String, Integer> each : List.of(Map.entry("", 8), Map.entry(" --create", 0))) {
            Process process = command("load a.csv --table t --json" + each.getKey())
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(printed).startsWith("{").endsWith("}\n").doesNotContain("_paraload_new");
            assertThat(JSON.std.mapFrom(printed))
                    .containsEntry("returnCode", each.getValue())
                    .containsEntry("rowsLoaded", each.getValue() == 0 ? 1 : 0);
            assertThat(process.waitFor()).isEqualTo(each.getValue());
        }
    }

    @Test
    void aLoadThatFailsLeavesNoTable() throws Exception {
        write("a.csv", "id,name\n1,a\n2,b,c\n3,c\n");
        run("load a.csv --table t --create --max-errors 0", 8, "line=3");
        run("load a.csv --table t --create --type id=int);drop", 8, "not the name of a type");
        assertThat(database.query(TABLES)).isEmpty();
        database.asSuperuser("create publication everything for all tables");
        run("load a.csv --table t --create --max-errors 0", 8, "line=3");
        assertThat(database.query(TABLES)).isEmpty();
    }

    @Test
    void aLongPipeGetsTextAndALoadThatIsKilledIsSweptAway() throws Exception {
        byte[] rows = ("id,v\n" + TestTable.lines(1, 20_000, "1".repeat(900))).getBytes(UTF_8);
        Run killed = new Run(command("load - --table t --create"));
        killed.process().getOutputStream().write(rows);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !database.query(TABLES).isEmpty());
        killed.process().destroyForcibly().waitFor();
        assertThat(database.query(TABLES)).singleElement().isNotEqualTo("t");
        await().atMost(Duration.ofMinutes(1))
                .until(() -> database.query(
                                "select pid from pg_stat_activity where usename = user and pid <> pg_backend_pid()")
                        .isEmpty());

        Run run = new Run(command("load - --table t --create --type id=int"));
        run.process().getOutputStream().write(rows);
        run.process().getOutputStream().write("0,00501\n".getBytes(UTF_8));
        run.end().expect(0, "Loaded 20,001 rows");
        assertThat(database.query(TABLES)).containsExactly("t");
        assertThat(database.query("select v from t where id = 0")).containsExactly("00501");
    }
}
