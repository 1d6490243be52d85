package io.paraload.tests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.WebStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.sql.SQLException;
import java.util.Base64;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The command reads an input at a URL. */
class UrlInputIT {
    private static final String ROWS = TestTable.lines(1, 30_000, "v".repeat(100));
    private static OwnDatabase database;
    private WebStore store;

    @BeforeAll
    static void makeDatabase() throws Exception {
        database = new OwnDatabase();
    }

    @BeforeEach
    void reset() throws Exception {
        store = new WebStore();
        database.reset("create table t (k int, v text); insert into t values (0, 'old')");
    }

    @AfterEach
    void stop() {
        store.close();
    }

    private Run.Ending load(String url) throws Exception {
        return database.run("-d", "t", "--input", url);
    }

    private static void assertHolds(String census) throws SQLException {
        assertThat(database.query("select count(*) || ' ' || sum(k) from t")).containsExactly(census);
    }

    /** Each answer but the shortest is cut off halfway. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aDownloadThatIsCutOffGoesOnWhereItStopped(boolean takesRanges) throws Exception {
        AtomicInteger cuts = new AtomicInteger(3);
        store.takesRanges = takesRanges;
        store.midway = from -> {
            if (cuts.getAndDecrement() > 0) {
                throw new IOException("cut");
            }
        };
        load(store.put("/rows.csv", ROWS)).expect(0);
        assertHolds("30000 450015000");
    }

    @Test
    void aServerThatPinsNothingIsReadOnceAndNotResumed() throws Exception {
        store.sendsTags = false;
        String url = store.put("/rows.csv", ROWS);
        store.midway = from -> {
            throw new IOException("cut");
        };
        load(url).expect(8, "cannot be resumed");
        assertHolds("1 0");
        store.midway = from -> {};
        load(url).expect(0);
        assertHolds("30000 450015000");
    }

    @Test
    void anObjectThatChangesFailsTheLoad() throws Exception {
        String url = store.put("/rows.csv", ROWS);
        store.midway = from -> store.put("/rows.csv", ROWS.replace('v', 'w'));
        load(url).expect(8, url + " changed during the load");
        assertHolds("1 0");
    }

    @Test
    void aLoginAndAQueryReachTheServerAndNoMessage() throws Exception {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write("1,a\nx,b\n2,c\n3,d\n".getBytes(UTF_8));
        }
        store.put("/real.gz", packed.toByteArray());
        String login = "Basic " + Base64.getEncoder().encodeToString("ann:s3cret".getBytes(UTF_8));
        store.mischief = (exchange, from) -> !login.equals(
                        exchange.getRequestHeaders().getFirst("Authorization"))
                ? WebStore.answer(exchange, 403)
                : "sig=s3cret".equals(exchange.getRequestURI().getQuery()) && WebStore.redirect(exchange, "real.gz");
        String url = store.url("/rows?sig=s3cret");
        assertThat(load(url).expect(8, "/rows?...", "403").output()).doesNotContain("s3cret");
        assertThat(load(url.replace("//", "//ann:s3cret@"))
                        .expect(4, "/rows?..., line=2")
                        .output())
                .doesNotContain("s3cret");
        assertThat(database.run("t", url).expect(8, "follows --input").output()).doesNotContain("s3cret");
        assertHolds("3 6");
    }
}
