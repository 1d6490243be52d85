package io.paraload.tests.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.format.DateOrder;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.protocol.message.Duplicates;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Files of one load that differ, and values that come from options and from the names of folders. */
class MixedFilesIT {
    private static OwnDatabase database;

    private Path folder;
    private final List<Path> files = new ArrayList<>();

    @BeforeAll
    static void connect() throws Exception {
        database = new OwnDatabase();
    }

    @BeforeEach
    void makeFolder() throws Exception {
        folder = Files.createTempDirectory(database.workspace.file(""), "mixed");
    }

    private void write(String name, String text) throws Exception {
        write(name, text, UTF_8);
    }

    private void write(String name, String text, Charset charset) throws Exception {
        Files.createDirectories(folder.resolve(name).getParent());
        files.add(Files.writeString(folder.resolve(name), text, charset));
    }

    private OwnLoad load() {
        return load(Map.of(), "");
    }

    /** Of the files that have been written since the last, with the options of {@code paraload load}. */
    private OwnLoad load(Map<String, String> constants, String fileColumn) {
        OwnLoad load = new OwnLoad(database, "t", files.get(0));
        load.files.addAll(files.subList(1, files.size()));
        files.clear();
        TextOptions text = new TextOptions(
                null,
                null,
                null,
                null,
                null,
                List.of(),
                DateUnit.NONE,
                TextOptions.OtherHeader.REFUSED,
                new TextOptions.Supplied(constants, fileColumn, true),
                Map.of());
        load.csv = new CsvOptions(null, null, null, "", DateOrder.UNKNOWN, null, "", List.of(), text);
        return load;
    }

    @Test
    void eachFileIsDetectedAndMappedByItself() throws Exception {
        database.reset("create table t (id int, day date, price numeric, note text default 'none')");
        write("1.csv", "id,day,price,note\n1,2025-01-31,1.50,あ\n", Charset.forName("UTF-16"));
        write("2.csv", "note;price;id;day\n\"a;b\";1.234,50;2;31.01.2025\n");
        write("3.tsv", "3\t01/31/2025\t\\N\tx\\ty\n");
        write("4.jsonl", "{\"price\": 4.0, \"id\": 4}\n");
        write("5.csv", "price,extra,id,note,day\n5,?,5,,\n");
        write("6.csv", "id,day\n6,2025-01-06\n");
        write("7.csv", "day,id\n");
        write("8.csv", "");
        write("9.csv", "id,day,\n9,,\n");
        load().with(load -> load.verify = true).expect(0, "semicolons", "JSON Lines", "layouts in all");
        assertThat(database.rows("t"))
                .containsExactly(
                        "(1,2025-01-31,1.50,あ)",
                        "(2,2025-01-31,1234.50,a;b)",
                        "(3,2025-01-31,,\"x\ty\")",
                        "(4,,4.0,none)",
                        "(5,,5,)",
                        "(6,2025-01-06,,none)",
                        "(9,,,none)");
    }

    @Test
    void aFileInUnicodeMayFollowOneInALegacyEncoding() throws Exception {
        database.reset("create table t (id int, note text)");
        write("1.csv", "1,東京都千代田区の郵便番号です\n", Charset.forName("Shift_JIS"));
        write("2.csv", "2,한국어 😀\n");
        load().expect(0);
        assertThat(database.query("select note from t order by id")).containsExactly("東京都千代田区の郵便番号です", "한국어 😀");
    }

    @Test
    void whatOnlyAGuessCouldSettleIsRefused() throws Exception {
        database.reset("create table t (id serial, a text, b text, day date); create unique index on t (a)");
        write("1.csv", "a,day\nx,31/01/2025\n");
        write("2.csv", "a,day\ny,01/31/2025\n");
        write("3.csv", "a,day\nz,01/02/2025\n");
        load().expect(8, "3.csv", "--date-format");
        write("1.csv", "a,b\nx,1\n");
        write("2.csv", "b,a\n2,y\n");
        write("3.csv", "3,z\n");
        load().expect(8, "3.csv has no header");
        write("1.csv", "id,b,a,day\n1,x,y,2025-01-31\n");
        write("2.csv", "2,x,z,31/01/2025\n");
        load().expect(8, "2.csv has no header");
        write("1.csv", "id,a\n1,x\n");
        write("2.csv", "a,b\ny,2\n");
        load().expect(8, "2.csv has no value for id", "computed for each row");
        write("1.csv", "a,day\nx,\n");
        write("2.csv", "a,b\ny,2\n");
        load().with(load -> load.duplicates = Duplicates.DUPLICATES_UPDATE).expect(8, "an upsert would erase");
        write("1.csv", "id,a,b,day\n1,x,y,2025-01-31\n");
        write("2.csv", "number,name,city,born\n2,y,z,2025-01-31\n");
        load().expect(8, "2.csv", "does not name the table's columns");
        write("1.csv", "id,a,b,day\n1,x,y,2025-01-31\n");
        write("README", "These files are for you.\n");
        load().expect(8, "README");
        assertThat(database.rows("t")).isEmpty();
    }

