package io.paraload.cli.report;

import io.paraload.cli.Figures;
import io.paraload.cli.Ports;
import io.paraload.coordinator.Bottleneck;
import io.paraload.coordinator.Bottleneck.Part;
import io.paraload.coordinator.LoadMeter.Phase;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.Measurements;
import io.paraload.protocol.message.Timings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Names what the load waited for most, and shows the measurements that say so. */
record BottleneckSection(Markup page, LoadRequest request, Measurements measured, boolean failed) {
    void write() {
        Bottleneck shares = Bottleneck.of(measured);
        Part part = shares.part();
        page.add(
                "<h2>Bottleneck: <span id=\"bottleneck\">{}</span></h2>\n",
                part == Part.UNKNOWN ? "not known" : nameOf(part));
        page.add(
                "<p>Of the {} from the first row to the end of the {}, {} went to {}. {}</p>\n",
                Figures.duration(shares.totalNanos()),
                failed ? "load" : "commit",
                Figures.percent(shares.nanosOf(part), shares.totalNanos()),
                nameOf(part),
                adviceOn(part));
        caveats(shares).forEach(caveat -> page.add("<p class=\"note\">{}</p>\n", caveat));
        List<Part> shown = Stream.of(Part.values())
                .filter(each -> (each != Part.UNKNOWN && (each != Part.NETWORK || measured.overNetwork()))
                        || shares.nanosOf(each) > 0)
                .toList();
        Chart chart = new Chart(page, "shares", "The time that the load waited for each part", 22.0 * shown.size());
        for (int i = 0; i < shown.size(); i++) {
            long nanos = shares.nanosOf(shown.get(i));
            double width = (double) nanos / Math.max(1, shares.totalNanos());
            chart.labelLeft(
                    22.0 * i + 9,
                    shown.get(i).name().toLowerCase(Locale.ROOT) + " " + Figures.percent(nanos, shares.totalNanos()));
            chart.box(shown.get(i) == part ? "rows" : "other", 0, width, 22.0 * i, 18, Figures.duration(nanos));
        }
        chart.end();
        writeEvidence();
    }

    private static String nameOf(Part part) {
        return switch (part) {
            case READER -> "the reader";
            case NETWORK -> "the network";
            case WORKER -> "the workers";
            case SERVER -> "the server";
            case UNKNOWN ->
                "tasks that reported no timings, because they were cut off or their worker is of an older release";
        };
    }

    private static String adviceOn(Part part) {
        return switch (part) {
            case READER ->
                "The send buffers had room, so the input was read or split too slowly. An uncompressed file on a fast disk would help, or more cores.";
            case NETWORK ->
                "The send buffers were full, although the workers were ready for more. A faster link to them would help.";
            case WORKER ->
                "Converting rows took longer than storing them. More cores or workers, or rows spread over more partitions, would help.";
            case SERVER ->
                "The tasks mostly waited for PostgreSQL or its disk. Look at indexes, constraints, triggers and locks, and at whether the direct path was taken.";
            case UNKNOWN -> "";
        };
    }

    private List<String> caveats(Bottleneck shares) {
        List<String> caveats = new ArrayList<>();
        if (failed) {
            caveats.add("The load failed, so this is only about the part that ran.");
        }
        if (measured.nanosIn(Phase.STARTING) > shares.totalNanos()) {
            caveats.add("Starting took longer than all of that, so this says little about a larger load.");
        }
        if (shares.part() == Part.READER && sharesCores()) {
            caveats.add("The workers ran on the reader's machine, with "
                    + Runtime.getRuntime().availableProcessors()
                    + " cores. If those were all busy, the limit was the cores, and converting and storing count too.");
        }
        if (request.meter().recorder().readers().isOnWorkers()) {
            caveats.add(
                    "Workers read the input, so the reader here stands for all of them, and its blocked time is their average.");
        }
        if (request.storing().startInterval() != null) {
            caveats.add("-I spaced the tasks' starts, and the wait for them counts for the workers and the server.");
        }
        return caveats;
    }

    private boolean sharesCores() {
        return !measured.overNetwork()
                || measured.tasks().stream()
                        .anyMatch(task -> Ports.isLoopback(task.worker().replaceFirst(":\\d+$", "")));
    }

    private void writeEvidence() {
        page.add("""
                <h3>How this was judged</h3>
                <p>While the reader has room to send, the time is the reader's. While it is blocked, and after the input's end,
                the time is split between workers and server as the tasks' own time is; blocked time that no worker
                accounts for is the network's. All after the last row is converted, and the commit, is the server's.</p>
                <div class="pair">
                """);
        long blocked = measured.blockedNanos();
        Markup.Table command = page.table("command-times", "The command", "#Time");
        command.row("Starting", Figures.duration(measured.nanosIn(Phase.STARTING)));
        command.row("Reading, with room to send", Figures.duration(measured.nanosIn(Phase.READING) - blocked));
        command.row("Reading, blocked", Figures.duration(blocked));
        command.row("Waiting for tasks after the input's end", Figures.duration(measured.nanosIn(Phase.STORING)));
        command.row(
                "Committing or rolling back",
                Figures.duration(measured.nanosIn(Phase.COMMITTING) + measured.nanosIn(Phase.ROLLING_BACK)));
        command.row(
                "Finishing", Figures.duration(measured.nanosIn(Phase.INDEXING) + measured.nanosIn(Phase.FINISHING)));
        command.end();
        Markup.Table tasks = page.table("task-sums", "All tasks together", "#Time");
        tasks.row("Waiting for rows", total(Timings::getWaitingNanos));
        tasks.row("Converting", total(Timings::getConvertingNanos));
        tasks.row("Server: connecting, locking, emptying", total(Timings::getOpeningNanos));
        tasks.row("Server: taking rows", total(Timings::getStoringNanos));
        tasks.row("Server: building indexes", total(Timings::getIndexingNanos));
        tasks.row("Server: last rows, sync, checks", total(Timings::getFinishingNanos));
        if (measured.overNetwork()) {
            tasks.row("Workers holding the reader back", Figures.duration(Bottleneck.heldBackNanos(measured)));
        }
        tasks.end();
        page.add("</div>\n");
    }

    private String total(ToLongFunction<Timings> part) {
        return Figures.duration(measured.sum(part));
    }
}
