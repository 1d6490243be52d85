package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ExportFile;
import io.paraload.dictionary.ExportedObject;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Schema;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Definitions go from one cluster to another, which has another encoding and another PostgreSQL. */
@Slow(minutes = 3)
class ExportIT {
    private static final String SHOP = """
            CREATE TABLE CUSTOMER (AREA CHAR(2), NO INTEGER, NAME MVARCHAR(30), TEL VARCHAR(9) ARRAY[2], PRIMARY KEY (AREA, NO))
             IN ((RD1) AREA = ('01', '02'), (RD2));
            CREATE TABLE ORDERS (NO DEC(9) PRIMARY KEY, AREA CHAR(2), CUSTOMER INTEGER, DAY DATE)
             FIX HASH HASH6 BY NO IN (RD3, RD4, RD5) CONSTRAINT OF_CUSTOMER FOREIGN KEY (AREA, CUSTOMER) REFERENCES CUSTOMER;
            CREATE FIX TABLE LINE (ORDER_NO DEC(9) REFERENCES ORDERS, QUANTITY SMALLINT CHECK (QUANTITY > 0))
             PARTITIONED BY QUANTITY IN ((RD6) 3, (RD7));
            CREATE INDEX LINE ON LINE (ORDER_NO);
            CREATE VIEW BIG AS SELECT NO FROM ORDERS, LINE WHERE NO = ORDER_NO AND QUANTITY > 8;
            COMMENT ON TABLE CUSTOMER IS '顧客';
            """;

    @Test
    void randomDefinitionsSurviveBothWays() throws Exception {
        long seed = Long.getLong("seed", 20_261_223);
        RandomDefinitions made = new RandomDefinitions(seed, Integer.getInteger("tables", 40));
        Schema source = Schema.with(made.script.toString());
        Schema target = source.on(TestCluster.japanese());
        Map<String, List<String>> objects = new LinkedHashMap<>();
        objects.put("-t", made.tablesAndViews);
        objects.put("-g", made.triggers);
        objects.put("-p", made.procedures);
        List<String> scripts = generate(source, objects);

        target.define("CREATE SCHEMA;");
        target.pddef(String.join("", scripts), "-R").expect(0);
        assertThat(generate(target, objects)).as("seed %d", seed).isEqualTo(scripts);
        assertThat(dictionaryOf(target)).as("seed %d", seed).isEqualTo(dictionaryOf(source));

        target.define("DROP SCHEMA;");
        for (Map.Entry<String, List<String>> kind : objects.entrySet()) {
            source.run(
                            "pdexp",
                            "-e",
                            "all.exp",
                            "-l",
                            "-f",
                            source.control(kind.getKey(), kind.getValue().toArray(String[]::new)))
                    .expect(0);
            target.run("pdexp", "-i", "localhost:" + source.cluster.file("all.exp"), "-o", "out.sql", "-b")
                    .expect(0, "Imported");
            assertThat(generated(target)).as("seed %d", seed).isEqualTo(scripts.remove(0));
        }
        assertThat(dictionaryOf(target)).as("seed %d", seed).isEqualTo(dictionaryOf(source));
    }

    private static List<String> generate(Schema schema, Map<String, List<String>> objects) throws Exception {
        List<String> scripts = new ArrayList<>();
        for (Map.Entry<String, List<String>> kind : objects.entrySet()) {
            schema.run(
                            "pddefrev",
                            "-o",
                            "out.sql",
                            "-f",
                            schema.control(kind.getKey(), kind.getValue().toArray(String[]::new)))
                    .expect(0);
            scripts.add(generated(schema));
        }
        return scripts;
    }

    private static String generated(Schema schema) throws Exception {
        return Files.readString(
                schema.cluster.file("out.sql"),
                schema.cluster.description().encoding().charset());
    }

    /** Every row that the schema has there, without ids and times. */
    private static List<String> dictionaryOf(Schema schema) throws Exception {
        List<String> rows = new ArrayList<>();
        String bare = "to_jsonb(r) - '{id,table_id,referred_id,created_at,number,parent}'::text[]";
        for (String table : List.of("tables", "views", "routines", "comments")) {
            rows.addAll(schema.query("select " + bare + " from _paraload." + table + " r where owner = '$S'"));
        }
        for (String table : List.of("columns", "partitions", "divisions", "indexes", "foreign_keys")) {
            rows.addAll(schema.query("select t.name || (" + bare + ")::text from _paraload." + table
                    + " r join _paraload.tables t on t.id = table_id where t.owner = '$S'"));
        }
        return rows.stream().sorted().toList();
    }

    private static Schema shop() throws Exception {
        Schema shop = Schema.with(SHOP);
        shop.execute("""
                insert into customer select '0' || n % 4, n, '山田 "' || n, case when n % 2 = 0 then array['03', n::text] end from generate_series(1, 50) n;
                insert into orders select n, area, no, date '2024-01-01' + n from customer, generate_series(no * 10, no * 10 + 5) n;
                insert into line select no, n from orders, generate_series(1, 9, 4) n""");
        return shop;
    }

