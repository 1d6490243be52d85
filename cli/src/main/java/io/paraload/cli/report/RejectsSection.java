package io.paraload.cli.report;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.Figures;
import io.paraload.cli.internal.output.KeyGapText;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RejectCause;
import io.paraload.coordinator.internal.Wording;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The rejects by their causes, with the first few of each. */
record RejectsSection(Markup page, LoadResult result, Wording wording) {
    private static final int LISTED_FILES = 8;
    private static final int OPEN_CAUSES = 5;

    void write() {
        page.add("<h2>Rejects</h2>\n<div id=\"rejects\">\n");
        if (result.causes().isEmpty()) {
            page.add(
                    "<p>{}</p>\n",
                    result.rowsRejected() == 0 ? "No row was rejected." : "This load's error files list none of them.");
        } else {
            writeFiles();
        }
        result.keyGaps().forEach(gap -> page.add("<p>{}.</p>\n", KeyGapText.of(gap)));
        for (int i = 0; i < result.causes().size(); i++) {
            RejectCause cause = result.causes().get(i);
            page.add(i < OPEN_CAUSES ? "<details open>" : "<details>");
            page.add(
                    "<summary><b>{}</b> {}{} <span class=\"note\">{}</span></summary>\n",
                    Figures.exact(cause.rowCount()) + (cause.rowCount() == 1 ? " row" : " rows"),
                    cause.column().isEmpty() ? "" : cause.column() + ": ",
                    cause.reason(),
                    wording.isPlain() ? "" : cause.messageId());
            for (RejectCause.Sample sample : cause.samples()) {
                page.add("<div class=\"sample\"><span class=\"note\">{}</span> {}", sample.place(), sample.message());
                if (!sample.record().isEmpty()) {
                    page.add("<pre>{}</pre>", sample.record());
                }
                page.add("</div>\n");
            }
            page.add("</details>\n");
        }
        page.add("</div>\n");
    }

    private void writeFiles() {
        List<LoadResult.ErrorFile> files = result.errorFiles();
        page.add(
                "<p>All messages are in {}.",
                listed(files.stream().map(LoadResult.ErrorFile::information).toList()));
        LoadResult.Rejected rejected = result.rejected();
        List<Path> records = rejected != null
                ? rejected.withOthers().stream().map(LoadResult.Rejected::file).toList()
                : files.stream().flatMap(file -> Stream.ofNullable(file.data())).toList();
        page.add(
                " {}</p>\n",
                records.isEmpty()
                        ? "The records were not kept; --rejects FILE keeps them."
                        : "The records are in " + listed(records) + ".");
    }

    private static String listed(List<Path> files) {
        return files.stream().limit(LISTED_FILES).map(Path::toString).collect(joining(", "))
                + (files.size() > LISTED_FILES ? " and " + (files.size() - LISTED_FILES) + " more" : "");
    }
}
