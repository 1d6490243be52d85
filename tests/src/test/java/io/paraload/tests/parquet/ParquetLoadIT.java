package io.paraload.tests.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.coordinator.internal.url.RemoteObject;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.format.DateOrder;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.protocol.message.Duplicates;
import io.paraload.tests.fixtures.DuckDb;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.WebStore;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Parquet files among the other things that a load does: mapping, partitions, rejects, folders, URLs and pipes. */
class ParquetLoadIT {
    private static final String NUMBERED = "select i::int as id, md5(i::text) as note from range(1, 40001) rows(i)";
    private static final String ARE_NUMBERED =
            "select concat_ws('|', count(distinct id), count(*), bool_and(note = md5(id::text))) from t";

    private static OwnDatabase database;

    private Path folder;

    @BeforeAll
    static void connect() throws Exception {
        database = new OwnDatabase();
    }

    @BeforeEach
    void makeFolder() throws Exception {
        folder = Files.createTempDirectory(database.workspace.file(""), "parquet");
    }

    private Path write(String name, String query) throws Exception {
        return DuckDb.write(folder.resolve(name), query, "row_group_size 2048");
    }

    /** With the options of {@code paraload load}. */
    private static OwnLoad load(TextOptions.OtherHeader otherHeader, List<String> columns, Path... files) {
        OwnLoad load = new OwnLoad(database, "t", files[0]);
        load.files.addAll(List.of(files).subList(1, files.length));
        TextOptions text = new TextOptions(
                null,
                null,
                null,
                null,
                null,
                List.of("NA"),
                DateUnit.NONE,
                otherHeader,
                new TextOptions.Supplied(Map.of(), "", true),
                Map.of());
        load.csv = new CsvOptions(null, null, null, "", DateOrder.UNKNOWN, null, "", columns, text);
        return load;
    }

    private static OwnLoad load(Path... files) {
        return load(TextOptions.OtherHeader.REFUSED, List.of(), files);
    }

    @Test
    void columnsAreMappedByTheirNames() throws Exception {
        database.reset(
                "create table t (id int, unit_price numeric, note text default 'none', twice int generated always as (2 * id) stored)");
        load(write("a.parquet", "select 1.5 as \"Unit Price\", 'NA' as note, 1 as ID, 1::variant as extra, 0 as twice"))
                .expect(0, "Parquet, columns by name, 'extra', 'twice' not loaded");
        Path fewer = write("b.parquet", "select 2 as id");
        load(fewer).expect(0, "defaults for unit_price, note");
        Path other = write("c.parquet", "select 3 as id, 3.5 as price, 'x' as note");
        load(other).expect(8, "'price', which the table lacks, and nothing for unit_price", "--by-position");
        load(TextOptions.OtherHeader.BY_POSITION, List.of(), other).expect(0, "'price' into unit_price");
        load(TextOptions.OtherHeader.REFUSED, List.of("note", "id"), other).expect(0);
        load(TextOptions.OtherHeader.REFUSED, List.of("id", "note", "-"), other).expect(0);
        load(TextOptions.OtherHeader.REFUSED, List.of("id", "unit_price"), other)
                .expect(8, "has 3 columns");
        load(write("d.parquet", "select 4 as id, 1 as \"unit price\", 2 as \"unit-price\""))
                .expect(8, "two columns for unit_price");
        load(write("e.parquet", "select 5 as id, 1::variant as note")).expect(8, "VARIANT", "--columns");
        assertThat(database.rows("t"))
                .containsExactly("(1,1.5,,2)", "(2,,none,4)", "(3,,3.5,6)", "(3,,x,6)", "(3,3.5,x,6)");
    }

