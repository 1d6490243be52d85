package io.paraload.tests.hirdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ExportedObject;
import io.paraload.dictionary.Exporter;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.TableName;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Schema;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import java.io.InputStream;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** pddef: how it reads a script, and what its statements do. */
@Slow(minutes = 2)
class DefinitionIT {
    @Test
    void anErrorIsShownAndTheNextStatementRuns() throws Exception {
        Schema schema = Schema.with("");
        String script = "\uFEFF" + """
                CREATE TABLE A (K INT) ; /* after; the end */
                CREATE TABLE B /* over
                two lines; */ (K\tINT -- to the line's end;
                ) ;
                CREATE TABLE C /* one /* two */ three */ (K INT);
                CREATE TABLE D (V CHAR DEFAULT 'x);
                CREATE TABLE E (K INT
                NOT NULL, V CHAR(6) DEFAULT '/*--*/');
                CREATE TABLE F /* never closed * (K INT);
                CREATE TABLE G (K INT);
                """;
        schema.pddef(script)
                .expect(
                        0,
                        "KFPA11104-E line 5, column 33: expected '(', found THREE\n  CREATE TABLE C /* one /* two */ three */ (K INT);\n"
                                + " ".repeat(34) + "^\n",
                        "line 6, column 32: here begins a quote",
                        "line 9, column 16: here begins a comment",
                        "pddef: 6 statements, 3 failed\n");
        assertThat(schema.query("select table_name from master.sql_tables where table_schema = '$S' order by 1"))
                .containsExactly("A", "B", "E");
        schema.pddef("DROP TABLE G;\nDROP TABLE A;", "-R", "-e").expect(4, "KFPA11204-E", "2 statements, 1 failed");
        schema.pddef("DROP TABLE\n B;\n\nDROP TABLE Z;\n", "-s")
                .expect(0, "COMMAND ? +", "NEXT ?    +", "done: DROP TABLE\nCOMMAND", "line 4, column 1");
        schema.pddef("", "-x").expect(8, "-x");
    }

    @Test
    void linesThatHirdbBrokeAtTheEightiethByteAreJoined() throws Exception {
        Schema schema = Schema.with("CREATE TABLE T (NAME CHAR(3), NAME_KANA CHAR(3));");
        schema.execute("insert into t values ('a', 'b')");
        String head = "CREATE VIEW V AS SELECT";
        schema.define(head + " ".repeat(76 - head.length())
                + "NAME\n_KANA FROM T;\nCREATE VIEW W AS SELECT NAME\n_KANA FROM T;\n"
                + "CREATE TABLE \"LO\nNG\" (K INTE\r\nGER DEFAULT 1\n00);\nCOMMENT ON TABLE LONG IS 'one\ttw\no';");
        assertThat(schema.rows("v")).containsExactly("(\"b  \")");
        assertThat(schema.rows("w")).containsExactly("(\"a  \")");
        assertThat(schema.sqlOf("LONG")).contains("\"K\" INTEGER DEFAULT 100", "IS 'one two'");
        String comment = "COMMENT ON TABLE T IS '";
        schema.define(comment + "x".repeat(79 - comment.length()) + ";\ny';");
        assertThat(schema.sqlOf("T")).contains("x;y'");
        schema.pddef("COMMENT ON TABLE LONG IS 'a;\nb';", "--simple-comments", "-R")
                .expect(0);
        assertThat(schema.sqlOf("LONG")).contains("IS X'613B0A62'");
    }

    @Test
    void aNameIsOnlyAName() throws Exception {
        String name = "\"x\"\"; drop table t; -- ? {call 'a\\ $$ %s\"";
        Schema schema = Schema.with(
                ("CREATE TABLE T (K INT); CREATE TABLE @ (@ INT PRIMARY KEY, CONSTRAINT @ CHECK (@ > 0)) FIX HASH BY @ IN (RD1);"
                                + "CREATE TABLE U (@ INT CONSTRAINT @ REFERENCES @); CREATE INDEX @ ON @ (@); COMMENT ON COLUMN @.@ IS ''';--\\';"
                                + "CREATE VIEW V (@) AS SELECT @.@ AS @ FROM @;")
                        .replace("@", name));
        schema.load(name, "7\n").expect(0);
        schema.load("U", "7\n").expect(0);
        schema.load("U", "8\n").expect(8, "finds no row for the key (8)");
        schema.load(name, "9\n", "-d").expect(8, "still refers");
        schema.define("ALTER TABLE " + name + " ADD RDAREA RD2;");
        assertThat(schema.rows("v")).containsExactly("(7)");
        assertThat(schema.rows("t")).isEmpty();
    }