    @Test
    void foldersAndOptionsSupplyColumnsAndRouteTheRows() throws Exception {
        database.reset("""
            create table t (id int, day date not null, city text, source text, tags int[]) partition by range (day);
            create table t1 partition of t for values from (minvalue) to ('2025-02-01');
            create table t2 partition of t for values from ('2025-02-01') to (maxvalue)""");
        write("run=7/day=2025-01-31/City=S%C3%A3o+%2F%09x/a.csv", "id\n1\n");
        write("day=2025-02-01/city=__HIVE_DEFAULT_PARTITION__/a.csv", "2\n");
        write("day=2025-02-02/city=%5CN/a.jsonl", "{\"id\": 3, \"tags\": [9]}\n");
        write("day=2025-02-03/city=x/own.csv", "id,city\n4,own\n");
        load(Map.of("tags", "{1,2}"), "source")
                .with(load -> load.verify = true)
                .expect(0, "day from the folder's name", "tags from --set", "'run', for which the table has no column");
        assertThat(
                        database.query(
                                "select concat_ws(' ', tableoid::regclass, id, day, quote_nullable(city), tags) from t order by id"))
                .containsExactly(
                        "t1 1 2025-01-31 'São+/\tx' {1,2}",
                        "t2 2 2025-02-01 NULL {1,2}",
                        "t2 3 2025-02-02 E'\\\\N' {1,2}",
                        "t2 4 2025-02-03 'own' {1,2}");
        assertThat(database.query("select source from t where id = 4"))
                .containsExactly(folder.resolve("day=2025-02-03/city=x/own.csv").toString());

        write("day=soon/a.csv", "id\n5\n");
        load().expect(8, "column day, from the folder's name: 'soon'");
        write("a.csv", "id\n5\n");
        load(Map.of("dey", "1"), "").expect(8, "--set names 'dey', but the table's columns are id, day");
        write("a.csv", "id\n5\n");
        load(Map.of("day", "2025-01-01", "city", "x".repeat(70_000)), "").expect(8, "longer than 65535 bytes");
        assertThat(database.rows("t")).hasSize(4);
    }

    @Test
    void rejectsOfEachKindGetAFileThatCanBeLoaded() throws Exception {
        database.reset("create table t (id int check (id > 0), note text, day date)");
        write("day=2025-01-01/1.csv", "id,note\n1,a\nx,b");
        write("day=2025-01-01/2.csv", "note;id\nc;3\nd;-4\n");
        write("day=2025-01-01/3.csv", "id,note\n5,e\n-6,f\n");
        write("day=2025-01-02/4.csv", "id,note\n7,g\n-8,h\n");
        OwnLoad load = load().expect(4, "2.csv, line=3", "4.csv, line=3");
        List<LoadResult.Rejected> kinds = load.result.rejected().withOthers();
        assertThat(kinds.stream().map(kind -> read(kind.file()) + kind.options()))
                .containsExactly(
                        "x,b\n-6,f\n--set day=2025-01-01",
                        "note;id\nd;-4\n--set day=2025-01-01",
                        "-8,h\n--set day=2025-01-02");
        assertThat(read(load.result.rejected().list())).contains(kinds.get(2).file() + " --set day=2025-01-02\n");
    }

    private static String read(Path file) {
        return contentOf(file.toFile(), UTF_8);
    }

    /** Each column has a value of another kind, which must survive being put in the load's order. */
    @Test
    void manyFilesInRandomLayoutsLoadAsEachDoesByItself() throws Exception {
        database.reset("""
            create table t (id int, b bool, s smallint, l bigint, r real, f float8, n numeric, i interval, u uuid,
                c char(5), x text, z timestamptz) partition by hash (n, id);
            create table t0 partition of t for values with (modulus 2, remainder 0);
            create table t1 partition of t for values with (modulus 2, remainder 1);
            create table expected (like t)""");
        List<String> names = List.of("id", "b", "s", "l", "r", "f", "n", "i", "u", "c", "x", "z");
        Random random = new Random(19);
        List<Integer> order =
                new ArrayList<>(IntStream.range(0, names.size()).boxed().toList());
        List<String> inserted = new ArrayList<>();
        for (int file = 0; file < 80; file++) {
            Collections.shuffle(order, new Random(random.nextInt(6)));
            String separator = random.nextBoolean() ? "," : "|";
            StringBuilder text =
                    new StringBuilder(order.stream().map(names::get).collect(joining(separator)) + "\n");
            for (int row = random.nextInt(100); row > 0; row--) {
                List<Object> values = List.of(
                        inserted.size(),
                        random.nextBoolean(),
                        (short) random.nextInt(),
                        random.nextLong(),
                        random.nextFloat(),
                        random.nextGaussian(),
                        new BigDecimal(new BigInteger(random.nextInt(200), random), 4)
                                .negate()
                                .toPlainString(),
                        random.nextInt(20) - 10 + " mons " + (random.nextInt(20) - 10) + " days 01:02:03",
                        new UUID(random.nextLong(), random.nextLong()),
                        "c" + random.nextInt(99),
                        "é".repeat(1 + random.nextInt(30)),
                        "2025-01-31 10:00:0" + random.nextInt(9) + "+09");
                text.append(order.stream().map(i -> values.get(i).toString()).collect(joining(separator)))
                        .append('\n');
                inserted.add(values.stream().map(value -> "'" + value + "'").collect(joining(",", "(", ")")));
            }
            write(file + ".csv", text.toString());
            Collections.sort(order);
        }
        database.execute("insert into expected values " + String.join(",", inserted));
        load().with(load -> load.chunkBytes = 3000).expect(0);
        assertThat(database.rows("t")).isEqualTo(database.rows("expected"));
    }
}
