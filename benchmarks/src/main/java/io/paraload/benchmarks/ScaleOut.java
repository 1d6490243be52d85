package io.paraload.benchmarks;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The cases on several hosts: how a load speeds up with more of them, and what the command still does as the input grows. */
record ScaleOut(Path commands, Inputs inputs, double scale, int linkMegabits, Report report) {
    private static final List<Integer> HOST_COUNTS = List.of(1, 2, 4, 8);
    private static final List<String> PLACES = List.of("workers", "command");

    /** Of the scale that is asked for, so that one host takes about two minutes over the usual link. */
    private static final double SHARE_OF_SCALE = 0.25;

    private static final int GROWTH = 10;

    private record Lab(BenchCluster local, SpreadCluster spread, Namespaces hosts, FileStore store) {}

    private record Load(
            double seconds,
            double commandCpuSeconds,
            long commandTrafficBytes,
            long commandPeakBytes,
            long workerPeakBytes) {}

    private interface Experiment {
        void run(Lab lab) throws IOException, SQLException;
    }

    private void inLab(int hostCount, Experiment experiment) throws IOException, SQLException {
        try (Namespaces hosts = new Namespaces()) {
            hosts.make(hostCount);
            try (FileStore store = new FileStore(Namespaces.HUB, inputs.directory());
                    BenchCluster local = new BenchCluster(commands, Setup.TWO_MINIMAL, inputs.directory());
                    SpreadCluster spread = new SpreadCluster(local, hosts)) {
                spread.start(hostCount, inputs.directory(), store.url());
                experiment.run(new Lab(local, spread, hosts, store));
            }
        }
    }

    /** Once each, since a link is steady. A load without the cap comes first, to warm up the workers that are new. */
    Report.Section byHosts() throws IOException, SQLException {
        Path file = inputs.plain(scale * SHARE_OF_SCALE).file();
        long rowCount = lineCount(file);
        Map<String, Double> seconds = new LinkedHashMap<>();
        inLab(Collections.max(HOST_COUNTS), lab -> {
            String url = lab.store().url() + file.getFileName();
            for (int hostCount : HOST_COUNTS) {
                lab.spread().startWorkersUpTo(hostCount);
                Table table = define(lab, hostCount);
                lab.hosts().cap(0);
                load(lab, table, url, "workers", rowCount);
                lab.hosts().cap(linkMegabits);
                for (String place : PLACES) {
                    seconds.put(
                            nameOf(place, hostCount),
                            load(lab, table, url, place, rowCount).seconds());
                }
                BenchCluster.truncate(table);
            }
        });

        String title = (Files.size(file) / 1_000_000) + " MB over HTTP, with links of " + linkMegabits + " Mbit/s";
        System.out.println("\n### " + title
                + "\n\n| Hosts | --read-on workers, s | Against one host | The links allow | --read-on command, s | Against one host |\n|"
                + " ---: |".repeat(6));
        for (int count : HOST_COUNTS) {
            List<String> cells = new ArrayList<>();
            for (String place : PLACES) {
                double time = Objects.requireNonNull(seconds.get(nameOf(place, count)));
                cells.add(String.format(
                        Locale.ROOT,
                        "%.1f | %.2f",
                        time,
                        Objects.requireNonNull(seconds.get(nameOf(place, 1))) / time));
            }
            System.out.printf(
                    Locale.ROOT,
                    "| %d | %s | %.2f | %s |%n",
                    count,
                    cells.get(0),
                    (double) count * count / (2 * count - 1),
                    cells.get(1));
        }
        Standing.Cpu unmeasured = new Standing.Cpu(0, 0, 0, 0);
        return new Report.Section(
                title,
                seconds.entrySet().stream()
                        .map(each -> new Standing(
                                each.getKey(), List.of(new Standing.Lap(each.getValue(), unmeasured, 0, 0))))
                        .toList());
    }

