package io.paraload.tests.csv;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** {@code --input} and its checks, for the tables of a cluster. */
class ClusterInputIT {
    private static TestCluster cluster;

    @BeforeAll
    static void connect() throws Exception {
        cluster = TestCluster.shared();
    }

    @Test
    void inputWorksOnAClusterToo() throws Exception {
        TestTable table = new TestTable(
                cluster,
                "(V VARCHAR(3), ID INTEGER NOT NULL, D DATE, N INTEGER DEFAULT 7) FIX HASH HASH6 BY ID IN (RD1, RD2);"
                        + " CREATE UNIQUE INDEX $T_KEY ON $T (ID)");
        cluster.write("in.csv", "id;d;v\n1;31.01.2024;a\n2;;long\n3;;\"\"\n1;;b\n");
        cluster.run("pdparaload", table.name(), "--input", "in.csv", "--dry-run", "-i", "s")
                .expect(4, "2 rows checked", "nothing was stored");
        assertThat(table.rows()).isEmpty();
        cluster.run("pdparaload", table.name(), "--input", "in.csv", "-i", "s", "--verify", "--rejects", "bad.csv")
                .expect(4, "2 rows loaded");
        assertThat(table.rows()).containsExactlyInAnyOrder("(a,1,2024-01-31,7)", "(\"\",3,,7)");
        assertThat(cluster.file("bad.csv")).hasContent("id;d;v\n2;;long\n1;;b");
        cluster.write("in.csv", "a,1,2024-01-31,\nb,2,Jan 8 1999,2\n");
        cluster.run("pdparaload", "-d", table.name(), "--input", "in.csv", "--verify")
                .expect(0, "path=direct");
        assertThat(table.rows()).containsExactly("(a,1,2024-01-31,)", "(b,2,1999-01-08,2)");
        table.verify();
        cluster.write("in.jsonl", "{\"id\": 1, \"v\": \"\\\"\", \"x\": 0}\n{\"d\": 86400, \"id\": 2.0}\n");
        cluster.run("pdparaload", "-d", table.name(), "--input", "in.jsonl", "--date-format", "epoch")
                .expect(0, "path=direct", "'x' in 1 line");
        assertThat(table.rows()).containsExactlyInAnyOrder("(\"\"\"\",1,,7)", "(,2,1970-01-02,7)");

        Path export = Files.createDirectories(cluster.file("export/n=5"));
        Files.writeString(export.resolve("a.csv"), "id,v\n1,a\n");
        Files.writeString(export.resolve("b.csv"), "v;id\nb;2\n");
        pipeTar(export, table, "-d").expect(0);
        pipeTar(export, table, "-d", "--resume").expect(0);
        pipeTar(Files.move(export, export.resolveSibling("n=6")), table, "-d", "--resume")
                .expect(8, "cannot resume", "with the names");
        assertThat(table.rows()).containsExactlyInAnyOrder("(a,1,,5)", "(b,2,,5)");
    }

    private static Run.Ending pipeTar(Path folder, TestTable table, String... options) throws Exception {
        Path archive = cluster.file("export.tgz");
        Run.of(
                        "tar",
                        "czf",
                        archive.toString(),
                        "-C",
                        folder.getParent().toString(),
                        folder.getFileName().toString())
                .expect(0);
        ProcessBuilder load = cluster.command("pdparaload", table.name(), "--input", "-");
        load.command().addAll(List.of(options));
        return new Run(load.redirectInput(archive.toFile())).end();
    }

    private static String paraload(TestTable table, String options, int code, String... phrases) throws Exception {
        String said = cluster.run(
                        "paraload", ("load in.csv --cluster --table " + table.name() + options).split(" ", -1))
                .expect(code)
                .output()
                .replaceAll("\\s+", " ");
        assertThat(said).doesNotContain("KFPL", "RDAREA", " -d ").contains(phrases);
        return said;
    }

    @Test
    void paraloadLoadsAClusterInPlainWords() throws Exception {
        TestTable table = new TestTable(
                cluster,
                "(ID INTEGER NOT NULL, V VARCHAR(3)) IN ((RD1) ID <= 10, (RD2) ID <= 20); CREATE UNIQUE INDEX $T_KEY ON $T (ID)");
        cluster.write("in.csv", "id,v\n1,a\n11,b\n35,c\n21,d\n");
        paraload(
                table,
                " --create --read-on command --rejects bad.csv",
                4,
                "Loaded 2 rows",
                "fits no partition",
                "2 rows have id from 21 to 35");
        cluster.write("in.csv", "id,v\n1,x\n2,x\n12,x\n");
        paraload(table, " --on-conflict update", 0, "2 inserted, 1 updated");
        paraload(table, " --path direct", 8, "without --replace");
        paraload(table, "_NOT --create", 8, "define it with pddef");
        try (Connection reader = cluster.connect("FES1")) {
            reader.setAutoCommit(false);
            String count = "select count(*) from " + table.sqlName();
            assertThat(TestCluster.query(reader, count)).containsExactly("4");
            paraload(table, " --replace --keep-readers --lock-wait 0 --json", 0, "\"rowsLoaded\" : 3");
            assertThat(TestCluster.query(reader, count)).containsExactly("4");
        }
        cluster.write("in.csv", "id,v\n");
        paraload(table, " --replace", 8, "--allow-empty");
        assertThat(table.rows()).containsExactlyInAnyOrder("(1,x)", "(2,x)", "(12,x)");
        paraload(table, " --replace --allow-empty", 0, "Loaded 0 rows");
        assertThat(table.rows()).isEmpty();
    }

    @Test
    void aControlFileLoadCanBeDryVerifiedAndLimited() throws Exception {
        TestTable table = new TestTable(cluster, "(ID INTEGER NOT NULL, N INTEGER) FIX HASH HASH6 BY ID IN (RD1, RD2)");
        cluster.write("in.csv", "1,1\n2,x\ny,3\n4,z\n");
        cluster.write("in.ctl", "source in.csv\n");
        cluster.run("pdparaload", table.name(), "in.ctl", "--dry-run", "--rejects", "bad.csv")
                .expect(4, "1 row checked");
        assertThat(cluster.file("bad.csv")).hasContent("2,x\ny,3\n4,z");
        cluster.run("pdparaload", table.name(), "in.ctl", "--max-errors", "2").expect(8, "--max-errors 2");
        assertThat(table.rows()).isEmpty();
        cluster.run("pdparaload", table.name(), "in.ctl", "--verify").expect(4, "Verified");
    }
}
