package io.paraload.cli.load;

import io.paraload.cli.internal.SignalGuard;
import io.paraload.cli.internal.output.Outcome;
import io.paraload.cli.internal.output.ReportFile;
import io.paraload.cli.internal.output.Summary;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.ReturnCode;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sees a load through, from its first message to its last.
 *
 * @param copyReason the option that ruled out the direct path, or ""
 * @param complaints told if the report cannot be written
 */
record LoadRun(
        LoadConsole console, ReportFile report, String copyReason, long startNanos, Consumer<String> complaints) {
    ReturnCode carryOut(
            LoadRequest request, Supplier<LoadResult> load, Runnable cancel, @Nullable RedoFiles redoFiles) {
        String afterwards =
                request.table().owner().isEmpty() ? SignalGuard.IF_STUCK_ON_DATABASE : SignalGuard.IF_STUCK_ON_CLUSTER;
        try (SignalGuard guard = new SignalGuard(cancel, afterwards, console.err())) {
            console.tell("KFPL00702-I loading started, table=" + request.table());
            LoadResult result;
            console.progress().show(request.meter(), startNanos);
            if (report.path() != null) {
                request.meter().recorder().watch();
            }
            try {
                result = load.get();
            } finally {
                console.progress().hide();
            }
            Outcome outcome =
                    new Outcome(request, result, copyReason, Duration.ofNanos(System.nanoTime() - startNanos));
            Summary summary = new Summary(outcome, console.messages(), console.err());
            summary.print();
            if (redoFiles != null) {
                redoFiles.update(result).forEach(console::tell);
            }
            ReturnCode code = result.returnCode().worse(writeReport(outcome));
            summary.printEnd(code);
            guard.exitWith(code);
            return code;
        }
    }

    private ReturnCode writeReport(Outcome outcome) {
        try {
            report.write(outcome);
            return ReturnCode.NORMAL;
        } catch (IOException failure) {
            complaints.accept(ReportFile.unwritable(failure));
            return ReturnCode.WARNING;
        }
    }
}
