package io.paraload.cli.load;

import io.paraload.cli.Refusal;
import io.paraload.cli.internal.output.ReportFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files that a command names beside its input. The load itself guards its input, but knows nothing of these. */
record CommandFiles(@Nullable Path controlFile, FormatOptions format, ReportFile report) {
    /** With the given inputs, all that the command reads. */
    List<Path> readWith(List<Path> inputs) {
        return Stream.concat(
                        inputs.stream(),
                        Stream.of(controlFile, format.structureFile, format.nullFile)
                                .flatMap(Stream::ofNullable))
                .toList();
    }

    /** Refuses a load that would write over one of them, and empties the report. */
    void guard(LoadSource source, @Nullable Path rejectsFile) throws Refusal, IOException {
        report.reserve(readWith(source.input().files()));
        for (Path file : Stream.of(
                        source.errors().informationFile(), source.errors().dataFile(), rejectsFile)
                .flatMap(Stream::ofNullable)
                .toList()) {
            keep(controlFile, "the control file", file);
            keep(format.structureFile, "the column structure file of -c", file);
            keep(format.nullFile, "the null value file of -v", file);
            keep(report.path(), "the report", file);
        }
    }

    private static void keep(@Nullable Path kept, String role, Path errorFile) throws Refusal, IOException {
        if (kept != null && Files.isRegularFile(errorFile) && Files.isSameFile(errorFile, kept)) {
            throw new Refusal("the error file " + errorFile + " would overwrite " + role + "; give it another name");
        }
    }
}