    @Test
    void viewsAreTranslatedOrSayThatTheyAreNot() throws Exception {
        Schema schema = Schema.with("""
                CREATE TABLE T (K INT, "Day" DATE, V VARCHAR(9)) FIX HASH HASH6 BY K IN (RD1, RD2);
                CREATE READ ONLY VIEW V (A, B, C) AS SELECT K, YEAR("Day" + 1 DAY), VALUE(V, N'無') || '!' FROM T
                 WHERE K ^= 2 AND (V IS NULL OR V LIKE 'a\\%');
                CREATE VIEW W AS SELECT COUNT(*) N FROM V X LEFT OUTER JOIN T ON T.K = X.A;
                COMMENT ON COLUMN V.A IS 'key';
                """);
        schema.execute(
                "insert into t values (1, '2024-12-31', null), (2, null, null), (3, null, 'a\\b'), (4, null, 'a%')");
        assertThat(schema.rows("v")).containsExactly("(1,2025,無!)", "(3,,\"a\\\\b!\")");
        assertThat(schema.rows("w")).containsExactly("(2)");
        assertThatThrownBy(() -> schema.execute("delete from v")).hasMessageContaining("READ ONLY");
        assertThat(schema.define("CREATE VIEW X AS SELECT PG_READ_FILE('f') FROM T; CREATE VIEW Y AS SELECT * FROM X;"))
                .hasSize(2)
                .allMatch(warning -> warning.contains("cannot be queried"));
        schema.refuses("CREATE VIEW Z AS SELECT * FROM PG_CATALOG.PG_AUTHID;", "no table or view");
        schema.refuses("CREATE VIEW Z AS SELECT J FROM T;", "\"j\" does not exist");
        schema.refuses("CREATE VIEW T AS SELECT K FROM T;", "already defined");
        assertThat(schema.define("DROP TABLE T;")).hasSize(4).allMatch(warning -> warning.contains("is dropped with"));
        assertThat(schema.query("select name from _paraload.comments where owner = '$S'"))
                .isEmpty();
    }

    @Test
    void loadsCheckConstraintsAcrossServers() throws Exception {
        Schema schema = Schema.with(
                "CREATE TABLE P (A CHAR(2), B INT, PRIMARY KEY (B, A)) PARTITIONED BY B IN ((RD1) 5, (RD2));");
        assertThat(schema.define("""
                CREATE TABLE C (K INT CHECK (K < 100), A CHAR(2), B INT) FIX HASH HASH6 BY K IN (RD3, RD4)
                 CONSTRAINT F FOREIGN KEY (B, A) REFERENCES P ON DELETE CASCADE;""")).singleElement().asString().contains("checked by loads", "CASCADE has no effect");
        schema.load("P", "a,1\nb,9\n").expect(0);
        schema.load("C", "1,a,1\n2,b,1\n3,a,9\n").expect(8, "the foreign key F finds no row for the key (");
        schema.load("C", "1,a,1\n100,b,9\n").expect(8, "check constraint");
        assertThat(schema.rows("c")).isEmpty();
        schema.load("C", "1,a,1\n2,b,9\n3,z,\n").expect(0, "path=direct");
        schema.load("C", "4,a,2\n").expect(8, "(2,\"a \")");
        assertThat(schema.rows("c")).hasSize(3);
        schema.load("P", "a,1\n", "-d").expect(8, "still refers to them");
        schema.refuses("DROP TABLE P;", "refers to");
        schema.refuses("ALTER TABLE P DROP PRIMARY KEY;", "needs a primary key");
        schema.refuses("ALTER TABLE P CHANGE RDAREA ((5)) INTO RD3;", "would be deleted");
        schema.refuses("CREATE TABLE D (B INT REFERENCES P);", "has the types");
        schema.refuses(
                "CREATE TABLE D (K INT, J INT UNIQUE) FIX HASH BY K IN (RD1, RD2);",
                "must include the partitioning column");
    }

    @Test
    void anInsertOnlyTableKeepsItsRowsAndItsNames() throws Exception {
        Schema schema = Schema.with("""
                CREATE TABLE A (K INT) IN RD1;
                CREATE TABLE EMPTY (K INT) IN RD1 INSERT ONLY;
                CREATE TABLE T (K INT, V VARCHAR(2)) PARTITIONED BY K IN ((RD1) 5, (RD2)) INSERT ONLY;""");
        schema.execute("insert into a values (1); insert into t values (9, 'a')");
        for (String statement : List.of(
                "DROP TABLE T;",
                "DROP SCHEMA;",
                "ALTER TABLE T RENAME TABLE TO U;",
                "ALTER TABLE T RENAME COLUMN FROM V TO W;",
                "ALTER TABLE T DROP V;",
                "ALTER TABLE T CHANGE V UPDATE;",
                "ALTER TABLE T CHANGE INSERT ONLY;",
                "ALTER TABLE T CHANGE RDAREA ((MAX)) INTO ((RD2) 20, (RD3)) WITHOUT PURGE;",
                "ALTER TABLE A CHANGE INSERT ONLY;")) {
            schema.refuses(statement, "INSERT ONLY");
        }
        schema.define("DROP TABLE EMPTY; ALTER TABLE T ADD N INT;");
        assertThat(schema.rows("t")).containsExactly("(9,a,)");
        assertThat(schema.rows("a")).containsExactly("(1)");
    }