    @Test
    void aSchemaWithForeignKeysMovesWithItsRows() throws Exception {
        Schema source = shop();
        Schema target = source.on(TestCluster.japanese());
        source.run("pddefrev", "-f", source.control("-t", "CUSTOMER", "ORDERS", "LINE", "BIG"), "-o", "out.sql")
                .expect(0);
        target.pddef("CREATE SCHEMA;\n" + generated(source), "-R").expect(0);
        for (String table : List.of("CUSTOMER", "ORDERS", "LINE")) {
            source.cluster.write("ctl", "unload " + source.cluster.file(table) + "\n");
            source.run("pdrorg", "-k", "unld", "-W", "bin", "-t", table, "ctl").expect(0);
            target.cluster.write(table, "source " + source.cluster.file(table) + "\n");
        }
        target.run("pdparaload", "-b", "-W", "LINE", "LINE").expect(8, "load the rows that are referred to first");
        for (String table : List.of("CUSTOMER", "ORDERS", "LINE")) {
            target.run("pdparaload", "-d", "-b", "-W", table, table).expect(0);
            assertThat(target.rows(table)).isNotEmpty().isEqualTo(source.rows(table));
        }
        assertThat(target.rows("big")).hasSize(300);
    }

    @Test
    void plainDdlMakesTablesThatTakeTheSameRows() throws Exception {
        Schema shop = Schema.with(SHOP);
        shop.run(
                        "pddefrev",
                        "--postgresql",
                        "-f",
                        shop.control("-t", "LINE", "ORDERS", "CUSTOMER", "BIG"),
                        "-o",
                        "out.sql")
                .expect(0);
        OwnDatabase database = new OwnDatabase();
        database.execute(generated(shop));
        database.execute("insert into " + shop.name + ".orders values (1)");
        database.workspace.write("lines.csv", "1,9\n1,0\n2,1\n1,2\n");
        database.run(shop.name + ".line", "--input", "lines.csv").expect(4);
        assertThat(database.rows(shop.name + ".line")).containsExactly("(1,2)", "(1,9)");
        assertThat(database.rows(shop.name + ".big")).containsExactly("(1)");
    }

    @Test
    void referencedTablesComeFirstAndADamagedFileImportsNothing() throws Exception {
        Schema shop = Schema.with(SHOP);
        shop.run("pdexp", "-e", "shop.exp", "-f", shop.control("-t", "BIG", "LINE", "NONE"))
                .expect(8, "line 1: the view", "line 3: there is no table");
        String control = shop.control("-t", "LINE", "ORDERS", "CUSTOMER");
        shop.run("pdexp", "-e", control, "-f", control).expect(8, "named twice");
        shop.run("pdexp", "-e", "listed.exp", "-f", control, "-l", "-W", "5").expect(0);
        shop.run("pdexp", "-e", "shop.exp", "-f", control).expect(0, "Exported 3 definitions");
        try (Dictionary exporting = Dictionary.open(shop.cluster.description().servers())) {
            assertThat(exporting.locks().tryExport(false)).isTrue();
            shop.run("pddefrev", "-f", control, "-o", "out.sql").expect(8, "is running");
        }
        String sql = shop.sqlOf("CUSTOMER", "ORDERS", "LINE");
        shop.define("DROP SCHEMA;");

        byte[] file = Files.readAllBytes(shop.cluster.file("shop.exp"));
        for (int place = 0; place < file.length; place++) {
            byte[] changed = file.clone();
            changed[place] ^= 1;
            for (byte[] damaged : List.of(changed, Arrays.copyOf(file, place))) {
                assertThatThrownBy(() -> ExportFile.read(new ByteArrayInputStream(damaged)))
                        .isInstanceOf(IOException.class);
            }
        }
        Files.write(shop.cluster.file("cut.exp"), Arrays.copyOf(file, file.length - 1));
        shop.run("pdexp", "-i", "cut.exp").expect(8, "damaged", "Nothing was imported");
        shop.run("pdexp", "-i", "listed.exp").expect(8, "cannot import " + shop.name + ".LINE", "0 of 3");
        for (String option : List.of("-i", "-e")) {
            Files.deleteIfExists(shop.cluster.file("out.sql"));
            shop.run("pdexp", option, "shop.exp", "-o", "out.sql").expect(0);
            assertThat(generated(shop)).isEqualTo(sql);
        }
        assertThat(shop.query("select name from _paraload.schemas where name = '$S'"))
                .isEmpty();

        shop.run("pdexp", "-i", "shop.exp", "-f", shop.control("-t", "CUSTOMER"))
                .expect(0, "Imported 1 definition.");
        shop.run("pdexp", "-i", "shop.exp").expect(8, "already defined");
    }

    @Test
    void anExportFileRunsNothingButItsObjectsDefinitions() throws Exception {
        Schema schema = Schema.with("CREATE TABLE KEPT (K INT);");
        String table = schema.name + ".NEW";
        ExportedObject object = new ExportedObject(
                ExportedObject.Type.TABLE,
                new TableName(schema.name, "NEW"),
                List.of("CREATE TABLE " + table + " (K INT)", "DROP TABLE KEPT"));
        Files.write(schema.cluster.file("made.exp"), new ExportFile(TextEncoding.UTF_8, List.of(object)).toBytes());
        schema.run("pdexp", "-i", "made.exp").expect(8, "about something else");
        assertThat(schema.query("select name from _paraload.tables where owner = '$S'"))
                .containsExactly("KEPT");
    }
}
