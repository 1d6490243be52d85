package io.paraload.tests.hirdb;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.RandomColumn;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What pdrorg unloads, pdload loads to the same rows. */
@Slow(minutes = 2)
class UnloadIT {
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void randomTablesComeBackInEachFormat(int seed) throws Exception {
        Random random = new Random(seed);
        // TEXT has no fixed size, so the first table leaves it out.
        List<RandomColumn> columns = IntStream.range(0, RandomColumn.KIND_COUNT)
                .filter(kind -> kind != 11 || seed == 2)
                .mapToObj(kind -> RandomColumn.of(kind, random))
                .toList();
        Job job = new Job(
                seed == 1 ? TestCluster.japanese() : TestCluster.shared(),
                "(K INT"
                        + IntStream.range(0, columns.size())
                                .mapToObj(i -> ", C" + i + " " + columns.get(i).type()
                                        + (i % 5 == seed
                                                        && i < 20
                                                        && !columns.get(i)
                                                                .type()
                                                                .matches("BINARY.*|TEXT")
                                                ? " ARRAY[2]"
                                                : ""))
                                .collect(joining())
                        + ")" + Job.HASHED);
        StringBuilder rows = new StringBuilder();
        for (int key = 0; key < 300; key++) {
            rows.append(key);
            for (int i = 0; i < columns.size(); i++) {
                for (int element = i % 5 == seed
                                        && i < 20
                                        && !columns.get(i).type().matches("BINARY.*|TEXT")
                                ? 2
                                : 1;
                        element > 0;
                        element--) {
                    rows.append(
                            random.nextInt(8) == 0
                                    ? ","
                                    : ",\"" + columns.get(i).values().get().replace("\"", "\"\"") + "\"");
                }
            }
            rows.append('\n');
        }
        assertThat(job.table.replace(rows.toString()).rowsLoaded()).isEqualTo(300);
        List<String> before = job.table.rows();
        List<List<String>> trips = new ArrayList<>(List.of(
                List.of("-W extdat,;,crlf,sup", "\narray elmtype=vv", "-s ;", "\nextdat\narray elmtype=vv"),
                        List.of("-W extdat", "", "-z", "\nextdat"),
                List.of("-W bin", "", "-b -W", ""), List.of("-g", "", "-U", "")));
        if (seed < 2) {
            trips.add(List.of("-W fixtext" + (seed == 0 ? ",_,crlf" : "") + " --structure cols", "", "-a -c cols", ""));
        }
        for (List<String> trip : trips) {
            job.run("pdrorg -k unld " + trip.get(0), "unload out" + trip.get(1)).expect(0, "300 rows unloaded");
            assertThat(job.run("pdparaload -d " + trip.get(2), "source out maxreclen=0" + trip.get(3))
                            .expect(0)
                            .output())
                    .doesNotContain("cut to fit");
            assertThat(job.table.rows()).as(trip.get(0)).isEqualTo(before);
        }
        job.table.verify();
    }

    @Test
    void plainDatSaysWhichRowsItCannotHold() throws Exception {
        Job job = new Job("(K INT, C CHAR(3), V VARCHAR(9))" + Job.HASHED);
        job.table.replace("1,a,\"x\"\"y,\"\n2,b,\"x\ny\"\n3,,\"\"\",\"\n");
        job.run("pdrorg -k unld -W dat", "unload bes1:one\nunload bes2:two").expect(4, "lacks 2 rows", "V holds");
        assertThat(job.read("one") + job.read("two")).isEqualTo("1,\"a  \",\"x\"y,\"\n");
        job.run("pdrorg -k unld -W dat,,sup -g", "unload one").expect(4);
        job.run("pdload -d", "source one").expect(0);
        job.expectRows("(1,\"a  \",\"x\"\"y,\")");
    }

    @Test
    void rowsMoveToAChangedTable() throws Exception {
        Job old = new Job("(K INT, C4 CHAR(4), C5 VARCHAR(2), B BLOB)" + Job.HASHED)
                .hex("in", "01000000 61626364 0100 65 02000000 00ff");
        old.run("pdload -b -k d", "source in").expect(0);
        old.run("pdrorg -k unld -W bin", "unload out").expect(0);
        Job changed = new Job("(B BLOB, C5 VARCHAR(9), K INT, N INT DEFAULT 3)" + Job.HASHED);
        changed.run("pdload -b -W", "source out").expect(8, "B is BLOB", "is INTEGER");
        changed.text("cols", "K\n*skipdata*,type=char(4)\nC5\nB\n")
                .run("pdload -b -W -c cols", "source out")
                .expect(0);
        changed.expectRows("(\"\\\\x00ff\",e,1,3)");
    }

    @Test
    void aTransferFileBringsItsDefinition() throws Exception {
        Job job =
                new Job("(K INT, V CHAR(1)) IN RD1; CREATE UNIQUE INDEX $T_I ON $T (K); COMMENT ON TABLE $T IS 'kept'");
        job.table.replace("1,a\n");
        job.run("pdrorg -k unld -W bin -w", "unload out").expect(0);
        job.run("pdload -b -W -w all", "source out").expect(8, "already exists");
        job.cluster.pddef("DROP TABLE " + job.table.name() + ";").expect(0);
        job.run("pdload -b -W -w all,rdaomit,csetnck", "source out").expect(0);
        job.run("pdload -b -W -w data", "source out").expect(8, "duplicate key");
        job.expectRows("(1,a)");
        assertThat(job.table.value("obj_description(tableoid)")).isEqualTo("kept");
    }

    @Test
    void aFileThatIsNotOursOrNotWholeIsRefused() throws Exception {
        Job job = new Job("(K INT, V CHAR(1))" + Job.HASHED);
        job.table.replace(TestTable.lines(1, 1000, "a"));
        job.run("pdrorg -k unld -W bin", "unload out").expect(0);
        byte[] whole = Files.readAllBytes(job.cluster.file("out"));
        job.run("pdload -U", "source out").expect(8, "to be read with -b -W");
        job.run("pdload -d", "source out").expect(8, "binary unload file");
        job.run("pdload -d -b", "source out").expect(8, "binary unload file");
        job.run("pdrorg -k unld -W fixtext --structure same", "unload same").expect(8, "named twice");
        job.bytes("cut", Arrays.copyOf(whole, whole.length - 16))
                .run("pdload -b -W", "source cut")
                .expect(8, "cut off");
        whole[whole.length / 2] ^= 1;
        job.bytes("damaged", whole).run("pdload -b -W", "source damaged").expect(8, "byte offset", "damaged");
        job.bytes("other", new byte[100]).run("pdload -b -W", "source other").expect(8, "not a Paraload unload file");
        assertThat(job.table.value("count(*)")).isEqualTo("1000");
    }
}