    @Test
    void aRejectNamesItsRowAndLoadsAgainAsCsv() throws Exception {
        database.reset("""
                create table t (id int, small smallint not null, "The, note" text, tags text[], raw bytea, at timestamptz, doc jsonb)
                    partition by range (id);
                create table t1 partition of t for values from (1) to (3000);
                create table t2 partition of t for values from (3000) to (6000)""");
        Path file = write("rows.parquet", """
                select i::int as id, if(i = 7, null, if(i = 4100, 99999, 1)) as small, if(i = 7, '', 'a "b",' || chr(10)) as "The, note",
                    ['x y', null] as tags, '\\x00\\xFF'::blob as raw, timestamptz '2025-01-31 10:00:00.5+09' as "at", {'k': [i]} as doc
                from range(1, 6001) rows(i)""");
        OwnLoad load = load(file)
                .expect(
                        4,
                        "rows.parquet, row=7, column=small, reason=the value is null",
                        "row=4100, column=small, reason='99999' is out of the column's range",
                        "row=6000, column=id, reason='6000' fits no partition");
        assertThat(load.rejects()).startsWith("id,small,\"The, note\",tags,raw,at,doc\n7,,\"\",");
        Path rejects = Files.copy(load.rejectsFile, folder.resolve("rejects.csv"));
        database.execute("""
                create table kept as table t;
                drop table t;
                create table t (like kept);
                alter table t alter small type int;
                create table whole (like t)""");
        load(rejects).expect(0);
        new OwnLoad(database, "whole", file).expect(0);
        assertThat(database.rows("t")).hasSize(3);
        assertThat(database.query("select count(*) from (table whole except all table kept except all table t) lost"))
                .containsExactly("0");
    }

    @Test
    void rowGroupsKeepTheirOrder() throws Exception {
        database.reset("create table t (id int primary key, last int)");
        load(write("order.parquet", "select (i % 100)::int as id, i::int as last from range(20000) rows(i)"))
                .with(load -> load.duplicates = Duplicates.DUPLICATES_UPDATE)
                .expect(0);
        assertThat(database.query("select count(*) from t where last = 19900 + id"))
                .containsExactly("100");
    }

    @Test
    void theFilesOfAFolderMayDifferFromEachOtherAndBeText() throws Exception {
        database.reset("create table t (id bigint, day date, note text)");
        Path packed = Files.createDirectories(folder.resolve("day=2025-01-05")).resolve("e.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
            Files.copy(write("e", "select 5 as id, 'e' as note"), out);
        }
        load(
                        Files.writeString(folder.resolve("a.csv"), "PAR1,id,day,note\n,1,2025-01-01,a\n"),
                        write("day=2025-01-02/part-0", "select 2::tinyint as id, 'b' as note"),
                        write("day=2025-01-03/part-0", "select '3' as id, 'c' as note"),
                        write("day=2025-01-03/none.parquet", "select 3 as id where false"),
                        write(
                                "day=2025-01-31/d.parquet",
                                "select 'd' as note, date '2025-01-04' as day, 4.0::double as id"),
                        packed,
                        Files.writeString(folder.resolve("f.csv"), "id,day,note\n6,2025-01-06,f"))
                .with(load -> load.verify = true)
                .expect(0, "part-0 and 2 more like it: Parquet, columns by name, day from the folder's name");
        assertThat(database.query(
                        "select count(*) from t where day = date '2024-12-31' + id::int and note = chr(96 + id::int)"))
                .containsExactly("6");
        assertThat(database.rows("t")).hasSize(6);
    }

    @Test
    void onlyTheNeededColumnsOfAUrlAreFetched() throws Exception {
        byte[] bytes =
                Files.readAllBytes(DuckDb.write(folder.resolve("big.parquet"), NUMBERED, "compression uncompressed"));
        try (WebStore store = new WebStore()) {
            String url = store.put("/big.parquet", bytes);
            AtomicLong fetched = new AtomicLong();
            store.mischief = (exchange, from) -> {
                String range = exchange.getRequestHeaders().getFirst("Range");
                fetched.addAndGet(Long.parseLong(range.substring(range.indexOf('-') + 1)) + 1 - from);
                return false;
            };
            database.reset("create table t (id int)");
            load(new UrlPath(new RemoteObject(InputUrl.parse(url)))).expect(0);
            assertThat(database.query("select count(distinct id) from t")).containsExactly("40000");
            assertThat(fetched.get()).isLessThan(bytes.length / 4);

            store.reset();
            for (boolean takesRanges : List.of(true, false)) {
                store.takesRanges = takesRanges;
                database.reset("create table t (id int, note text)");
                load(new UrlPath(new RemoteObject(InputUrl.parse(url)))).expect(0);
                assertThat(database.query(ARE_NUMBERED)).containsExactly("40000|40000|t");
            }
        }
    }

