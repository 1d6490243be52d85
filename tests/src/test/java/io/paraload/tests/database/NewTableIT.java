package io.paraload.tests.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.api.Loader;
import io.paraload.api.internal.InputSurvey;
import io.paraload.api.internal.LoadSettings;
import io.paraload.api.internal.NewTable;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.infer.InferredTable;
import io.paraload.coordinator.internal.url.PipePath;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.tests.fixtures.DuckDb;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.PublicData;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.postgresql.PGConnection;

/** The tables that --create makes hold the input's values unchanged. */
class NewTableIT {
    /** A type, and an expression that the server fills a column of it with. */
    private static final List<List<String>> COLUMNS = List.of(
            List.of("bigint", "(random() * 2e18 - 1e18)::bigint"),
            List.of("numeric", "round((random() * 2000 - 1000)::numeric, 3)"),
            List.of("numeric", "(random() * 1e15)::bigint * 1e20 + 12345678901234567890123"),
            List.of("boolean", "n % 2 = 0"),
            List.of("date", "date '1999-12-31' + (random() * 20000)::int"),
            List.of("timestamp without time zone", "timestamp '2001-01-01' + random() * interval '9000 days'"),
            List.of("timestamp with time zone", "now() - random() * interval '9000 days'"),
            List.of("time without time zone", "time '00:00' + random() * interval '23 hours'"),
            List.of("uuid", "md5(random()::text)::uuid"),
            List.of("text", "case when n = 150 then '00501' else n::text end"),
            List.of("text", "case when n = 150 then '' else n::text end"),
            List.of("text", "case when n = 150 then '+4917' else n::text end"),
            List.of("text", "(array['a,b', 'say \"x\"', E'two\\nlines', '', 'ü;|', ' 1 ', 'NULL'])[1 + n % 7]"));

    /** Those that are much alike are neighbours. */
    private static final List<String> SPELLINGS = List.of(
            ("007|-0|12|20250131|9223372036854775808|1.250|0.10|.5|1e-5|12E3|NaN|-inf|1,250|1,5|1.|+1| 1||NA|NULL"
                            + "|t|f|TRUE|yes|2025-01-31|0001-01-01|2025-01-31 10:00|2025-01-31T23:59:59.999999|2025-01-31 10:00-15:59|2025-01-31T10:00:00.5Z|01/02/2025"
                            + "|23:59:59|10:00:00.000001000|24:00:00|A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11|{}|[1]")
                    .split("\\|", -1));

    private static final List<String> COPIES = List.of(
            "%s to stdout (format csv, header)",
            "(select row_to_json(o) from %s o) to stdout (format csv, quote E'\\x02', delimiter E'\\x03')",
            "%s to stdout (format csv, header, delimiter '|')",
            "%s to stdout (format text, header)");

    private static OwnDatabase database;

    @TempDir
    private Path directory;

    @BeforeAll
    static void connect() throws Exception {
        database = new OwnDatabase();
    }

    /** Returns the columns' names and types. */
    private String create(byte[] file) throws Exception {
        return create(List.of(Files.write(directory.resolve("rows"), file)), settings -> {});
    }

    private String create(List<Path> files, Consumer<LoadSettings> options) throws Exception {
        database.execute("drop table if exists made");
        Database place = Database.of(database.url(database.name), Map.of(), notice -> {});
        Loader.Builder load = Loader.builder().database(place);
        load.settings().files = files;
        load.settings().readsFolderNames = true;
        options.accept(load.settings());
        load.settings().otherHeader = TextOptions.OtherHeader.REFUSED;
        try (NewTable table = NewTable.ifMissing(place, "made", notice -> {}).orElseThrow();
                ServerValues values = new ServerValues(place.dataSource(), "");
                InputSurvey survey = new InputSurvey(load.settings(), values, notice -> {})) {
            List<InferredTable.Column> columns = survey.columns(Map.of());
            load.table(table.create(columns));
            table.chooseWriters(load.settings());
            load.maxErrors(0).build().run();
            table.keep(false);
            return columns.stream()
                    .map(column -> column.name() + " " + column.type())
                    .collect(joining(", "));
        }
    }

