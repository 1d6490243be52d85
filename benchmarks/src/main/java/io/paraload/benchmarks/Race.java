package io.paraload.benchmarks;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs contenders in turn, round after round, and fails unless those with the same input store the same rows. */
record Race(BenchCluster cluster, int roundCount) {
    interface Preparation {
        void run() throws IOException, SQLException;
    }

    List<Standing> run(List<Contender> contenders) throws IOException, SQLException {
        return run(contenders, () -> {});
    }

    /** The preparation runs on the emptied table, before the clock starts. */
    List<Standing> run(List<Contender> contenders, Preparation preparation) throws IOException, SQLException {
        List<Standing> standings = contenders.stream()
                .map(contender -> new Standing(contender.name(), new ArrayList<>()))
                .toList();
        Map<Input, String> contents = new HashMap<>();
        for (int round = 1; round <= roundCount; round++) {
            for (int i = 0; i < contenders.size(); i++) {
                Contender contender = contenders.get(i);
                cluster.execute("truncate " + contender.relation());
                preparation.run();
                cluster.execute("checkpoint");
                standings.get(i).laps().add(time(contender));
                if (round == roundCount) {
                    compare(contender, contents);
                }
                // So that no autovacuum of these rows runs in the next contender's time.
                cluster.execute("truncate " + contender.relation());
            }
        }
        return standings;
    }

    private Standing.Lap time(Contender contender) throws IOException {
        Standing.Cpu before = cpu();
        long peakBytes = 0;
        long start = System.nanoTime();
        for (List<ProcessBuilder> stage : contender.stages()) {
            peakBytes = Math.max(peakBytes, Running.all(stage));
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        boolean usesWorker = contender.stages().get(0).get(0).command().get(0).endsWith("pdparaload")
                && !contender.stages().get(0).get(0).command().contains("--db");
        return new Standing.Lap(
                seconds,
                cpu().minus(before),
                peakBytes,
                usesWorker ? Usage.peakBytes(cluster.pidOf("worker-BES1")) : 0);
    }

    private Standing.Cpu cpu() throws IOException {
        return new Standing.Cpu(
                Usage.secondsOfEndedChildren(),
                Usage.secondsOfFamily(cluster.pidOf("worker-BES1")),
                Usage.secondsOfFamily(cluster.pidOf("BES1")) + Usage.secondsOfFamily(cluster.pidOf("FES1")),
                Usage.secondsOfFamily(cluster.pidOf("kafka")));
    }

    private void compare(Contender contender, Map<Input, String> contents) throws IOException, SQLException {
        String query = "select count(*) || ' rows, hash ' || coalesce(sum(hash_record_extended(t, 0)), 0) from ";
        String digest = cluster.query(query + contender.relation() + " t").get(0);
        String expected = contents.computeIfAbsent(contender.input(), first -> digest);
        if (!digest.equals(expected) || digest.startsWith("0 rows")) {
            throw new IOException("the contents differ: " + contender.name() + " stored " + digest
                    + ", and the first contender " + expected);
        }
    }
}
