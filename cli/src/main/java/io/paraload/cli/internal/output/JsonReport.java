package io.paraload.cli.internal.output;

import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.coordinator.Bottleneck;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.RejectCause;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.KeyGap;
import io.paraload.coordinator.internal.run.ReaderMeter;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The file of {@code --report FILE.json}. Fields are only ever added. */
public final class JsonReport {
    private static final int VERSION = 1;

    private JsonReport() {}

    public static Map<String, Object> ofRefusal(String causes) {
        Map<String, Object> report = withoutLoad(ReturnCode.ERROR);
        report.put("error", causes);
        return report;
    }

    public static Map<String, Object> withoutLoad(ReturnCode code) {
        Map<String, Object> report = totals(LoadResult.refused(null), "none");
        report.put("returnCode", code.value());
        report.put("rdareas", List.of());
        return report;
    }

    public static Map<String, Object> of(Outcome outcome) {
        LoadResult result = outcome.result();
        Map<String, Object> report = totals(result, outcome.path());
        LoadFailure failure = result.failure();
        if (failure != null) {
            report.put("error", String.valueOf(failure.getMessage()));
        }
        report.put("table", outcome.tableName());
        report.put("loadNumber", result.loadNumber());
        report.put("dryRun", outcome.request().checks().dryRun());
        report.put(
                "rejectsFile",
                result.rejected() == null ? "" : result.rejected().file().toString());
        report.put(
                "rejectsFiles",
                Stream.ofNullable(result.rejected())
                        .flatMap(first -> first.withOthers().stream())
                        .map(each -> new TreeMap<>(Map.of("file", each.file().toString(), "options", each.options())))
                        .toList());
        report.put("backupDue", outcome.isBackupDue());
        report.put("pagesLogged", outcome.arePagesLogged());
        report.put("elapsedMillis", outcome.elapsed().toMillis());
        report.put(
                "errorFiles",
                result.errorFiles().stream()
                        .map(errors -> errors.information().toString())
                        .toList());
        report.put(
                "bottleneck",
                Bottleneck.of(outcome.request().meter().measurements())
                        .part()
                        .name()
                        .toLowerCase(Locale.ROOT));
        report.put(
                "rejectCauses", result.causes().stream().map(JsonReport::cause).toList());
        if (outcome.request().wording().isPlain()) {
            report.put(
                    "missingPartitions",
                    result.keyGaps().stream().map(JsonReport::gap).toList());
        }
        report.put(
                "rdareas",
                result.rdareas().stream().map(rdarea -> rdarea(outcome, rdarea)).toList());
        ReaderMeter readers = outcome.request().meter().recorder().readers();
        report.put("readOn", readers.isOnWorkers() ? "workers" : "command");
        report.put("readOnReason", readers.commandReason());
        report.put("readers", readers.all().stream().map(JsonReport::reader).toList());
        return report;
    }

    private static Map<String, Object> reader(ReaderMeter.Reader reader) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("worker", reader.address());
        entry.put("server", reader.server());
        entry.put("ranges", reader.rangeCount());
        entry.put("bytesRead", reader.bytes());
        entry.put("rowsRead", reader.rows());
        entry.put("bytesSavedByCompression", reader.bytesSaved());
        entry.put("error", reader.error());
        return entry;
    }

    private static Map<String, Object> totals(LoadResult result, String path) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("version", VERSION);
        report.put("returnCode", result.returnCode().value());
        report.put("rowsRead", result.input().rowsRead());
        report.put("rowsLoaded", result.rowsLoaded());
        result.rowsUpdated().ifPresent(updated -> {
            report.put("rowsInserted", result.rowsLoaded() - updated);
            report.put("rowsUpdated", updated);
        });
        report.put("rowsRejected", result.rowsRejected());
        report.put("rowsSkipped", result.input().rowsSkipped());
        report.put("valuesCut", result.valuesCut());
        report.put("bytesRead", result.input().bytesRead());
        report.put("path", path);
        return report;
    }

    private static Map<String, Object> rdarea(Outcome outcome, RdareaResult rdarea) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("name", rdarea.name());
        entry.put("server", rdarea.server());
        entry.put("returnCode", rdarea.returnCode().value());
        entry.put("state", rdarea.state().name().toLowerCase(Locale.ROOT));
        entry.put("rowsLoaded", rdarea.rowsLoaded());
        entry.put("rowsRejected", rdarea.rowsRejected());
        entry.put("startedAtMillis", rdarea.startedAtMillis());
        entry.put("path", Outcome.pathOf(rdarea));
        entry.put("pathReason", outcome.reasonOf(rdarea));
        entry.put("worker", rdarea.lastAttempt().worker());
        entry.put("attempts", rdarea.lastAttempt().number());
        entry.put("error", rdarea.lastAttempt().error());
        return entry;
    }

    private static Map<String, Object> cause(RejectCause cause) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("messageId", cause.messageId());
        entry.put("column", cause.column());
        entry.put("reason", cause.reason());
        entry.put("rows", cause.rowCount());
        return entry;
    }

    private static Map<String, Object> gap(KeyGap gap) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("kind", gap.kind().name().toLowerCase(Locale.ROOT));
        entry.put("partition", gap.parent());
        entry.put("key", gap.key());
        if (gap.kind() == KeyGap.Kind.RANGE) {
            entry.put("from", gap.values().get(0));
            entry.put("to", gap.values().get(1));
        } else if (gap.kind() == KeyGap.Kind.LIST) {
            entry.put("values", gap.values());
            entry.put("moreValues", gap.hasMore());
        }
        entry.put("rows", gap.rowCount());
        return entry;
    }

    public static String text(Map<String, Object> report) throws IOException {
        return JSON.std.with(JSON.Feature.PRETTY_PRINT_OUTPUT).asString(report) + "\n";
    }
}
