package io.paraload.tests.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.api.Loader;
import io.paraload.api.internal.InputSurvey;
import io.paraload.api.internal.NewTable;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.infer.InferredTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.tests.fixtures.OwnDatabase;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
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
            List.of("text", "case when n = 150 then '+4917' else n::text end"),
            List.of("text", "(array['a,b', 'say \"x\"', E'two\\nlines', '', 'ü;|', ' 1 ', 'NULL'])[1 + n % 7]"));

    private static OwnDatabase database;

    @TempDir
    private Path directory;

    @BeforeAll
    static void connect() throws Exception {
        database = new OwnDatabase();
    }

    /** Returns the columns' names and types. */
    private String create(byte[] file) throws Exception {
        database.execute("drop table if exists made");
        Database place = Database.of(database.url(database.name), Map.of(), notice -> {});
        Loader.Builder load = Loader.builder().database(place).input(Files.write(directory.resolve("rows"), file));
        load.settings().otherHeader = TextOptions.OtherHeader.REFUSED;
        try (NewTable table = NewTable.ifMissing(place, "made", notice -> {}).orElseThrow();
                ServerValues values = new ServerValues(place.dataSource(), "")) {
            List<InferredTable.Column> columns =
                    new InputSurvey(load.settings(), values, notice -> {}).columns(Map.of());
            load.table(table.create(columns)).maxErrors(0).build().run();
            table.keep();
            return columns.stream()
                    .map(column -> column.name() + " " + column.type())
                    .collect(joining(", "));
        }
    }

    private String create(String text) throws Exception {
        return create(text.replace("~", "\n").getBytes(UTF_8));
    }

    private static List<String> typesOf(String table) throws Exception {
        return database.query("select attname || ' ' || atttypid::regtype from pg_attribute where attrelid = '" + table
                + "'::regclass and attnum > 0 order by attnum");
    }

    @Test
    void randomTablesComeBackAsTheServerWroteThem() throws Exception {
        for (int seed = 0; seed < Integer.getInteger("seeds", 8); seed++) {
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
            String copy = List.of(
                            "original to stdout (format csv, header)",
                            "(select row_to_json(o) from original o) to stdout (format csv, quote E'\\x02', delimiter E'\\x03')",
                            "original to stdout (format csv, header, delimiter '|')",
                            "original to stdout (format text, header)")
                    .get(seed % 4);
            ByteArrayOutputStream file = new ByteArrayOutputStream();
            try (Connection connection = database.connect()) {
                connection.unwrap(PGConnection.class).getCopyAPI().copyOut("copy " + copy, file);
            }
            create(file.toByteArray());
            assertThat(typesOf("made")).as("seed %d", seed).isEqualTo(typesOf("original"));
            assertThat(database.rows("made")).as("seed %d", seed).isEqualTo(database.rows("original"));
        }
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
            id|list~1|1,2~ => id bigint, list text => (1,"1,2")
            1|a|~2|b|~ => column_1 bigint, column_2 text => (1,a) (2,b)
            Report~~,xmin,2nd,userID~7,1,2,3~8,1,2,3~ => column_1 bigint, xmin_ bigint, _2nd bigint, user_id bigint => (7,1,2,3) (8,1,2,3)
            {"id":1,"zipCode":"501","a":[1]}~{"id":2,"m":1,"a":"x"}~{"id":3,"m":"1"}~ => id bigint, zip_code text, a jsonb, m jsonb => (1,501,[1],) (2,,""\"x""\",1) (3,,,""\"1""\")
            """)
    void noValueIsChangedByTheGuess(String file, String columns, String rows) throws Exception {
        assertThat(create(file)).isEqualTo(columns);
        assertThat(String.join(" ", database.rows("made"))).isEqualTo(rows);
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
            {"id":1,"ID":2}~ => the key 'ID'
            ~ => no row
            """)
    void whatWouldBeAGuessIsRefused(String file, String message) {
        assertThatThrownBy(() -> create(file)).hasMessageContaining(message);
    }

    @Test
    void tooManyColumnsAreRefused() {
        assertThatThrownBy(() -> create("1,".repeat(1600) + "1~")).hasMessageContaining("at most 1600 columns");
        String keys =
                new Random(1).longs(5000).mapToObj("{\"k%d\":1}~"::formatted).collect(joining());
        assertThatThrownBy(() -> create(keys)).hasMessageContaining("more than 1600 different keys");
    }
}