    private static String nameOf(String place, int hostCount) {
        return (place.equals("workers") ? "Paraload, " : "") + hostCount + (hostCount == 1 ? " host" : " hosts")
                + ", --read-on " + place;
    }

    /** On two hosts with no cap. The first load warms up the workers, and does not count. */
    void bySize() throws IOException, SQLException {
        Path small = inputs.plain(scale).file();
        Path large = inputs.repeated(scale, GROWTH);
        long rowCount = lineCount(small);
        inLab(2, lab -> {
            lab.spread().startWorkersUpTo(2);
            Table table = define(lab, 2);
            load(lab, table, small.toString(), "workers", rowCount);
            System.out.println(
                    "\n### The command's share while workers read\n\n| Input | MB | Seconds | Command's CPU s | Command's traffic, KB | Peak MB: command, worker |\n| --- |"
                            + " ---: |".repeat(4) + " --- |");
            for (boolean overHttp : List.of(false, true)) {
                for (Path file : List.of(small, large)) {
                    Load load = load(
                            lab,
                            table,
                            overHttp ? lab.store().url() + file.getFileName() : file.toString(),
                            "workers",
                            rowCount * (file.equals(small) ? 1 : GROWTH));
                    System.out.printf(
                            Locale.ROOT,
                            "| %s | %d | %.1f | %.2f | %d | %d, %d |%n",
                            overHttp ? "HTTP" : "A shared file",
                            Files.size(file) / 1_000_000,
                            load.seconds(),
                            load.commandCpuSeconds(),
                            load.commandTrafficBytes() / 1000,
                            load.commandPeakBytes() >> 20,
                            load.workerPeakBytes() >> 20);
                }
            }
        });
    }

    private static long lineCount(Path file) throws IOException {
        try (Stream<String> lines = Files.lines(file)) {
            return lines.count();
        }
    }

    /** By hash, so that every host gets an equal share of every range. */
    private static Table define(Lab lab, int hostCount) throws IOException, SQLException {
        String name = "ON" + hostCount;
        String rdareas = IntStream.rangeClosed(1, hostCount)
                .mapToObj(number -> "RD" + number)
                .collect(joining(", "));
        return lab.local()
                .define(
                        name,
                        "CREATE TABLE %s (%s) %s;"
                                .formatted(
                                        name,
                                        Lineitem.COLUMNS,
                                        hostCount == 1
                                                ? "IN RD1"
                                                : "FIX HASH HASH6 BY L_ORDERKEY IN (" + rdareas + ")"));
    }

    private Load load(Lab lab, Table table, String input, String place, long rowCount)
            throws IOException, SQLException {
        BenchCluster.truncate(table);
        ProcessBuilder command = lab.hosts()
                .on(
                        0,
                        lab.local()
                                .command("pdload", List.of("-d", "--read-on", place, table.name(), "--input", input)));
        long traffic = lab.hosts().traffic(0);
        double cpu = Usage.secondsOfEndedChildren();
        long start = System.nanoTime();
        Running.Ending ending = Running.all(List.of(command)).get(0);
        Load load = new Load(
                (System.nanoTime() - start) / 1e9,
                Usage.secondsOfEndedChildren() - cpu,
                lab.hosts().traffic(0) - traffic,
                ending.peakBytes(),
                lab.spread().workerPids().stream()
                        .mapToLong(Usage::peakBytes)
                        .max()
                        .orElse(0));

        long stored = 0;
        for (Table.Share share : table.shares()) {
            stored += Long.parseLong(BenchCluster.query(share.server(), "select count(*) from " + share.parent())
                    .get(0));
        }
        boolean byAll = ending.output().contains("read by " + table.shares().size() + " worker");
        if (stored != rowCount || byAll != place.equals("workers")) {
            report.fail(table.name() + " with --read-on " + place + " has " + stored + " of " + rowCount + " rows:\n"
                    + ending.output());
        }
        return load;
    }
}
