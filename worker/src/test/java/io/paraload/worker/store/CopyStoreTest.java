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

class CopyStoreTest extends StoreContract {
    @Override
    Task.Builder choose(Task.Builder task) {
        return task.setPath(StorePath.STORE_PATH_COPY);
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
    void addsToTheOldRowsAndVerifiesOnlyItsOwn() throws Exception {
        String table = createWithOldRows();

        loader.commit(task(table).setVerify(true).build(), NARROW, List.of("2,new,2"));

        assertHolds(table, List.of("1,old,1", "2,new,2", "7,old,7"));
    }

    @Test
    void bringsEveryIndexBackAsItWas() throws Exception {
        String table = createWithOldRows();
        server().run("create index %1$s_plain on %1$s (lower(c1)) where k > 1; create index %1$s_noted on %1$s (c1);"
                        .formatted(table)
                + "comment on index %s_noted is 'a note'".formatted(table));
        String indexes =
                "select concat(pg_get_indexdef(indexrelid), obj_description(indexrelid)) from pg_index where indrelid = ?::regclass order by 1";
        List<String> before = server().list(indexes, table);

        loader.commit(task(table).setReplace(true).build(), NARROW, NEW_LINES);

        assertThat(server().list(indexes, table)).hasSize(4).isEqualTo(before);
        assertHolds(table, NEW_LINES);
    }

    @Test
    void failsToVerifyRowsThatATriggerHasChanged() throws Exception {
        String table = create(NARROW);
        server().run("""
                create function %1$s_change() returns trigger language plpgsql as 'begin new.c2 = new.c2 + 1; return new; end';
                create trigger change before insert on %1$s for each row execute function %1$s_change()""".formatted(table));

        assertThatThrownBy(() -> loader.commit(task(table).setVerify(true).build(), NARROW, NEW_LINES))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("--verify");
        assertHolds(table, List.of());
    }
}
