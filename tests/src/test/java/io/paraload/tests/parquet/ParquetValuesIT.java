package io.paraload.tests.parquet;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.internal.parquet.ParquetSchemas;
import io.paraload.tests.fixtures.DuckDb;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.PublicData;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;

/** The values that a Parquet file loads as. */
class ParquetValuesIT {
    /** Expressions of DuckDB's, in which h is a random number that is sometimes null, and the types that they get. */
    private static final List<String[]> COLUMNS = """
            h % 2 = 0 | boolean
            (h % 256 - 128)::tinyint | smallint
            (h % 65536)::usmallint | integer
            (h % 4294967296)::uinteger | bigint
            ((h % 4294967296)::bigint - 2147483648)::integer | integer
            (h - 9223372036854775808)::bigint | bigint
            h::ubigint | numeric(20,0)
            (h % 7)::bigint | bigint
            (h / 1e9 * 10 ** (h % 40 - 30))::real | real
            if(h % 50 = 1, 'nan', if(h % 50 = 2, '-inf', (h / 3 * 10 ** (h % 500 - 250))::text))::double | double precision
            ((h % 19999 - 9999) * 0.01)::decimal(4,2) | numeric(4,2)
            ((h % 1999999999999999999 - 999999999999999999) // (10 ** (h % 18))::bigint)::decimal(18,0) | numeric(18,0)
            (if(h % 2 = 0, '-', '') || left(h::text, 9) || '.' || right(h::text, 9))::decimal(18,9) | numeric(18,9)
            (if(h % 2 = 0, '-', '') || left(h::text, (h % 25)::int + 1) || '.' || h::text)::decimal(38,10) | numeric(38,10)
            if(h % 50 = 1, 'infinity', date '2000-01-01' + ((h % 5000000)::int - 1000000))::date | date
            time '00:00' + to_microseconds((h % 86400000000)::bigint) | time
            (time '00:00' + to_microseconds((h % 86400000000)::bigint))::timetz | timetz
            if(h % 50 = 1, '-infinity', make_timestamp((h % 400000000000000000)::bigint - 100000000000000000))::timestamp | timestamp
            make_timestamp((h % 4000000000000000)::bigint - 1000000000000000)::timestamp_ms | timestamp
            make_timestamp_ns((h % 4000000000000000000)::bigint // 100 * 100 - 1000000000000000000) | timestamp
            make_timestamptz((h % 4000000000000000)::bigint) | timestamptz
            to_months((h % 99)::int) + to_days((h % 77)::int) + to_milliseconds((h % 99999999)::int) | interval
            md5(h::text)::uuid | uuid
            repeat(['', 'a', '"\\,{} ', 'é😀', chr(10), 'NULL'][(h % 6)::int + 1], (h % 5)::int) | text
            h::text || repeat('x', (h % 40)::int) | text
            unhex(left(md5(h::text), (h % 16)::int * 2)) | bytea
            json_object('a', h % 9, 'b', [null, 'x']) | jsonb
            if(h is null, null, list_transform(range((h % 4)::int), lambda x: if(x = 1, null, (x + h % 9)::int))) | integer[]
            if(h is null, null, ['', 'NULL', null, 'a"\\,' || h][1:(h % 5)::int]) | text[]
            [date '2025-01-31' + (h % 9)::int] | date[]
            if(h is null, null, {'a': (h % 9)::int, 'b "c"': if(h % 3 = 0, null, {'d': [h::text, null, chr(1)], 'e': 1.50})}) | jsonb
            if(h is null, null, map(range((h % 3)::int), list_transform(range((h % 3)::int), lambda x: range(x)))) | jsonb
            list_transform(range((h % 4)::int), lambda x: if(x = 2, null, [{'t': timestamp '2025-01-31 10:00', 'f': x / 4}][1:x])) | jsonb
            """.replace(" || ", " ~~ ").lines().map(line ->
            Stream.of(line.split(" \\| ")).map(part -> part.replace("~~", "||")).toArray(String[]::new)).toList();

