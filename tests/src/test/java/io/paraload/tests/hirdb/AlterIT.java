package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.tests.fixtures.Schema;
import io.paraload.tests.fixtures.TestTable;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** ALTER TABLE keeps or deletes the rows that it says, and leaves a table that loads and that can be defined again. */
class AlterIT {
    private static Schema table(String placement) throws Exception {
        Schema schema = Schema.with(
                "CREATE TABLE T (K INT, J INT DEFAULT 1 CHECK (J > 0)) " + placement + "; CREATE INDEX I ON T (J);");
        schema.execute("insert into t select k, k from generate_series(1, 6) k");
        return schema;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            PARTITIONED BY K IN ((RD1) 2, (RD2) 4, (RD3)) | ((4)) INTO ((RD2) 3, (RD4))                     | 1 1 - - 3 3 | 1 1 2 4 3 3
            PARTITIONED BY K IN ((RD1) 2, (RD2) 4, (RD3)) | ((4)) INTO ((RD2) 3, (RD5)) WITHOUT PURGE       | 1 1 2 5 3 3 | 1 1 2 5 3 3
            PARTITIONED BY K IN ((RD1) 2, (RD2) 4, (RD3)) | ((2), (4)) INTO RD1 WITHOUT PURGE               | 1 1 - - 3 3 | 1 1 1 1 3 3
            PARTITIONED BY K IN ((RD1) 2, (RD3))          | ((MAX)) INTO ((RD3) 4, (RD2)) WITHOUT PURGE     | 1 1 3 3 2 2 | 1 1 3 3 2 2
            PARTITIONED BY K IN ((RD1) 2, (RD2))          | ((2)) INTO (RD1) FOR INDEX I INTO (RD1)         | - - 2 2 2 2 | 1 1 2 2 2 2
            IN ((RD1) K = (1, 2), (RD2) K = 3, (RD3))     | PARTITIONED CONDITION ((RD1), (RD2)) INTO RD4   | - - - 3 3 3 | 4 4 4 3 3 3
            IN ((RD1) K = 1, (RD3))  | PARTITIONED CONDITION RD3 INTO ((RD2) K = (2, 6), (RD3)) WITHOUT PURGE | 1 2 3 3 3 2 | 1 2 3 3 3 2
            IN ((RD1) K = (1, 2), (RD3)) | PARTITIONED CONDITION RD1 INTO ((RD1) K = 1, (RD2) K = 5)        | - - 3 3 2 3 | 1 3 3 3 2 3
            PARTITIONED BY MULTIDIM (K ((2)), J ((4))) IN ((RD1, RD2), (RD3, RD4)) \
              | MULTIDIM (K ((MAX)) AT ((3), (MAX))) INTO ((RD3, RD4), (RD6, RD5)) WITHOUT PURGE            | 1 1 3 6 5 5 | 1 1 3 6 5 5
            PARTITIONED BY MULTIDIM (K ((2)), J ((1), (4))) IN ((RD5, RD1, RD2), (RD6, RD3, RD4)) \
              | MULTIDIM (J ((4), (MAX)) AT ((MAX))) INTO ((RD1), (RD4)) WITHOUT PURGE                      | 5 1 - - 4 4 | 5 1 4 4 4 4
            """)
    void changeRdarea(String placement, String change, String kept, String reloaded) throws Exception {
        Schema schema = table(placement);
        List<String> warnings = schema.define("ALTER TABLE T CHANGE RDAREA " + change + ";");
        assertThat(warnings.stream().anyMatch(warning -> warning.startsWith("deleted")))
                .isEqualTo(kept.contains("-"));
        assertThat(schema.places("T")).containsExactlyInAnyOrderElementsOf(places(kept));
        schema.execute("delete from t; insert into t select k, k from generate_series(1, 6) k");
        assertThat(schema.places("T")).containsExactlyInAnyOrderElementsOf(places(reloaded));
        assertThatThrownBy(() -> schema.execute("insert into t values (4, 0)")).hasMessageContaining("check");
        schema.define("DROP INDEX I; DROP TABLE T;");
    }

    /** From the number of each key's RDAREA, or a dash. */
    private static List<String> places(String numbers) {
        List<String> each = List.of(numbers.split(" ", -1));
        return IntStream.range(0, each.size())
                .filter(i -> !each.get(i).equals("-"))
                .mapToObj(i -> (i + 1) + " RD" + each.get(i))
                .toList();
    }

    @Test
    void anAddedRdareaGetsItsShareOfTheRowsAndOfALoad() throws Exception {
        Schema schema = table("FIX HASH HASH6 BY K IN (RD1, RD3) PRIMARY KEY (K)");
        schema.execute("insert into t select k from generate_series(7, 100) k");
        List<String> rows = schema.rows("t");
        schema.define("ALTER TABLE T ADD RDAREA RD2 FOR PRIMARY KEY IN RD2; ALTER TABLE T CHANGE HASH HASHF;");
        assertThat(schema.rows("t")).isEqualTo(rows);
        List<String> moved = schema.places("T");
        assertThat(moved).anyMatch(place -> place.endsWith("RD2"));
        schema.load("T", TestTable.lines(1, 100, "1"), "-d").expect(0, "path=direct");
        assertThat(schema.places("T")).containsExactlyInAnyOrderElementsOf(moved);
        schema.load("T", TestTable.lines(1, 100, "1")).expect(8, "duplicate key");
        assertThat(schema.sqlOf("T")).contains("FIX HASH HASHF BY \"K\" IN (\"RD1\", \"RD3\", \"RD2\")");
    }

    @Test
    void aChangeThatWouldLoseRowsChangesNothing() throws Exception {
        Schema schema = table("IN ((RD1) K = (1, 2), (RD2) K = (3, 4, 5, 6))");
        String before = schema.sqlOf("T");
        schema.refuses(
                "ALTER TABLE T CHANGE RDAREA PARTITIONED CONDITION RD2 INTO ((RD2) K = 3, (RD3) K = 4) WITHOUT PURGE;",
                "2 would fit no RDAREA");
        schema.refuses("ALTER TABLE T ADD CHECK (J < 6);", "violated");
        schema.refuses("ALTER TABLE T ADD N INT NOT NULL;", "needs a default");
        schema.refuses("ALTER TABLE T DROP K;", "its placement");
        schema.refuses("ALTER TABLE T CHANGE J SMALLINT;", "cannot become");
        schema.define("CREATE TABLE P (K INT PRIMARY KEY); CREATE FIX TABLE F (K INT);");
        schema.refuses("ALTER TABLE T ADD FOREIGN KEY (J) REFERENCES P;", "has no matching row");
        schema.execute("insert into f values (1)");
        schema.refuses("ALTER TABLE F ADD J INT WITH DEFAULT;", "FIX table that has rows");
        assertThat(schema.sqlOf("T")).isEqualTo(before);
        assertThat(schema.places("T")).containsExactlyInAnyOrderElementsOf(places("1 1 2 2 2 2"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"IN RD2", "PARTITIONED BY K IN ((RD1) 1, (RD2))"})
    void columnsComeGoAndAreRenamed(String placement) throws Exception {
        Schema schema = Schema.with(
                "CREATE TABLE T (A INT, K INT, V VARCHAR(2) DEFAULT 'v', CHECK (V <> 'x')) " + placement + """
                ; CREATE INDEX IA ON T (A); CREATE INDEX IV ON T (V DESC); COMMENT ON COLUMN T.V IS 'text';
                COMMENT ON COLUMN T.A IS 'gone'; CREATE VIEW VA AS SELECT A FROM T; CREATE VIEW VK AS SELECT K FROM T;
                CREATE TABLE P (K INT PRIMARY KEY);""");
        schema.execute("insert into t values (0, 1, 'a'), (0, 2, 'b'); insert into p values (1), (2), (3)");
        assertThat(schema.define("ALTER TABLE T DROP A;"))
                .anyMatch(note -> note.contains("VA is dropped"))
                .anyMatch(note -> note.contains("IA is dropped"))
                .hasSize(2);
        schema.refuses("ALTER TABLE T RENAME TABLE TO U;", "VK uses");
        schema.define("""
                DROP VIEW VK; ALTER TABLE T ADD N INT DEFAULT 5; ALTER TABLE T ADD M INT NOT NULL WITH DEFAULT;
                ALTER TABLE T CHANGE V VARCHAR(4) SET DEFAULT 'wide'; ALTER TABLE T ADD PRIMARY KEY (K);
                ALTER TABLE T ADD CONSTRAINT F FOREIGN KEY (K) REFERENCES P; ALTER TABLE T RENAME COLUMN FROM V TO W;
                ALTER TABLE T RENAME COLUMN FROM K TO ID; ALTER TABLE T RENAME TABLE TO U; """);
        assertThat(schema.rows("u")).containsExactly("(1,a,,0)", "(2,b,,0)");
        schema.load("U", "1,,1,1\n3,four,2,2\n", "-d").expect(0, "path=direct");
        assertThat(schema.rows("u")).containsExactly("(1,wide,1,1)", "(3,four,2,2)");
        schema.load("U", "4,a,1,1\n").expect(8, "foreign key F");
        assertThat(schema.sqlOf("U").replace("\"", "").replace(schema.name + ".", ""))
                .contains(
                        "ID INTEGER,\n  W VARCHAR(4) DEFAULT 'wide',\n  N INTEGER DEFAULT 5,\n  M INTEGER NOT NULL WITH DEFAULT,\n",
                        "CHECK (W <> 'x'),\n  PRIMARY KEY (ID),\n  CONSTRAINT F FOREIGN KEY (ID) REFERENCES P\n")
                .endsWith(";\nCREATE INDEX IV ON U (W DESC);\nCOMMENT ON COLUMN U.W IS 'text';\n");
        schema.define(
                "ALTER TABLE U DROP CONSTRAINT CHECK_1; ALTER TABLE U DROP PRIMARY KEY; ALTER TABLE U DROP CONSTRAINT F;");
        schema.execute("insert into u values (1, 'x', 1, 1)");
    }
}
