package io.paraload.benchmarks;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The cases on several hosts: how a load speeds up with more of them, and what the command still does as the input grows. */
record ScaleOut(Path commands, Inputs inputs, double scale, int linkMegabits, int roundCount, Report report) {
    private static final List<Integer> HOST_COUNTS = List.of(1, 2, 4, 8);

    private enum Way {
        WORKERS("--read-on workers"),
        UNCOMPRESSED("--read-on workers --compress-rows off"),
        COMMAND("--read-on command");

        final String options;

        Way(String options) {
            this.options = options;
        }

        /** One host sends no rows, and so has none to compress. */
        Way on(int hostCount) {
            return this == UNCOMPRESSED && hostCount == 1 ? WORKERS : this;
        }
    }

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
                load(lab, table, url, Way.WORKERS, rowCount);
                lab.hosts().cap(linkMegabits);
                for (Way way : Way.values()) {
                    if (way.on(hostCount) == way) {
                        seconds.put(
                                nameOf(way, hostCount),
                                load(lab, table, url, way, rowCount).seconds());
                    }
                }
                BenchCluster.truncate(table);
            }
        });

        String title = (Files.size(file) / 1_000_000) + " MB over HTTP, with links of " + linkMegabits + " Mbit/s";
        System.out.println("\n### " + title
                + "\n\n| Hosts | --read-on workers, s | Against one host | With --compress-rows off, s | Against one host | --read-on command, s | Against one host |\n|"
                + " ---: |".repeat(7));
        for (int count : HOST_COUNTS) {
            List<String> cells = new ArrayList<>();
            for (Way way : Way.values()) {
                double time = Objects.requireNonNull(seconds.get(nameOf(way.on(count), count)));
                cells.add(String.format(
                        Locale.ROOT,
                        "%.1f | %.2f",
                        time,
                        Objects.requireNonNull(seconds.get(nameOf(way.on(1), 1))) / time));
            }
            System.out.println("| " + count + " | " + String.join(" | ", cells) + " |");
        }
        Standing.Cpu unmeasured = new Standing.Cpu(0, 0, 0, 0);
        return new Report.Section(
                title,
                seconds.entrySet().stream()
                        .map(each -> new Standing(
                                each.getKey(), List.of(new Standing.Lap(each.getValue(), unmeasured, 0, 0))))
                        .toList());
    }

    private static String nameOf(Way way, int hostCount) {
        return (way == Way.COMMAND ? "" : "Paraload, ")
                + hostCount
                + (hostCount == 1 ? " host, " : " hosts, ")
                + (way == Way.UNCOMPRESSED ? "--compress-rows off" : way.options);
    }

    /** On two hosts with no cap. The first load warms up the workers, and does not count. The round of the median CPU time is shown. */
    void bySize() throws IOException, SQLException {
        Path small = inputs.plain(scale).file();
        Path large = inputs.repeated(scale, GROWTH);
        long rowCount = lineCount(small);
        inLab(2, lab -> {
            lab.spread().startWorkersUpTo(2);
            Table table = define(lab, 2);
            load(lab, table, small.toString(), Way.WORKERS, rowCount);
            System.out.println(
                    "\n### The command's share while workers read\n\n| Input | MB | Seconds | Command's CPU s | Command's traffic, KB | Peak MB: command, worker |\n| --- |"
                            + " ---: |".repeat(4) + " --- |");
            for (boolean overHttp : List.of(false, true)) {
                Map<Path, List<Load>> loads = Map.of(small, new ArrayList<>(), large, new ArrayList<>());
                for (int round = 0; round < roundCount; round++) {
                    for (Path file : List.of(small, large)) {
                        String input = overHttp ? lab.store().url() + file.getFileName() : file.toString();
                        long count = rowCount * (file.equals(small) ? 1 : GROWTH);
                        Objects.requireNonNull(loads.get(file)).add(load(lab, table, input, Way.WORKERS, count));
                    }
                }
                for (Path file : List.of(small, large)) {
                    Load load = Objects.requireNonNull(loads.get(file)).stream()
                            .sorted(Comparator.comparingDouble(Load::commandCpuSeconds))
                            .toList()
                            .get(roundCount / 2);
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

    private Load load(Lab lab, Table table, String input, Way way, long rowCount) throws IOException, SQLException {
        BenchCluster.truncate(table);
        List<String> arguments = new ArrayList<>(List.of(way.options.split(" ", -1)));
        arguments.addAll(List.of("-d", table.name(), "--input", input));
        ProcessBuilder command = lab.hosts().on(0, lab.local().command("pdload", arguments));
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
        if (stored != rowCount || byAll == (way == Way.COMMAND)) {
            report.fail(table.name() + " with " + way.options + " has " + stored + " of " + rowCount + " rows:\n"
                    + ending.output());
        }
        return load;
    }
}