    private String create(String text) throws Exception {
        return create(text.replace("~", "\n").getBytes(UTF_8));
    }

    /** Each is its name, a colon and its text. */
    private List<Path> write(String... files) throws Exception {
        List<Path> paths = new ArrayList<>();
        for (String file : files) {
            String[] parts = file.split(":", 2);
            Path path = directory.resolve(parts[0]);
            Files.createDirectories(path.getParent());
            paths.add(Files.writeString(path, parts[1].replace("~", "\n")));
        }
        return paths;
    }

    private static List<String> typesOf(String table) throws Exception {
        return database.query("select attname || ' ' || atttypid::regtype from pg_attribute where attrelid = '" + table
                + "'::regclass and attnum > 0 order by attnum");
    }

    @Test
    void randomTablesComeBackAsTheServerWroteThem() throws Exception {
        for (int seed = 0; seed < Integer.getInteger("seeds", 4); seed++) {
            Random random = new Random(seed);
            List<String> columns = new ArrayList<>(List.of("n::bigint as id"));
            for (int count = 3 + random.nextInt(8); count > 0; count--) {
                List<String> column = COLUMNS.get(random.nextInt(COLUMNS.size()));
                columns.add("(case when n = 150 or random() > 0.1 then %s end)::%s as c%d"
                        .formatted(column.get(1), column.get(0), count));
            }
            database.execute(
                    "drop table if exists original; select setseed(0." + seed + "); create table original as select "
                            + String.join(", ", columns) + " from generate_series(1, 200) n");
            String copy = COPIES.get(seed % COPIES.size());
            assertSameAsOriginal(List.of(export("rows", copy.formatted("original"))), seed);
            Path parquet = asParquet("original", "rows.parquet");
            assertSameAsOriginal(List.of(parquet), seed);

            // A third of the rows each, with the columns in another order.
            List<String> names = new ArrayList<>(typesOf("original").stream()
                    .map(column -> column.split(" ", -1)[0])
                    .toList());
            List<Path> thirds = new ArrayList<>();
            for (int third = 0; third < 3; third++) {
                database.execute("drop table if exists part; create table part as select " + String.join(", ", names)
                        + " from original where id % 3 = " + third);
                thirds.add(
                        (seed + third) % 3 == 0
                                ? asParquet("part", "part.parquet")
                                : export(
                                        "part" + third,
                                        COPIES.get((seed + third) % COPIES.size())
                                                .formatted("part")));
                Collections.shuffle(names, random);
            }
            assertSameAsOriginal(thirds, seed);
        }
    }

    /** Each column mixes two spellings. Whatever type that gives, its values are those that the server reads in their texts. */
    @Test
    void randomMixesOfValuesLoadWithoutARejectOrAChange() throws Exception {
        for (int seed = 0; seed < Integer.getInteger("seeds", 10); seed++) {
            Random random = new Random(seed);
            List<String> columns = new ArrayList<>(List.of("n::text as id"));
            for (int count = 1 + random.nextInt(4); count > 0; count--) {
                int first = random.nextInt(SPELLINGS.size());
                columns.add("case when random() < 0.1 then null when random() < 0.7 then '%s' else '%s' end as c%d"
                        .formatted(
                                SPELLINGS.get(first),
                                SPELLINGS.get((first + random.nextInt(4)) % SPELLINGS.size()),
                                count));
            }
            database.execute(
                    "drop table if exists original; select setseed(0." + seed + "); create table original as select "
                            + String.join(", ", columns) + " from generate_series(1, 9) n");
            List<Path> files = new ArrayList<>();
            for (int third = 0; third < 3; third++) {
                // Not COPY's text, since so few rows may not show that its empty fields are strings.
                String rows = "(select * from original where id::int % 3 = " + third + ")";
                files.add(export(
                        "part" + third,
                        COPIES.get(random.nextInt(COPIES.size() - 1)).formatted(rows)));
            }
            String casts = create(files, settings -> {}).replace(", ", ",").replace(" ", "::");
            assertThat(database.rows("made"))
                    .as("seed %d", seed)
                    .isEqualTo(database.rows("(select " + casts + " from original)"));
        }
    }

