package io.paraload.worker.store;

import static io.paraload.worker.testing.TestServer.server;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DirectStoreTest extends StoreContract {
    @Override
    Task.Builder choose(Task.Builder task) {
        return task.setPath(StorePath.STORE_PATH_DIRECT);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            add constraint positive check (c2 > 0) | 2,b,-2 | positive
            alter c2 set not null                  | 2,b,   | c2
            add unique (c2)                        | 2,b,1  | c2_key
            """)
    void failsTheTaskForARowThatBreaksAConstraint(String constraint, String badLine, String cause) throws Exception {
        assertFailsTheTask(constraint, badLine, cause);
    }

    @Test
    void failsTheTaskForARowOutsideItsPartition() throws Exception {
        String table = create(NARROW);
        server().run(
                        "create table %1$s_all (like %1$s) partition by range (k); alter table %1$s_all attach partition %1$s for values from (0) to (3)"
                                .formatted(table));

        assertThatThrownBy(() -> loader.commit(task(table).build(), NARROW, NEW_LINES))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("bounds");
        assertHolds(table, List.of());
    }

    @Test
    void refusesToWritePagesOverRowsThatAreToStay() throws Exception {
        String table = createWithOldRows();

        assertThatThrownBy(() -> loader.commit(task(table).build(), NARROW, List.of("2,new,2")))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("--path direct");
        assertHolds(table, OLD_LINES);
    }

    @Test
    void writesPagesThatTheServerCanGoOnChanging() throws Exception {
        String table = create(NARROW);
        server().run("alter table %1$s drop c1, drop c2, add c1 text, add c2 integer; create index on %1$s (c2)"
                .formatted(table));

        assertThat(loader.commit(task(table).build(), NARROW, NEW_LINES).getPath())
                .isEqualTo(StorePath.STORE_PATH_DIRECT);
        server().run(
                        "delete from %1$s where k = 1; update %1$s set c2 = 9 where k = 2; insert into %1$s values (4, 'd', 4)"
                                .formatted(table));
        server().run("vacuum " + table);

        assertHolds(table, List.of("2,new,9", "3,,", "4,d,4"));
    }
}
