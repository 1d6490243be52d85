package io.paraload.tests.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The last lines of a load, and its HTML report as a browser reads it. */
class ReportIT {
    private static final String MARKUP = "</pre><img src=x onerror=document.title=1><script>document.title=1</script>";

    @Test
    void aBrowserShowsTheFiguresAndARejectsMarkupAsText() throws Exception {
        Tool.CHROMIUM.require();
        Job job = new Job("(K INTEGER, DAY DATE, V VARCHAR(99)) IN ((RD1) K <= 100, (RD2) K <= 2000)")
                .text(
                        "rows",
                        TestTable.lines(1, 1200, "2024-01-01,a") + "5,<b>day</b>," + MARKUP
                                + "\n500,soon,b\n9999,,c\n");

        job.run("pdparaload -d --report r.html", "source rows error=err errdata=bad\n")
                .expect(
                        4,
                        "2 rows, DAY: the value is not a date",
                        "1 row, K: the value meets the storage condition of no RDAREA",
                        "Correct the records");

        String page = inBrowser(job.cluster, "r.html");
        assertThat(textOf(page, "read")).isEqualTo("1,203");
        assertThat(textOf(page, "loaded")).isEqualTo("1,200");
        assertThat(textOf(page, "rejected")).isEqualTo("3");
        assertThat(textOf(page, "bottleneck")).matches("the (reader|network|workers|server)");
        assertThat(textOf(page, "skew")).contains("RD2, got 1,101 of 1,202 rows: 1.83 times the mean");
        assertThat(page)
                .contains(
                        "<title>Load of PARALOAD." + job.table.name(),
                        "<title>RD1: ",
                        "<title>RD2: ",
                        " rows/s</title>",
                        "<b>2 rows</b> DAY: the value is not a date")
                .contains("<pre>5,&lt;b&gt;day&lt;/b&gt;,"
                        + MARKUP.replace("<", "&lt;").replace(">", "&gt;") + "</pre>")
                .doesNotContain("<img", "<script", "<b>day", "<link", "http:", "https:");
    }

    @Test
    void theTimeThatAServerSleepsIsTheServersAndAFailureIsReportedToo() throws Exception {
        OwnDatabase database = new OwnDatabase();
        database.execute("""
                create table t (k int primary key, v text);
                create function nap() returns trigger language plpgsql as 'begin perform pg_sleep(1); return new; end';
                create trigger nap before insert on t for each row when (new.v = 'nap') execute function nap()""");
        database.workspace.write("nap.csv", "k,v\n1,nap\n2,b\n");

        database.run("t", "--input=nap.csv", "--report=nap.html").expect(0);
        String page = Files.readString(database.workspace.file("nap.html"));
        assertThat(page)
                .containsPattern("Server: [^<]*</td><td class=\"n\">[\\d.]+ s<")
                .doesNotContain("p@ss", "p%40ss");

        database.run("t", "--input=nap.csv", "--report=nap.html").expect(8);
        page = Files.readString(database.workspace.file("nap.html"));
        assertThat(textOf(page, "outcome")).isEqualTo("Return code 8: failed");
        assertThat(textOf(page, "error")).contains("duplicate key");
        assertThat(page).contains("<rect class=\"failed\"").doesNotContain("NaN");

        database.run("t", "--input=nap.csv", "--report=nap.json", "-i", "s").expect(4, "2 rows: duplicate key");
        Map<String, Object> report =
                JSON.std.mapFrom(database.workspace.file("nap.json").toFile());
        assertThat(report.get("bottleneck")).isIn("reader", "worker", "server");
        assertThat(report.get("rejectCauses").toString()).contains("KFPL31008-E", "rows=2");
    }

    @Test
    void aRefusalIsReportedAndNamesWhatIsWrong() throws Exception {
        Job job = new Job("(K INTEGER)" + Job.HASHED).text("rows", "1\n").text("fields", "K,type=char(99999999999)\n");

        job.run("pdload -a -c fields --report no.html", "source rows\n")
                .expect(8, "type=char takes a length from 1 to 1048576");
        assertThat(textOf(job.read("no.html"), "error")).contains("type=char takes a length");
        job.text("fields", "K,type=char(2)\n")
                .run("pdload -a -c fields", "source rows error=err errdata=fields\n")
                .expect(8, "would overwrite the column structure file of -c");
    }

    /** The document as the browser has built it. */
    private static String inBrowser(TestCluster cluster, String name) throws Exception {
        Path document = cluster.file("document");
        ProcessBuilder browser = new ProcessBuilder(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--enable-logging=stderr",
                "--user-data-dir=" + cluster.file("browser"),
                "--dump-dom",
                cluster.file(name).toUri().toString());
        if (System.getProperty("user.name").equals("root")) {
            browser.command().add(1, "--no-sandbox");
        }
        Process process = browser.redirectOutput(document.toFile())
                .redirectError(cluster.file("console").toFile())
                .start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("ends").isTrue();
        } finally {
            process.destroyForcibly();
        }
        assertThat(cluster.file("console"))
                .content()
                .as("the policy allows the page's own style")
                .doesNotContain("Content Security Policy");
        return Files.readString(document);
    }

    private static String textOf(String page, String id) {
        Matcher element = Pattern.compile("id=\"" + id + "\"[^>]*>([^<]*)<").matcher(page);
        assertThat(element.find()).as(page).isTrue();
        return element.group(1);
    }
}