    private Path export(String name, String copy) throws Exception {
        try (Connection connection = database.connect();
                OutputStream file = Files.newOutputStream(directory.resolve(name))) {
            connection.unwrap(PGConnection.class).getCopyAPI().copyOut("copy " + copy, file);
        }
        return directory.resolve(name);
    }

    /** DuckDB's decimals have one scale for the column, so each numeric one keeps to one. */
    private Path asParquet(String table, String name) throws Exception {
        List<String> columns = new ArrayList<>();
        for (String column : typesOf(table)) {
            String[] parts = column.split(" ", 2);
            String type = parts[1].equals("numeric")
                    ? "decimal(38,"
                            + database.query("select max(scale(" + parts[0] + ")) from original")
                                    .get(0) + ")"
                    : parts[1];
            columns.add(parts[0] + ": '" + type + "'");
        }
        return DuckDb.write(
                directory.resolve(name),
                "from read_csv('" + export("for-duckdb", table + " to stdout csv")
                        + "', auto_detect = false, header = false, allow_quoted_nulls = false, columns = {"
                        + String.join(", ", columns) + "})");
    }

    private void assertSameAsOriginal(List<Path> files, int seed) throws Exception {
        create(files, settings -> {});
        assertThat(typesOf("made")).as("seed %d, %s", seed, files).isEqualTo(typesOf("original"));
        assertThat(database.rows("made")).as("seed %d, %s", seed, files).isEqualTo(database.rows("original"));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            1::smallint => 3000000000 => bigint => 1 3000000000
            1.5::decimal(4,1) => 0.125::decimal(9,3) => numeric => 1.5 0.125
            0.5::real => 0.1::double => double precision => 0.5 0.1
            1::int => 0.1::double => double precision => 1 0.1
            9007199254740993 => 0.1::double => numeric => 9007199254740993 0.1
            date '2025-01-31' => timestamp '2025-01-31 10:00' => timestamp => 2025-01-31 00:00:00 2025-01-31 10:00:00
            [1] => [3000000000] => bigint[] => {1} {3000000000}
            [1] => {'a': 1} => jsonb => [1] {"a": 1}
            true => 'x' => text => true x
            7 => '007' => text => 7 007
            """)
    void parquetTypesThatDifferAreWidened(String one, String other, String type, String values) throws Exception {
        List<Path> files = List.of(
                DuckDb.write(directory.resolve("a"), "select 1 as id, " + one + " as \"My X\""),
                DuckDb.write(directory.resolve("b"), "select " + other + " as myX, 2 as id"));
        assertThat(create(files, settings -> {})).isEqualTo("id integer, my_x " + type);
        assertThat(String.join(" ", database.query("select my_x from made order by id")))
                .isEqualTo(values);
    }

    @Test
    void aLaterLoadFindsHeadingsThatHaveOneNameInAnyOrder() throws Exception {
        assertThat(create("id,Growth %,Growth,it's\\ ?,it s~1,5,500,a,b~"))
                .startsWith("id bigint, growth bigint, growth_2 bigint");
        database.load("made", "id,Growth,Growth %,it s,it's\\ ?\n2,500,5,b,a\n").expect(0);
        database.load("made", "id,Growth\n3,500\n").expect(0);
        new OwnLoad(
                        database,
                        "made",
                        DuckDb.write(directory.resolve("swapped"), "select 4 as id, 500 as Growth, 5 as \"Growth %\""))
                .expect(0);
        database.load("made", "{\"id\":6,\"Growth\":500}\n").expect(0);
        database.load("made", "{\"id\":7,\"Growth\":500,\"Growth %\":5,\"it s\":\"b\"}\n")
                .expect(0);
        database.load("made", "{\"id\":8,\"growth_2\":500,\"growth\":5}\n").expect(0);
        database.load("made", "{\"id\":9,\"Growth %\":5}\n{\"id\":10,\"growth\":5}\n")
                .expect(4);
        database.load("made", "id,Growth (%)\n5,5\n").expect(8, "like those of several columns");
        assertThat(database.rows("made"))
                .containsExactly(
                        "(1,5,500,a,b)",
                        "(2,5,500,a,b)",
                        "(3,,500,,)",
                        "(4,5,500,,)",
                        "(6,,500,,)",
                        "(7,5,500,,b)",
                        "(8,5,500,,)",
                        "(9,5,,,)");
    }

    @Test
    void twoCurrenciesInDifferentFilesAreTwoColumns() throws Exception {
        assertThat(create(write("a:id,Price ($)~1,5~", "b:id,Price (€)~2,6~", "c:id,Price ($)~3,7~"), settings -> {}))
                .isEqualTo("id bigint, price bigint, price_2 bigint");
        assertThat(database.rows("made")).containsExactly("(1,5,)", "(2,,6)", "(3,7,)");
    }

    @Test
    void theHeaderOfAListIsNotSkippedAsATitle() throws Exception {
        List<Path> list = write("a:name~Smith, John~Lee, Ann~Roe, Al~");
        assertThatThrownBy(() -> create(list, settings -> settings.header = true))
                .hasMessageContaining("may be a title or the header");
        assertThat(create(write("b:Report~id,n~1,2~3,4~"), settings -> settings.header = true))
                .isEqualTo("id bigint, n bigint");
        assertThatThrownBy(() -> create("<!DOCTYPE html>~<html>~")).hasMessageContaining("is a web page");
    }

    @Test
    void everyPublishedParquetFileLoads() throws Exception {
        try (Stream<Path> listed = Files.list(PublicData.find("parquet-testing"))) {
            for (Path file :
                    listed.filter(each -> each.toString().endsWith(".parquet")).toList()) {
                create(List.of(file), settings -> {});
                assertThat(database.query("select count(*) from made"))
                        .as(file.toString())
                        .isEqualTo(DuckDb.query("select count(*) from '" + file + "'")
                                .get(0));
            }
        }
    }

    @Test
    void ofTwoLoadsAtOnceTheLaterAddsItsRowsOnlyToTheSameTypes() throws Exception {
        Database place = Database.of(database.url(database.name), Map.of(), notice -> {});
        for (String type : List.of("numeric", "bigint")) {
            database.reset("");
            try (NewTable later =
                    NewTable.ifMissing(place, "made", notice -> {}).orElseThrow()) {
                String staging = later.create(List.of(new InferredTable.Column("", "x", "numeric", "")));
                database.execute("insert into " + staging + " values (1.5); create table made (y int, x " + type + ")");
                if (type.equals("numeric")) {
                    assertThat(later.keep(true)).isFalse();
                } else {
                    assertThatThrownBy(() -> later.keep(true)).hasMessageContaining("in the meantime");
                }
            }
            assertThat(database.rows("made")).isEqualTo(type.equals("numeric") ? List.of("(,1.5)") : List.of());
            assertThat(database.query("select tablename from pg_tables where schemaname = 'public'"))
                    .containsExactly("made");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            nowhere.t => run CREATE SCHEMA nowhere
            information_schema.t => GRANT CREATE ON SCHEMA
            my sales => needs double quotes
            """)
    void aTableThatCannotBeCreatedIsRefusedBeforeTheInputIsRead(String table, String message) {
        Database place = Database.of(database.url(database.name), Map.of(), notice -> {});
        assertThatThrownBy(() -> NewTable.ifMissing(place, table, notice -> {})).hasMessageContaining(message);
    }

