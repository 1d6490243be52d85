package io.paraload.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** A batch job as HiRDB's users have it: a table, the files beside it, and commands. */
final class Job {
    static final String HASHED = " FIX HASH HASH6 BY K IN (RD1, RD2)";

    final TestCluster cluster;
    final TestTable table;

    Job(TestCluster cluster, String definition) throws Exception {
        this.cluster = cluster;
        this.table = new TestTable(cluster, definition);
    }

    Job(String definition) throws Exception {
        this(TestCluster.shared(), definition);
    }

    Job text(String name, String text) throws Exception {
        cluster.write(name, text);
        return this;
    }

    /** Blanks in the digits are passed over. */
    Job hex(String name, String digits) throws IOException {
        return bytes(name, HexFormat.of().parseHex(digits.replaceAll("\\s", "")));
    }

    Job bytes(String name, byte[] bytes) throws IOException {
        Files.createDirectories(cluster.file(name).getParent());
        Files.write(cluster.file(name), bytes);
        return this;
    }

    /** The command line is without the table and the control file. */
    Run.Ending run(String commandLine, String control) throws Exception {
        cluster.write("ctl", control);
        List<String> words = new ArrayList<>(List.of(commandLine.split(" ", -1)));
        words.addAll(words.get(0).equals("pdrorg") ? List.of("-t", table.name(), "ctl") : List.of(table.name(), "ctl"));
        return cluster.run(words.get(0), words.subList(1, words.size()).toArray(String[]::new));
    }

    void expectRows(String... rows) throws Exception {
        assertThat(table.rows()).containsExactlyInAnyOrder(rows);
    }

    String read(String name) throws IOException {
        return Files.readString(cluster.file(name));
    }

    /** Those of the first partition, on its server. */
    List<String> ofIndexes(String expression) throws Exception {
        TestTable.Part part = table.parts().get(0);
        return cluster.query(
                part.server(),
                "select " + expression + " from pg_index join pg_class c on c.oid = indexrelid where indrelid = '"
                        + part.relation() + "'::regclass order by 1");
    }
}
