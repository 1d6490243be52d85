package io.paraload.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.cli.Figures;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.Measurements;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.ReturnCode;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The page of {@code --report FILE.html}. Its policy lets a browser run nothing and fetch nothing. */
public final class HtmlReport {
    private static final int OPEN_TABLE_ROWS = 32;

    private final Markup page = new Markup();

    private HtmlReport() {}

    /** {@code path} is how the rows were stored. */
    public static String of(LoadRequest request, LoadResult result, Measurements measured, String path)
            throws IOException {
        HtmlReport report = new HtmlReport();
        LoadFailure failure = result.failure();
        report.begin(
                (request.checks().dryRun() ? "Dry run of " : "Load of ")
                        + request.meter().recorder().tableNameOr(request.table()),
                result.returnCode(),
                failure == null ? "" : String.valueOf(failure.getMessage()));
        report.writeTotals(request, result, measured, path);
        String unit = request.meter().recorder().isOfOwnTable()
                ? "partition"
                : request.wording().area();
        String taskUnit = request.meter().recorder().isOfOwnTable()
                ? "connection"
                : request.wording().area();
        if (!measured.samples().isEmpty() && !measured.tasks().isEmpty()) {
            new BottleneckSection(report.page, request, measured, failure != null).write();
            new ThroughputSection(report.page, measured).write();
            new TimelineSection(report.page, measured, taskUnit).write();
            new ReadersSection(report.page, request.meter().recorder().readers().all(), measured.elapsedNanos())
                    .write();
            // A load that failed has no counts for its partitions, but it has for its tasks.
            (failure == null
                            ? new SkewSection(report.page, sharesOf(result), unit)
                            : new SkewSection(report.page, sharesOf(measured), taskUnit))
                    .write();
        }
        if (!result.rdareas().isEmpty()) {
            new RejectsSection(report.page, result, request.wording()).write();
            report.writeRdareas(result.rdareas(), unit);
        }
        return report.end();
    }

    /** For a command that was refused before its load began. */
    public static String ofRefusal(String causes) throws IOException {
        HtmlReport report = new HtmlReport();
        report.begin("Load refused", ReturnCode.ERROR, causes);
        return report.end();
    }

    private static List<SkewSection.Share> sharesOf(LoadResult result) {
        return result.rdareas().stream()
                .filter(rdarea -> rdarea.state() != RdareaResult.State.LOADED_EARLIER)
                .map(rdarea -> new SkewSection.Share(rdarea.name(), rdarea.rowsLoaded() + rdarea.rowsRejected()))
                .toList();
    }

    private static List<SkewSection.Share> sharesOf(Measurements measured) {
        return measured.tasks().stream()
                .map(task -> new SkewSection.Share(task.name(), task.rowsSent()))
                .toList();
    }

    private void begin(String title, ReturnCode code, String error) throws IOException {
        String style = style();
        page.add("""
                <!DOCTYPE html>
                <html lang="en"><head><meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-{}'; base-uri 'none'; form-action 'none'">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>{}</title>
                """, sha256(style), title);
        page.add("<style>" + style + "</style></head><body>\n");
        String meaning =
                switch (code) {
                    case NORMAL -> "no row was rejected";
                    case WARNING -> "done, with rejects or warnings";
                    case ERROR -> "failed";
                };
        page.add(
                "<h1>{}</h1>\n<p id=\"outcome\" class=\"code{}\">Return code {}: {}</p>\n",
                title,
                code.value(),
                code.value(),
                meaning);
        if (!error.isEmpty()) {
            page.add("<pre id=\"error\">{}</pre>\n", error);
        }
    }

    private static String style() throws IOException {
        try (InputStream sheet = HtmlReport.class.getResourceAsStream("report.css")) {
            // A browser turns CRLF into LF before it compares the hash.
            return new String(Objects.requireNonNull(sheet).readAllBytes(), UTF_8).replace("\r", "");
        }
    }

    private static String sha256(String text) {
        try {
            return Base64.getEncoder()
                    .encodeToString(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private void writeTotals(LoadRequest request, LoadResult result, Measurements measured, String path) {
        page.add("<dl>\n");
        writeTotal("read", "Rows read", Figures.exact(result.input().rowsRead()));
        writeTotal("loaded", request.checks().dryRun() ? "Good" : "Loaded", Figures.exact(result.rowsLoaded()));
        writeTotal("rejected", "Rejected", Figures.exact(result.rowsRejected()));
        writeTotal("skipped", "Skipped", Figures.exact(result.input().rowsSkipped()));
        if (result.valuesCut() > 0) {
            writeTotal("cut", "Values cut", Figures.exact(result.valuesCut()));
        }
        writeTotal("bytes", "Input", Figures.bytes((double) result.input().bytesRead()));
        writeTotal("elapsed", "Time", Figures.duration(measured.elapsedNanos()));
        writeTotal("path", "Path", path);
        page.add("</dl>\n");
    }

    private void writeTotal(String id, String label, String figure) {
        page.add("<div><dt>{}</dt><dd id=\"{}\">{}</dd></div>\n", label, id, figure);
    }

    private void writeRdareas(List<RdareaResult> rdareas, String unit) {
        page.add("<h2>Each {}</h2>\n", unit);
        page.add(rdareas.size() <= OPEN_TABLE_ROWS ? "<details open>" : "<details>");
        Map<String, Long> states = rdareas.stream()
                .collect(Collectors.groupingBy(HtmlReport::stateOf, TreeMap::new, Collectors.counting()));
        page.add(
                "<summary>{}</summary>\n",
                states.entrySet().stream()
                        .map(state -> Figures.exact(state.getValue()) + " " + state.getKey())
                        .collect(joining(", ")));
        Markup.Table table = page.table("rdareas", "Name", "Server", "#Rows", "#Rejected", "State", "#Code", "Remark");
        for (RdareaResult rdarea : rdareas) {
            String error = rdarea.lastAttempt().error();
            table.row(
                    rdarea.name(),
                    rdarea.server(),
                    Figures.exact(rdarea.rowsLoaded()),
                    Figures.exact(rdarea.rowsRejected()),
                    stateOf(rdarea),
                    Integer.toString(rdarea.returnCode().value()),
                    !error.isEmpty() || rdarea.pathReason().isEmpty() ? error : "COPY, because " + rdarea.pathReason());
        }
        table.end();
        page.add("</details>\n");
    }

    private static String stateOf(RdareaResult rdarea) {
        return rdarea.state().name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private String end() {
        String now = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss xxx", Locale.ROOT)
                .format(ZonedDateTime.now(ZoneId.systemDefault()));
        return page.add("<footer>Written by Paraload at {}</footer>\n</body></html>\n", now)
                .toString();
    }
}