    @Test
    void aDurationHasTheUnitThatArrowsSchemaGives() throws Exception {
        // That of pyarrow for the columns d, in milliseconds, and n, in nanoseconds.
        String schema =
                "/////6AAAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAIAAABEAAAABAAAANT///8AAAESEAAAABgAAAAEAAAAAAAAAAEAAABuAAYACAAGAAYAAAAAAAMAEAAUAAgABgAHAAwAAAAQABAAAAAAAAESEAAAABgAAAAEAAAAAAAAAAEAAABkAAAABAAEAAQAAAAAAAAA";
        Path file = DuckDb.write(
                folder.resolve("d"),
                "select -3600001::bigint as d, 1500::bigint as n",
                "kv_metadata {'ARROW:schema': '" + schema + "'}");
        database.reset("create table t (d interval, n bigint); create table u (d bigint, n interval)");
        load(file).expect(0);
        new OwnLoad(database, "u", file).expect(0, "any nanoseconds rounded in n");
        assertThat(database.rows("t")).containsExactly("(-01:00:00.001,1500)");
        assertThat(database.rows("u")).containsExactly("(-3600001,00:00:00.000002)");
    }

    @Test
    void standardInputMayBeParquet() throws Exception {
        database.reset("create table t (id int, note text)");
        Run run = new Run(database.command("t", "--input", "-"));
        Files.copy(write("piped", NUMBERED), run.process().getOutputStream());
        run.end().expect(0, "standard input: Parquet");
        assertThat(database.query(ARE_NUMBERED)).containsExactly("40000|40000|t");
    }

    @Test
    void aDamagedFileChangesNothing() throws Exception {
        database.reset("create table t (id int, note text); insert into t values (0, 'old')");
        Path good = write("good.parquet", NUMBERED);
        byte[] bytes = Files.readAllBytes(good);
        Path cut = Files.write(folder.resolve("cut.parquet"), Arrays.copyOf(bytes, bytes.length / 2));
        Arrays.fill(bytes, bytes.length * 3 / 4, bytes.length * 7 / 8, (byte) 0);
        Path holed = Files.write(folder.resolve("holed.parquet"), bytes);
        load(good, cut).with(load -> load.replace = true).expect(8, "cut.parquet", "does not end in a footer");
        load(good, holed).with(load -> load.replace = true).expect(8, "holed.parquet", "corrupt", "(row group 1");
        Path text = Files.writeString(folder.resolve("text.parquet"), "1,a\n");
        load(text, Files.createFile(folder.resolve("empty.parquet"))).expect(8, "empty.parquet", "the file is empty");
        Path parts = Files.createDirectory(folder.resolve("parts"));
        Files.copy(good, parts.resolve("A.PARQUET"));
        Files.createFile(parts.resolve("B.PARQUET"));
        load(parts).expect(8, "B.PARQUET", "the file is empty");
        Path bomb = Files.write(folder.resolve("bomb.zst"), Zstd.compress(Arrays.copyOf(bytes, 1 << 20)));
        byte[] zeros = Zstd.compress(new byte[16 << 20]);
        for (int i = 0; i < 80; i++) {
            Files.write(bomb, zeros, StandardOpenOption.APPEND);
        }
        load(bomb).expect(8, "bomb.zst", "decompression bomb");
        assertThat(database.rows("t")).containsExactly("(0,old)");
    }
}
