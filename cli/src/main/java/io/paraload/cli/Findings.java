package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What pdls has found: a row for each part, what must be mended, and what is only worth knowing. */
final class Findings {
    private final TextTable table = new TextTable(List.of("PART", "NAME", "ADDRESS", "STATE", "DETAIL"), Set.of());
    private final Set<String> faults = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Set<List<String>> upParts = new HashSet<>();
    private boolean allUp = true;

    void up(String part, String name, String address, String detail) {
        upParts.add(List.of(part, name));
        table.add(List.of(part, name, address, "up", detail));
    }

    boolean isUp(String part, String name) {
        return upParts.contains(List.of(part, name));
    }

    /** For a part that runs, so that starting it would not help. */
    void unfit(String part, String name, String address, String detail, String fault) {
        table.add(List.of(part, name, address, "down", detail));
        faults.add(fault);
    }

    void down(String part, String name, String address, String detail) {
        allUp = false;
        table.add(List.of(part, name, address, "down", detail));
    }

    void fault(String andItsRemedy) {
        faults.add(andItsRemedy);
    }

    void warn(String warning) {
        warnings.add(warning);
    }

    void report(PrintWriter out, Cluster cluster) throws Refusal {
        table.flushTo(out);
        warnings.forEach(warning -> out.println("Warning: " + warning));
        List<String> lines = new ArrayList<>(faults);
        if (!allUp && Files.isDirectory(cluster.directory().resolve("servers"))) {
            lines.add("some components are down; pdstart starts those of a local cluster, whose logs are in "
                    + cluster.directory().resolve("log"));
        } else if (!allUp) {
            lines.add("some components are down; start them, or correct their entries in "
                    + Cluster.fileIn(cluster.directory()));
        }
        Refusal.ifAny(lines);
    }
}
