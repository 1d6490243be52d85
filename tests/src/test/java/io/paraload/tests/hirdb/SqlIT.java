package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.cli.Refusal;
import io.paraload.cli.internal.sql.Logins;
import io.paraload.cli.internal.sql.ResultPrinter;
import io.paraload.cli.internal.sql.ScriptRunner;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.table.TableName;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Schema;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.sql.Connection;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** pdsql. Most scripts run in this process, which spares a JVM's start for each. */
class SqlIT {
    private static final String TABLE =
            "CREATE TABLE T (K INT PRIMARY KEY, V VARCHAR(9)) PARTITIONED BY K IN ((RD1) 1, (RD2));";

    private static Schema filled(String more) throws Exception {
        Schema schema = Schema.with(TABLE + more);
        schema.execute("insert into t values (1, 'a'), (2, null)");
        return schema;
    }

    private static String run(Schema schema, String... scripts) throws Exception {
        return run(schema, new Account(schema.name, null), scripts);
    }

    private static String run(Schema schema, Account account, String... scripts) throws Exception {
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text);
        Logins logins = new Logins(schema.cluster.description(), null, out::println);
        try (ScriptRunner runner = new ScriptRunner(logins, account, new ResultPrinter(out, true), Server::describe)) {
            for (String script : scripts) {
                runner.run("", script.replace("$S", schema.name));
            }
            runner.warnOfOpenTransaction();
        }
        return text.toString();
    }

    private static void fails(Schema schema, String script, String... phrases) {
        assertThatThrownBy(() -> run(schema, script))
                .isInstanceOf(Refusal.class)
                .hasMessageContainingAll(phrases);
    }

    @Test
    void aShiftJisJobRunsWithAnEmptyEnvironment() throws Exception {
        Job job = new Job(TestCluster.japanese(), "(K INT, \"表示\" VARCHAR(20))" + Job.HASHED);
        job.text("job.sh", """
                set -e
                PDDIR=$1 JAVA_HOME=$2; export PDDIR JAVA_HOME
                "$3" -c "INSERT INTO $4 VALUES (1, '消す'); PURGE TABLE $4; INSERT INTO $4 VALUES (2, 'ｿ表'), (3, NULL)"
                "$3" <<END
                DELETE　FROM $4 WHERE VALUE("表示", '能') = '能';
                COMMIT WORK;
                SELECT "K", "表示" AS "NAME" FROM $4 WITHOUT LOCK NOWAIT;
                EXIT;
                DELETE FROM $4;
                END
                """);
        ProcessBuilder shell = new ProcessBuilder(
                "/bin/sh",
                job.cluster.file("job.sh").toString(),
                job.cluster.directory().toString(),
                System.getProperty("java.home"),
                Distribution.TREE.resolve("bin/pdsql").toString(),
                "\"PARALOAD\".\"" + job.table.name() + "\"");
        shell.environment().clear();
        new Run(shell).end().expect(0, "K  NAME\n2  ｿ表\n");
        job.expectRows("(2,ｿ表)");
    }

    @Test
    void whatPostgresqlWouldMisreadIsTranslatedOrNamed() throws Exception {
        Schema schema = filled("CREATE TABLE D (K INT, D DATE) IN RD1;");
        assertThat(run(schema, """
                INSERT INTO D VALUES (1, '2024-01-15');
                INSERT INTO D SELECT 2, D + 1 MONTHS FROM D;
                SELECT K + 1 MONTHS, - 1 YEARS FROM D WHERE K = 1;
                SELECT - 1 YEARS;
                INSERT INTO T VALUES (3, X'41');
                """)).contains("2,-1\n-1\n", "statement 5, line 5: X'...' is a bit string");
        assertThat(schema.rows("d")).containsExactly("(1,2024-01-15)", "(2,2024-02-15)");
    }

    @Test
    void hirdbsNamesAndPhrasesWorkInEveryStatement() throws Exception {
        Schema schema = filled("CREATE TABLE \"low\" (\"a\" INT, \"A\" INT, \"Mix\" INT, \"VALUE\" INT) IN RD1;");
        assertThat(run(schema, """
                CONNECT;
                LOCK TABLE "$S"."T" IN EXCLUSIVE MODE NO WAIT;
                INSERT INTO "$S"."low" ("a", "A", "Mix") SELECT "K", 7, 8 FROM "$S".T WHERE "V" = X'61' WITHOUT LOCK NOWAIT;
                UPDATE "T" SET "V" = VALUE("V", VALUE(NULL, M'b')) WHERE "T"."K" ^= 1 WITH ROLLBACK;
                SELECT X."K", MAX("V") AS "V" FROM "T" "X" GROUP BY "K" ORDER BY "V" DESC WITH SHARE LOCK NO WAIT;
                SELECT VALUE("VALUE", "a"), "A" FROM "$S"."low" WHERE CURRENT DATE - 1 DAY < CURRENT DATE WITHOUT LOCK;
                SELECT COUNT(*) FROM "MASTER"."SQL_TABLES" WHERE "TABLE_SCHEMA" = '$S';
                DELETE FROM "T" WHERE "K" = 1 WITHOUT LOCK NOWAIT;
                DISCONNECT;
                LOCK TABLE "$S"."low";
                DELETE FROM T; ROLLBACK WORK RELEASE;
                """))
                .startsWith("2,b\n1,a\n1,7\n2\n")
                .contains("statement 10, line 10: the table is not partitioned");
        assertThat(schema.rows("t")).containsExactly("(2,b)");
        assertThat(schema.rows("\"LOW\"")).containsExactly("(1,7,8,)");
        fails(schema, "SELECT '𠮷',\n \"K\",\n \"NO\" FROM \"T\"", "statement 1, line 3: column \"no\" does not exist");
        fails(schema, "INSERT INTO \"T\" VALUES (5, X'82')", "only for ASCII");
        fails(schema, "CREATE TABLE U (K INT) IN RD1", "is for pddef");
    }

    @Test
    void validPostgresqlKeepsItsMeaning() throws Exception {
        assertThat(run(filled(""), """
                create temp table "T" ("K" int, k int, value int); insert into "T" values (5, 6, 7);
                select "K", k, value, 'VALUE("K"); EXIT; WITHOUT LOCK', $q$;"T"$q$ /* ; EXIT; */ from "T";
                create temp table "UP" as select 5 as "K";
                select "U"."K", "X"."V" collate "C" from "UP" "U", "$S"."T" "X" where "X"."K" = 1;
                create function value(a int) returns int begin atomic select 1; select a + 1; end;
                select value(1), value("K"), value(null, 4) from "$S"."T" where k = 1;
                select row_to_json("R"), '{"a":1}'::jsonb ? 'a' from (select 1 + 2 days, 3 as "N") "R";
                with value (a) as (select 9) select a from value; drop function value;
                set standard_conforming_strings = off; select 'a\\';'
                """)).isEqualTo("""
                5,6,7,"VALUE(""K""); EXIT; WITHOUT LOCK",";""T""\"
                5,a
                2,2,4
                "{""days"":3,""N"":3}",t
                9
                a';
                """);
    }

    @Test
    void aScriptIsOneTransactionUpToEachCommit() throws Exception {
        Schema schema = filled("");
        fails(schema, "delete from t; select 1 / 0", "statement 2, line 1: division", "nothing was committed");
        assertThat(run(schema, "begin; delete from t")).contains("rolled back");
        run(schema, "begin", "delete from t", "rollback", "delete from t; rollback; vacuum t; vacuum t; select 1");
        run(schema, "do $$ begin commit; end $$; select 1");
        fails(schema, "do $$ begin commit; raise 'no'; end $$", "what it committed itself stays");
        fails(schema, "delete from t; vacuum t", "VACUUM cannot");
        fails(schema, "begin; purge table t", "cannot follow BEGIN");
        fails(schema, "delete from t; purge table nothing", "no base table", "nothing was committed");
        assertThat(schema.rows("t")).hasSize(2);
        fails(
                schema,
                "DELETE FROM T WHERE K = 1;\nCOMMIT;\nDELETE FROM T;\nSELEC 1;\nCOMMIT;",
                "statement 4, line 4: syntax error",
                "the last commit was after statement 2, line 2");
        assertThat(schema.rows("t")).containsExactly("(2,)");
        run(schema, "DELETE FROM T; EXIT; INSERT INTO T VALUES (3)");
        assertThat(schema.rows("t")).isEmpty();
    }

    @Test
    void purgeKeepsTheRulesOfTheTable() throws Exception {
        Schema schema = filled("CREATE TABLE C (K INT, FOREIGN KEY (K) REFERENCES T) IN RD1;"
                + "CREATE TABLE L (K INT) IN RD1 INSERT ONLY;");
        schema.execute("insert into c values (2); insert into l values (1)");
        fails(schema, "PURGE TABLE T", "still refers to rows");
        fails(schema, "PURGE TABLE L", "INSERT ONLY");
        Account monitor = new Account("PG_MONITOR", schema.cluster.description().frontEnd());
        assertThatThrownBy(() -> run(schema, monitor, "PURGE TABLE $S.C"))
                .hasMessageContaining("lacks permission to DELETE");
        try (Dictionary dictionary =
                Dictionary.open(schema.cluster.description().servers())) {
            dictionary
                    .jobs()
                    .set(
                            dictionary
                                    .findTable(new TableName(schema.name, "T"))
                                    .orElseThrow(),
                            new Jobs.Point("A", 2, "", false));
            dictionary.rdareaStates().set("RD1", RdareaStates.Hold.BACKUP, true);
            try {
                fails(schema, "PURGE TABLE C", "held for a backup");
            } finally {
                dictionary.rdareaStates().set("RD1", RdareaStates.Hold.NONE, true);
            }
        }
        assertThat(schema.rows("t")).hasSize(2);
        run(schema, "DELETE FROM C; PURGE TABLE \"$S\".\"T\"; ROLLBACK");
        assertThat(schema.places("T")).isEmpty();
        assertThat(schema.rows("l")).hasSize(1);
        assertThat(schema.query(
                        "select lines from _paraload.jobs join _paraload.tables on id = table_id where owner = '$S'"))
                .as("else a restarted job would pass over rows that are gone")
                .isEmpty();
    }

    @Test
    void purgeWaitsForLoadsAndEmptiesAllServersOrNone() throws Exception {
        Schema schema = filled("");
        TestCluster cluster = schema.cluster;
        List<String> relations =
                schema.query("select relation from _paraload.placement where owner = '$S' order by server");
        try (Connection reader = cluster.begin("BES2", "table " + relations.get(1))) {
            fails(schema, "PURGE TABLE T NO WAIT", "is in use");
            Run killed = new Run(schema.command("pdsql", "-c", "PURGE TABLE T"));
            cluster.awaitLockWaiter("BES2", relations.get(1));
            killed.process().destroyForcibly().waitFor();
            reader.rollback();
        }
        assertThat(schema.rows("t")).hasSize(2);
        Future<String> purge;
        try (Dictionary load = Dictionary.open(cluster.description().servers())) {
            assertThat(load.locks().tryShareTable(new TableName(schema.name, "T")))
                    .isTrue();
            fails(schema, "PURGE TABLE T WITH ROLLBACK", "is in use");
            purge = TestTable.inBackground(() -> run(schema, "PURGE TABLE T"));
            cluster.awaitRow("FES1", "select 1 from pg_stat_activity where wait_event = 'PgSleep'");
        }
        purge.get();
        assertThat(schema.places("T")).isEmpty();
    }
}