    @Test
    void aTableThatRefersToItselfIsCheckedInOneRdareaAndElseSaysSo() throws Exception {
        Schema schema = Schema.with("CREATE TABLE T (K INT PRIMARY KEY, UP INT REFERENCES T) IN RD1 INSERT ONLY;");
        schema.load("T", "1,2\n2,\n").expect(0);
        schema.load("T", "3,1\n4,5\n").expect(8, "no row for the key (5)");
        schema.load("T", "1,\n", "-d").expect(8, "INSERT ONLY");
        assertThat(schema.define(
                        "CREATE TABLE U (K INT PRIMARY KEY, UP INT REFERENCES U) FIX HASH BY K IN (RD1, RD2);"))
                .singleElement()
                .asString()
                .contains("NOT checked");
        schema.load("U", "1,2\n").expect(0, "is not checked");
    }

    @Test
    void routinesAreKeptAndNeverRun() throws Exception {
        Schema schema = Schema.with("CREATE TABLE T (K INT); CREATE TABLE LOG (K INT);");
        String body = "(IN A INT)\nBEGIN /* it's */\n  DELETE FROM T;\n  SET x = 'a;\n';\nEND";
        schema.pddef(
                        "create procedure p" + body
                                + "\nEND_PROC;\nCREATE TRIGGER Z AFTER INSERT ON T INSERT INTO LOG VALUES (1) end_proc;\n"
                                + "CREATE FUNCTION F() RETURNS INT BEGIN RETURN 1; END\nEND_PROC;\nCREATE TRIGGER A BEFORE DELETE ON T SIGNAL; END_TRIG;")
                .expect(0, "its body is never run", "CREATE FUNCTION is not supported", "4 statements, 1 failed");
        schema.load("T", "1\n").expect(0);
        assertThat(schema.rows("log")).isEmpty();
        schema.run("pddefrev", "-f", schema.control("-p", "P"), "-o", "out.sql").expect(0);
        assertThat(schema.cluster.file("out.sql"))
                .hasContent("CREATE PROCEDURE \"" + schema.name + "\".\"P\" " + body + "\nend_proc;");
        schema.run(
                        "pdsql",
                        "--csv",
                        "-c",
                        "SELECT TRIGGER_NAME FROM \"MASTER\".SQL_TRIGGERS WHERE TABLE_SCHEMA='" + schema.name
                                + "' ORDER BY CREATE_TIME WITHOUT LOCK NOWAIT;")
                .expect(0, "Z\nA\n");
        schema.define("DROP TRIGGER Z; DROP PROCEDURE P; CREATE SEQUENCE N; CREATE PUBLIC VIEW " + schema.name
                + " AS SELECT K FROM T; DROP SCHEMA;");
        assertThat(schema.query(
                        "select name from _paraload.routines where owner = '$S' union select name from _paraload.views where definer = '$S'"
                                + " union select nspname from pg_namespace where nspname = lower('$S')"))
                .isEmpty();
    }

    @Test
    void aTableInALoadCannotChange() throws Exception {
        Schema schema = Schema.with("CREATE TABLE T (K INT) IN RD1;");
        schema.cluster.write("pipe.ctl", "source /dev/stdin\n");
        Run load = new Run(schema.command("pdload", "T", "pipe.ctl"));
        schema.cluster.awaitRow(
                "FES1", "select 1 from _paraload.loads where state = 'RUNNING' and owner = '" + schema.name + "'");
        schema.refuses("ALTER TABLE T ADD J INT;", "in use by a load");
        schema.refuses("DROP SCHEMA;", "in use by a load");
        Run hold = new Run(schema.command("pdhold", "-r", "RD1", "-b"));
        await().atMost(Duration.ofMinutes(1)).until(() -> hold.outputSoFar().contains("Waiting for the load in RD1"));
        load.process().getOutputStream().write("1\n".getBytes(UTF_8));
        load.end().expect(0);
        hold.end().expect(0, "RD1 is now HOLD(BU)");
        schema.run("pdrels", "-r", "RD1").expect(0);
    }