    @Test
    void asManyNumbersAsATableTakesFitARow() throws Exception {
        assertThat(create("7,".repeat(1599) + "7~")).startsWith("column_1 numeric");
        assertThat(database.query("select column_1600 from made")).containsExactly("7");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            id,n~1,9223372036854775808~ => id bigint, n numeric => (1,9223372036854775808)
            id,gene,x~1,2310009E13,1e-5~ => id bigint, gene text, x numeric => (1,2310009E13,0.00001)
            id,x~1,NA~2,1.5~ => id bigint, x text => (1,NA) (2,1.5)
            id,x~1,NaN~2,1.50~ => id bigint, x numeric => (1,NaN) (2,1.50)
            id,at~1,2025-01-31T10:00:00.123456789~ => id bigint, at text => (1,2025-01-31T10:00:00.123456789)
            id,at~1,2025-01-31T10:00Z~2,2025-01-31T10:00~ => id bigint, at text => (1,2025-01-31T10:00Z) (2,2025-01-31T10:00)
            id,day~1,2025-02-30~2,01/02/2025~ => id bigint, day text => (1,2025-02-30) (2,01/02/2025)
            Nr;Preis~1;3,20~2;1,250~ => nr bigint, preis numeric => (1,3.20) (2,1.250)
            Nr;Preis~1;1.250~ => nr bigint, preis text => (1,1.250)
            id,x,y~1,"",~2,3,4~ => id bigint, x text, y bigint => (1,"",) (2,3,4)
            "id","x"~"1",""~"2","3"~ => id bigint, x bigint => (1,) (2,3)
            id|list~1|1,2~ => id bigint, list text => (1,"1,2")
            1|a|~2|b|~ => column_1 bigint, column_2 text => (1,a) (2,b)
            Report~~,xmin,2nd,userID~7,1,2,3~8,1,2,3~ => column_1 bigint, xmin_ bigint, _2nd bigint, user_id bigint => (7,1,2,3) (8,1,2,3)
            {"a":1,"b":"x"}~{"a":2,"b":"y","c":3}~{"a":"3,","b":"\\"}"}~ => a jsonb, b text, c bigint => ("\"\"3,\"\"","\"\"}",) (1,x,) (2,y,3)
            {"id":1,"zipCode":"501","a":[1]}~{"id":2,"m":1,"a":"x"}~{"id":3,"m":"1"}~ => id bigint, zip_code text, a jsonb, m jsonb => (1,501,[1],) (2,,""\"x""\",1) (3,,,""\"1""\")
            """)
    void noValueIsChangedByTheGuess(String file, String columns, String rows) throws Exception {
        assertThat(create(file)).isEqualTo(columns);
        assertThat(String.join(" ", database.rows("made"))).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            a:id,x~1,1.5~ & b:X;Id;y~1,250;2;0,5~ => id bigint, x numeric, y numeric => (1,1.5,) (2,1.250,0.5)
            a:id,x~1,7~ & b:{"id":2,"x":"07","late":[1]}~ => id bigint, x text, late jsonb => (1,7,) (2,07,[1])
            a:id,x~1,a~ & b:{"id":2,"x":[1]}~ => id bigint, x text => (1,a) (2,[1])
            a:id,x~1,t~ & b:x|id~f|2~ => id bigint, x boolean => (1,t) (2,f)
            a:id,x~1,2025-01-31~ & b:{"id":2,"X":"2025-01-31T10:00"}~ => id bigint, x timestamp => (1,"2025-01-31 00:00:00") (2,"2025-01-31 10:00:00")
            a: & b:id,zork~ & c:~~ & d:id,x~1,2~ & e:x~ => id bigint, zork text, x bigint => (1,,2)
            a:2,b~ & b:id,x~1,a~ & c:y;id~c;3~ => id bigint, x text, y text => (1,a,) (2,b,) (3,,c)
            a:1,a~ & b:2,b,7~ => column_1 bigint, column_2 text, column_3 bigint => (1,a,) (2,b,7)
            a:id,v €~1,5~ & b:id,v $,v €~2,1,6~ & c:id,v €,v $~3,7,2~ => id bigint, v_2 bigint, v bigint => (1,5,) (2,6,1) (3,7,2)
            n=1/m=01/a:id,x~1,a~ & n=NULL/m=12/a:id,x~2,b~ & n=2.5/a:id,x~3,c~ => id bigint, x text, n numeric, m text => (1,a,1,01) (2,b,,12) (3,c,2.5,)
            Id=x/a:id,x~1,a~ & Id=2/a:{"x":"b"}~ => id bigint, x text => (1,a) (2,b)
            """)
    void filesThatDifferGiveTheUnionOfTheirColumns(String files, String columns, String rows) throws Exception {
        assertThat(create(write(files.split(" & ")), settings -> {})).isEqualTo(columns);
        assertThat(String.join(" ", database.rows("made"))).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            a:id,x~1,2~ & README:31.12.2025~The sales of the year~ => README has no column in common
            a:id,x~1,2~ & b:x,id~1,2~ & c:3,4~ => c has no header, and the other files leave open
            a: & b:~ => have no row
            """)
    void filesThatDoNotShowWhereTheyBelongAreRefused(String files, String message) {
        assertThatThrownBy(() -> create(write(files.split(" & ")), settings -> {}))
                .hasMessageContaining(message);
    }

    @Test
    void manyFilesAreEachReadToTheirEnd() throws Exception {
        String rows = "1,2~".repeat(2000);
        List<Path> files = write(IntStream.range(0, 40)
                .mapToObj(i -> i + (i == 35 ? ":x,id~" : ":id,x~") + rows + (i == 38 ? "3,0.5~" : ""))
                .toArray(String[]::new));
        assertThat(create(files, settings -> {})).isEqualTo("id bigint, x numeric");
        assertThat(database.query("select sum(id) || ' ' || sum(x) from made")).containsExactly("82003 158000.5");
    }

    @Test
    void oneConnectionStoresTheRowsFrozen() throws Exception {
        for (int connections = 1; connections <= 2; connections++) {
            int count = connections;
            create(write("a:id,x~1,2~"), settings -> settings.connections = count);
            assertThat(database.query("select relallvisible from pg_class where relname = 'made'"))
                    .containsExactly(count == 1 ? "1" : "0");
        }
    }

    @Test
    void optionsSupplyColumns() throws Exception {
        List<Path> files = write("a:id,batch~1,x~");
        assertThat(create(files, settings -> {
                    settings.constants = new TreeMap<>(Map.of("batch", "42", "Zip Code", "00501"));
                    settings.fileColumn = "source";
                }))
                .isEqualTo("id bigint, batch bigint, zip_code text, source text");
        assertThat(database.rows("made")).containsExactly("(1,42,00501," + files.get(0) + ")");
        assertThatThrownBy(() -> create(files, settings -> settings.fileColumn = "ID"))
                .hasMessageContaining("has that column itself");
    }

    @Test
    void everyOddNameGetsAColumnOfItsOwnAndFindsItAgain() throws Exception {
        List<String> names = List.of(
                "id",
                "ID",
                "Id",
                "",
                " ",
                "$",
                "a\"b",
                "a;b",
                "a-b",
                "ab",
                "a\0b",
                "名前",
                "é",
                "e",
                "select",
                "xmin",
                "x".repeat(70) + "1",
                "x".repeat(70) + "2",
                "'); drop table made; --");
        Map<String, Integer> object = new LinkedHashMap<>();
        names.forEach(name -> object.put(name, object.size()));
        String values = object.values().stream().map(String::valueOf).collect(joining(","));
        String header = names.stream()
                .map(name -> '"' + name.replace("\"", "\"\"") + '"')
                .collect(joining(","));
        for (String text : List.of(JSON.std.asString(object) + "~", header + "~" + values + "~")) {
            List<Path> files = write("odd:" + text);
            assertThat(create(files, settings -> {}).split(", "))
                    .allMatch(column -> column.matches("[\\p{Ll}\\p{Lo}\\d_]{1,63} bigint"));
            Loader.Builder again = Loader.builder()
                    .database(database.url(database.name))
                    .table("made")
                    .input(files.get(0));
            again.settings().otherHeader = TextOptions.OtherHeader.REFUSED;
            again.build().run();
            assertThat(database.rows("made")).containsExactly("(" + values + ")", "(" + values + ")");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            japan-post-ken-all-sjis/KEN_ALL_first10000.CSV                | false | 10000
            nycflights13-weather-typed/weather-ewr.csv                    | true  | 8703
            riddler-castles-quoted-newlines/castle-solutions-first400.csv | true  | 400
            census-2010-fixed-width/layout.csv                            | true  | 101
            csv-spectrum/csvs                                             | true  | 20
            """)
    void publishedFilesLoadAsTheServerReadsThem(String name, boolean header, int rowCount) throws Exception {
        Path set = PublicData.find(name);
        int loadedCount = 0;
        try (Stream<Path> walk = Files.walk(set)) {
            for (Path file : walk.filter(Files::isRegularFile).toList()) {
                create(List.of(file), settings -> settings.header = header);
                database.execute("drop table if exists original; create table original (like made)");
                try (Connection connection = database.connect();
                        InputStream bytes = Files.newInputStream(file)) {
                    connection
                            .unwrap(PGConnection.class)
                            .getCopyAPI()
                            .copyIn(
                                    "copy original from stdin (format csv, header " + header + ", encoding '"
                                            + (name.contains("sjis") ? "SJIS" : "UTF8") + "')",
                                    bytes);
                }
                List<String> rows = database.rows("made");
                assertThat(rows).as(file.toString()).isEqualTo(database.rows("original"));
                loadedCount += rows.size();
            }
        }
        assertThat(loadedCount).isEqualTo(rowCount);
    }

