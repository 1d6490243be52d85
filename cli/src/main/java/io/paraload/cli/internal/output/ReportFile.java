package io.paraload.cli.internal.output;

import io.paraload.cli.Refusal;
import io.paraload.cli.report.HtmlReport;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.listing.InputListing;
import io.paraload.coordinator.internal.url.InputFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The file of {@code --report}, which is written however the command ends. Its name says in which form. */
public final class ReportFile {
    @Option(
            names = "--report",
            paramLabel = "FILE.json|FILE.html",
            description =
                    "Write a report to this file, whether the load succeeds or fails. The HTML page also shows where the time went, and the rejects by cause.")
    private @Nullable Path file;

    public ReportFile() {}

    public @Nullable Path path() {
        return file;
    }

    /** A report that cannot be written is refused before the load, and an earlier load's is not left to mislead. */
    public void reserve(List<Path> kept) throws Refusal {
        Path named = file;
        if (named == null) {
            return;
        }
        file = null; // So that the refusal is not written there.
        if (!isJson(named) && !isHtml(named)) {
            throw new Refusal("--report takes a file whose name ends in .json or .html");
        }
        try {
            for (Path other : kept) {
                if (InputFiles.isSame(named, other)) {
                    throw new Refusal("the report would overwrite " + other + "; give it another name");
                }
            }
            if (InputListing.takesIn(kept, named)) {
                throw new Refusal("the report would overwrite " + named
                        + ", which is among the input's files; write it elsewhere");
            }
            Files.write(named, new byte[0]);
        } catch (IOException failure) {
            throw new Refusal(unwritable(failure), failure);
        }
        file = named;
    }

    public void write(Outcome outcome) throws IOException {
        if (file != null) {
            write(outcome, JsonReport.of(outcome));
        }
    }

    /** {@code fields} are those of the JSON form. */
    public void write(Outcome outcome, Map<String, Object> fields) throws IOException {
        if (file != null && isHtml(file)) {
            LoadRequest request = outcome.request();
            Files.writeString(
                    file,
                    HtmlReport.of(request, outcome.result(), request.meter().measurements(), outcome.path()));
        } else if (file != null) {
            Files.writeString(file, JsonReport.text(fields));
        }
    }

    /** The command may have been refused before {@link #reserve}, so this makes its checks again. */
    public void writeRefusal(String causes, List<Path> kept) throws IOException {
        if (file != null) {
            writeWithoutLoad(JsonReport.ofRefusal(causes), causes, kept);
        }
    }

    public void writeWithoutLoad(Map<String, Object> fields, String causes, List<Path> kept) throws IOException {
        if (file == null || InputListing.takesIn(kept, file)) {
            return;
        }
        if (isHtml(file)) {
            Files.writeString(file, HtmlReport.ofRefusal(causes));
        } else if (isJson(file)) {
            Files.writeString(file, JsonReport.text(fields));
        }
    }

    public static String unwritable(IOException failure) {
        return "cannot write the report: " + FileErrors.describe(failure);
    }

    private static boolean isJson(Path named) {
        return named.toString().toLowerCase(Locale.ROOT).endsWith(".json");
    }

    private static boolean isHtml(Path named) {
        return named.toString().toLowerCase(Locale.ROOT).endsWith(".html");
    }
}
