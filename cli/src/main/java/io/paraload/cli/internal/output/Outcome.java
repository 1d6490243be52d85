package io.paraload.cli.internal.output;

import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.protocol.message.StorePath;
import java.time.Duration;
import java.util.List;

/**
 * A load that has ended, as the summary and the report tell it.
 *
 * @param copyReason the option that ruled out the direct path, or ""
 */
public record Outcome(LoadRequest request, LoadResult result, String copyReason, Duration elapsed) {
    static String pathOf(RdareaResult rdarea) {
        return rdarea.path() == null || rdarea.state() == RdareaResult.State.CHECKED
                ? "none"
                : rdarea.path() == StorePath.STORE_PATH_DIRECT ? "direct" : "copy";
    }

    String reasonOf(RdareaResult rdarea) {
        return rdarea.path() == StorePath.STORE_PATH_COPY && !copyReason.isEmpty() ? copyReason : rdarea.pathReason();
    }

    /** One of direct, copy, mixed and none. */
    public String path() {
        List<String> paths = result.rdareas().stream()
                .map(Outcome::pathOf)
                .filter(path -> !path.equals("none"))
                .distinct()
                .toList();
        return paths.isEmpty() ? "none" : paths.size() == 1 ? paths.get(0) : "mixed";
    }

    public long count(RdareaResult.State state) {
        return result.rdareas().stream()
                .filter(rdarea -> rdarea.state() == state)
                .count();
    }

    public String tableName() {
        return request.meter().recorder().tableNameOr(request.table());
    }

    boolean isOfOwnTable() {
        return request.meter().recorder().isOfOwnTable();
    }

    public boolean isBackupDue() {
        return result.rdareas().stream()
                .anyMatch(rdarea -> rdarea.path() == StorePath.STORE_PATH_DIRECT && !rdarea.pagesLogged());
    }

    /** Whether pages were written directly, and all of them are in the WAL. */
    boolean arePagesLogged() {
        return !isBackupDue() && result.rdareas().stream().anyMatch(RdareaResult::pagesLogged);
    }
}