    @Test
    void aValueOrAKeyFarDownTheFileCounts() throws Exception {
        assertThat(create("a;b;c~" + "1;2;3~".repeat(400_000) + "007;1,250;0,5~"))
                .isEqualTo("a text, b numeric, c numeric");
        assertThat(database.query("select made::text from made where a <> '1'")).containsExactly("(007,1.250,0.5)");
        assertThat(create("{\"a\":1}~".repeat(200_000) + "{\"a\":0.5,\"late\":true}~"))
                .isEqualTo("a numeric, late boolean");
        assertThat(database.query("select a from made where late")).containsExactly("0.5");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            Ann,Oslo~Bob,Rome~ => --header or --no-header
            country,2024,2025~Peru,1,2~ => --header or --no-header
            1,5;2,5~3,5;4,5~ => 3 fields with -s ',', and 2 with -s ';'

            ~ => no row
            """)
    void whatWouldBeAGuessIsRefused(String file, String message) {
        assertThatThrownBy(() -> create(file)).hasMessageContaining(message);
    }

    @Test
    void aLongPipeOfJsonOrParquetIsReadToItsEnd() throws Exception {
        String json = ("{\"id\":1,\"v\":\"" + "x".repeat(1000) + "\"}\n").repeat(17_000) + "{\"id\":0.5,\"late\":7}\n";
        assertThat(createFromPipe(json.getBytes(UTF_8))).isEqualTo("id numeric, v text, late bigint");
        assertThat(database.query("select count(*) || ' ' || sum(late) from made"))
                .containsExactly("17001 7");

        Path parquet = DuckDb.write(
                directory.resolve("long"),
                "select i::int as id, repeat('x', 1000) || i as v from range(17000) rows(i)",
                "compression uncompressed");
        assertThat(Files.size(parquet)).isGreaterThan(16 << 20);
        assertThat(createFromPipe(Files.readAllBytes(parquet))).isEqualTo("id integer, v text");
        assertThat(database.query("select count(distinct id) from made")).containsExactly("17000");
    }

    private String createFromPipe(byte[] bytes) throws Exception {
        return create(List.of(new PipePath(Path.of("-"), new ByteArrayInputStream(bytes))), settings -> {});
    }

    @Test
    void tooManyColumnsAreRefused() {
        assertThatThrownBy(() -> create("1,".repeat(1600) + "1~")).hasMessageContaining("at most 1600 columns");
        String keys =
                new Random(1).longs(5000).mapToObj("{\"k%d\":1}~"::formatted).collect(joining());
        assertThatThrownBy(() -> create(keys)).hasMessageContaining("more than 1600 different keys");
    }
}
