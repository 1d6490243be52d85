package io.paraload.coordinator.internal.decide;

import io.paraload.protocol.message.Task;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** What can be done to a load's transactions without its workers. Any of it may be done twice, or by two at once. */
public interface TransactionResolver {
    /** When this returns, those attempts have no transaction on the server, and can never begin one. */
    void fence(String server, List<Task> attempts) throws SQLException;

    /**
     * Commits the load's prepared transactions whose names pass the test, and fences all the rest of it.
     *
     * @return the RDAREAs that the server has the load's receipts for
     */
    Set<String> settle(String server, String loadId, Predicate<String> commits) throws SQLException;

    /** What binds a task to that server as it runs now, or "" if its workers can reach no other. Asked of all at once. */
    default CompletableFuture<String> identify(String server) {
        return CompletableFuture.completedFuture("");
    }

    /** Those of the ready attempts whose transactions the server does not have. Asked of all at once. */
    default CompletableFuture<List<Task>> findMissing(String server, List<Task> ready) {
        return CompletableFuture.completedFuture(List.of());
    }

    /** False if a ready task's transaction is only held open, and is lost with its session. */
    default boolean holdPrepared() {
        return true;
    }

    /** Returns the servers that could not be reached. */
    default List<String> settleAll(List<String> servers, String loadId, Predicate<String> commits) {
        List<String> unsettled = new ArrayList<>();
        for (String server : servers) {
            try {
                settle(server, loadId, commits);
            } catch (SQLException unreachable) {
                unsettled.add(server);
            }
        }
        return unsettled;
    }
}