    @Test
    void loadsObeyTheStatesOfRdareas() throws Exception {
        Schema schema = Schema.with("");
        TestCluster cluster = schema.cluster;
        cluster.write(
                "areas",
                "create rdarea H1 for user used by PUBLIC server name bes1;\ncreate rdarea \"h 2\" for LOB used by PUBLIC server name bes2;");
        cluster.run("pdmod", "-a", "areas").expect(0);
        schema.define("CREATE TABLE T (K INT) FIX HASH BY K IN (H1, \"h 2\");");
        cluster.run("pdclose", "-r", "H1").expect(8, "hold it with pdhold first");
        cluster.run("pdhold", "-r", "h*,\"h 2\",NONE").expect(4, "H1 is now HOLD(CMD)", "no RDAREA NONE");
        schema.load("T", "1\n").expect(0);
        cluster.run("pdclose", "-r", "H1").expect(0);
        schema.load("T", "2\n").expect(8, "H1 is closed");
        schema.refuses("DROP TABLE T;", "H1 is closed");
        assertThat(cluster.run("pddbls", "-r", "ALL", "-b", "-a", "-x", "-y")
                        .expect(0)
                        .output())
                .matches(
                        "\"RDAREA\",.*\n\"H1\",\\d+,\"CLOSE HOLD\\(CMD\\)\",.*,\"BES1\",\\d+\n\"h 2\",\\d+,\"HOLD\\(CMD\\)\",.*\n");
        cluster.run("pdopen", "-r", "H1").expect(0, "HOLD(CMD)");
        cluster.run("pdrels", "-r", "H1,\"h 2\"", "-o").expect(0);
        cluster.run("pdhold", "-r", "H1", "-b").expect(0);
        schema.load("T", "2\n").expect(8, "held for a backup");
        cluster.write("ctl", "unload out\n");
        schema.run("pdrorg", "-k", "unld", "-t", "T", "ctl").expect(0, "1 row");
        cluster.write("areas", "remove rdarea H1; remove rdarea \"h 2\";");
        cluster.run("pdmod", "-a", "areas").expect(8, "drop or move it first");
        cluster.run("pdrels", "-r", "H1").expect(0);
        schema.define("DROP TABLE T;");
        cluster.run("pdmod", "-a", "areas").expect(0, "Removed the RDAREA H1");
        cluster.run("pddbls", "-r", "H1").expect(8, "no RDAREA H1");
    }

    @Test
    void aDictionaryOfVersionThreeIsUpgraded() throws Exception {
        TestCluster cluster = TestCluster.shared();
        cluster.execute("FES1", "create database third");
        Server real = cluster.description().frontEnd();
        Server frontEnd = new Server("FES1", real.host(), real.port(), "third", real.user(), real.password());
        try (Connection old = frontEnd.connect()) {
            for (int version = 1; version <= 3; version++) {
                try (InputStream script = Dictionary.class.getResourceAsStream("dictionary-" + version + ".sql")) {
                    Sql.execute(old, new String(script.readAllBytes(), UTF_8));
                }
            }
            Sql.execute(old, """
                    insert into _paraload.dictionary values (3, 'UTF_8');
                    insert into _paraload.rdareas (name, server) values ('RD1', 'BES1'), ('RD2', 'BES1');
                    insert into _paraload.schemas values ('ME');
                    insert into _paraload.tables values (1, 'ME', 'T', false, 100,
                        E'create table t (k int primary key, v char(3) default ''a\\nb'') -- last');
                    insert into _paraload.columns values (1, 0, 'K', 'INTEGER', 0, 0, true, 'NONE', null),
                        (1, 1, 'V', 'CHAR', 3, 0, false, 'CONSTANT', E'a\\nb');
                    insert into _paraload.partitions (table_id, number, rdarea) values (1, 0, 'RD2');
                    insert into _paraload.indexes values (1, 1, 'ME', null, true, '{0}', '{f}', ''),
                        (2, 1, 'ME', 'I', false, '{1}', '{t}', 'create index i on t (v desc) pctfree=5')""");
        }
        TableName name = new TableName("ME", "T");
        try (Dictionary dictionary = Dictionary.open(new Servers(frontEnd, List.of()));
                Connection upgraded = frontEnd.connect()) {
            assertThat(Exporter.read(dictionary, ExportedObject.Type.TABLE, List.of(name))
                            .get(name)
                            .object()
                            .script(false))
                    .isEqualTo("""
                    CREATE TABLE "ME"."T" (
                      "K" INTEGER,
                      "V" CHAR(3) DEFAULT X'610A62',
                      PRIMARY KEY ("K")
                    )
                    IN "RD2";
                    CREATE INDEX "ME"."I" ON "ME"."T" ("V" DESC) PCTFREE=5;
                    """);
            assertThat(TestCluster.query(upgraded, "select index_name from master.sql_indexes where primary_key = 'Y'"))
                    .containsExactly("(PRIMARY0000000001)");
        }
    }
}
