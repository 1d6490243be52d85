package io.paraload.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Prints each case as a Markdown table when it ends. */
final class Report {
    /** The first standing is ours, and the others are measured against it. */
    record Section(String title, List<Standing> standings) {}

    private final List<Section> sections = new ArrayList<>();

    List<Section> sections() {
        return sections;
    }

    void add(String title, List<Standing> standings) {
        sections.add(new Section(title, standings));
        System.out.println("\n### " + title + "\n");
        System.out.println("| Contender | Seconds | Against the first | All runs"
                + " | CPU s: command, worker, PostgreSQL, Kafka | Peak MB: command, worker |");
        System.out.println("| --- | ---: | ---: | --- | --- | --- |");
        for (Standing standing : standings) {
            Standing.Lap lap = standing.median();
            Standing.Cpu cpu = lap.cpu();
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %.2f | %.2f | %s | %.1f, %.1f, %.1f, %.1f | %s, %s |%n",
                    standing.name(),
                    lap.seconds(),
                    lap.seconds() / standings.get(0).seconds(),
                    standing.laps().stream()
                            .map(each -> String.format(Locale.ROOT, "%.2f", each.seconds()))
                            .collect(Collectors.joining(" ")),
                    cpu.command(),
                    cpu.worker(),
                    cpu.servers(),
                    cpu.kafka(),
                    megabytes(lap.commandPeakBytes()),
                    megabytes(lap.workerPeakBytes()));
        }
    }

    private static String megabytes(long bytes) {
        return bytes == 0 ? "-" : Long.toString(bytes >> 20);
    }
}
