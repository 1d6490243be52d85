package io.paraload.worker.store;

import static io.paraload.worker.testing.TestServer.server;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.message.OwnTable;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommitModeTest {
    @ParameterizedTest
    @CsvSource({"'', true, 0", "'', false, 0", "suffix, true, 1", "suffix, false, 1"})
    void aUsersTableAwaitsTheDecisionHeldOrPrepared(String preparedSuffix, boolean commit, int preparedCount)
            throws Exception {
        String table = StoreContract.create(StoreContract.NARROW);
        Task task = Loader.taskFor(table)
                .setOwnTable(OwnTable.newBuilder().setTaskCount(1).setPreparedSuffix(preparedSuffix))
                .build();

        try (Loader loader = new Loader()) {
            Result.Ready ready = loader.prepare(task, StoreContract.NARROW, StoreContract.NEW_LINES);
            assertThat(StoreContract.rowsOf(table)).isEmpty();
            assertThat(server().list(
                                    "select gid from pg_prepared_xacts where strpos(gid, ?) > 0",
                                    task.getId().getLoadId()))
                    .hasSize(preparedCount);

            assertThat(loader.backEnd().finish(task, commit)).isTrue();

            assertThat(server().value("select pg_xact_status(?::xid8)", ready.getTransactionId()))
                    .isEqualTo(commit ? "committed" : "aborted");
            StoreContract.assertHolds(table, commit ? StoreContract.NEW_LINES : List.of());
            assertThat(loader.backEnd().finish(task, commit))
                    .as("a second decision")
                    .isFalse();
        }
    }
}