    private static OwnDatabase database;

    @BeforeAll
    static void connect() throws Exception {
        database = new OwnDatabase();
    }

    private static String randomRows(int rowCount, int seed, List<String> expressions) {
        return "select i::int as n, "
                + IntStream.range(0, expressions.size())
                        .mapToObj(i -> expressions.get(i) + " as c" + i)
                        .collect(joining(", "))
                + " from (select i, if(hash(i + 1) % 9 = 0 or (i between 3000 and 4200), null, hash(i + "
                + seed * 100_000L
                + "))::hugeint as h from range(" + rowCount + ") rows(i))";
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "compression snappy",
                "compression zstd, parquet_version v2",
                "compression gzip, dictionary_size_limit 0",
                "compression brotli, parquet_version v2, dictionary_size_limit 0",
                "compression lz4_raw, dictionary_size_limit 100000",
                "compression uncompressed"
            })
    void everyTypeLoadsAsDuckDbReadsIt(String options) throws Exception {
        Path file = DuckDb.write(
                database.workspace.file("types.parquet"),
                randomRows(
                        options.contains("snappy") ? 4500 : 1200,
                        options.length(),
                        COLUMNS.stream().map(column -> column[0]).toList()),
                options,
                "row_group_size 2048");
        assertThat(typesOf(file).stream().skip(1))
                .containsExactlyElementsOf(
                        COLUMNS.stream().map(column -> column[1]).toList());
        assertLoadsAsDuckDbReadsIt(file);
    }

    @Test
    void largeDictionariesLoadAsDuckDbReadsThem() throws Exception {
        List<String> columns = List.of(
                "(h % 9999)::int", "(h % 9999) / 7", "md5((h % 9999)::text)::uuid", "[(h % 9999)::bigint, null]");
        Path file = DuckDb.write(
                database.workspace.file("large.parquet"), randomRows(9000, 1, columns), "dictionary_size_limit 100000");
        assertThat(DuckDb.query(
                        "select count(*) from parquet_metadata('" + file + "') where dictionary_page_offset > 0"))
                .containsExactly(List.of("5"));
        assertLoadsAsDuckDbReadsIt(file);
    }

    @Test
    void theFilesOfOtherWritersLoadAsDuckDbReadsThem() throws Exception {
        try (Stream<Path> listed = Files.list(PublicData.find("parquet-testing"))) {
            List<Path> files =
                    listed.filter(file -> file.toString().endsWith(".parquet")).toList();
            assertThat(files).isNotEmpty();
            for (Path file : files) {
                assertLoadsAsDuckDbReadsIt(file);
            }
        }
    }

    private static List<String> typesOf(Path file) throws Exception {
        return ParquetSchemas.of(file).orElseThrow().stream()
                .map(ParquetSchemas.Declared::type)
                .toList();
    }

    /** DuckDB spells each value, and the server reads that. */
    private static void assertLoadsAsDuckDbReadsIt(Path file) throws Exception {
        List<ParquetSchemas.Declared> columns = ParquetSchemas.of(file).orElseThrow();
        List<String> declared = new ArrayList<>();
        List<String> spelled = new ArrayList<>();
        List<String> read = new ArrayList<>();
        for (ParquetSchemas.Declared column : columns) {
            String name = '"' + column.heading() + '"';
            String type = column.type().isEmpty() ? "text" : column.type();
            boolean isArray = type.endsWith("[]");
            declared.add(name + " " + type);
            spelled.add(
                    isArray || type.equals("jsonb")
                            ? "if(" + name + " is null, null, to_json(" + name + ")::text)"
                            : type.equals("bytea")
                                    ? "'\\x' || hex(" + name + ")"
                                    : type.equals("text") ? name : "replace(" + name + "::text, ' (BC)', ' BC')");
            read.add(
                    isArray
                            ? "case when " + name + " is not null then array(select jsonb_array_elements_text(" + name
                                    + "::jsonb))::" + type + " end"
                            : name + "::" + type);
        }
        database.reset("create table t (" + String.join(", ", declared) + "); create table spelled ("
                + columns.stream()
                        .map(column -> '"' + column.heading() + "\" text")
                        .collect(joining(", ")) + ")");
        String csv = DuckDb.query("select " + String.join(", ", spelled) + " from '" + file + "'").stream()
                .map(row -> row.stream()
                        .map(value -> value == null ? "" : '"' + value.replace("\"", "\"\"") + '"')
                        .collect(joining(",", "", "\n")))
                .collect(joining());
        try (Connection connection = database.connect()) {
            connection
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn("copy spelled from stdin csv", new StringReader(csv));
        }
        new OwnLoad(database, "t", file).expect(0, "Parquet, columns by name");
        String expected = "select " + String.join(", ", read) + " from spelled";
        assertThat(database.query("select d::text from ((table t except all " + expected + ") union all (" + expected
                        + " except all table t)) d order by d limit 2"))
                .as(file.toString())
                .isEmpty();
        assertThat(database.query("select count(*) from t")).isNotEqualTo(List.of("0"));
    }

    /** With a column that only the server can parse, it parses all of them, so the two tables show any shortcut that differs. */
    @Test
    void aColumnOfAnotherTypeGetsWhatTheServerMakesOfTheText() throws Exception {
        String pairs = """
                (h % 80000 - 40000)::int: smallint, numeric(6,1), numeric, real, float8, text, jsonb
                (h - 9223372036854775808)::bigint // (10 ** (h % 19))::bigint: integer, numeric(12,2), float8
                ((h % 2000000 - 1000000) * 0.001)::decimal(9,3): numeric(5,3), numeric(6,2), numeric(20,10), numeric, float8
                (h % 100000 - 50000) / [1, 7, 100, 8000][(h % 4)::int + 1]: bigint, real, numeric, numeric(8,3)
                (h / 1e15)::real: float8, real, numeric
                make_timestamp_ns((h % 4000000000000000000)::bigint // 250 * 250 - 1000000000000000000): timestamp, timestamp(3), timestamptz, date
                make_timestamptz((h % 4000000000)::bigint * 100000): timestamp(0), timestamptz(1), timestamp
                time '23:59:58' + to_microseconds((h % 2000000)::bigint): time(0), time(3), time
                date '2025-01-31' + (h % 9)::int: timestamp, text, jsonb
                left('é b  ', (h % 6)::int) || left('ab  c', (h % 7)::int): char(4), varchar(4), bytea
                left('abc  d', (h % 7)::int): char(4), varchar(4)
                (h % 1000)::text: integer, jsonb
                unhex(md5(h::text)): uuid, bytea, text
                [[(h % 3)::int, 1], [2, null][1:(h % 3)::int]]: integer[], jsonb[], text""";
        List<String> sources = new ArrayList<>();
        StringBuilder columns = new StringBuilder("n int");
        for (String pair : pairs.lines().toList()) {
            String source = pair.substring(0, pair.lastIndexOf(": "));
            for (String type : pair.substring(source.length() + 2).split(", ", -1)) {
                columns.append(", c").append(sources.size()).append(' ').append(type);
                // Each row has a value for one column, so that a reject takes no other value with it.
                sources.add("if(i // 60 = " + sources.size() + ", " + source + ", null)");
            }
        }
        int rowCount = 60 * sources.size();
        columns.append(", c").append(sources.size());
        sources.add("null::text");
        Path file = DuckDb.write(database.workspace.file("pairs.parquet"), randomRows(rowCount, 1, sources));
        database.reset("create table here (" + columns + " text); create table there (" + columns + " int4range)");
        new OwnLoad(database, "here", file).expect(4, "out of the column's range", "is not valid UTF-8");
        new OwnLoad(database, "there", file).expect(4, "int4range");
        assertThat(database.rows("here")).isEqualTo(database.rows("there")).hasSizeGreaterThan(rowCount * 3 / 4);
    }
}
