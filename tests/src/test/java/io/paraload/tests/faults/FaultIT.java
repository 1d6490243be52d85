package io.paraload.tests.faults;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.message.StorePath;
import io.paraload.tests.faults.HeldLoad.Kind;
import io.paraload.tests.faults.HeldLoad.Stage;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each part is killed, frozen or cut off while loads are held at every stage. A sample runs by default, chosen by the
 * commit or by -Dfaults.seed; -Dfaults=all runs every fault on both paths, with and without -d, and -Dfaults=REGEX some.
 */
class FaultIT {
    private static final String CHOICE = System.getProperty("faults", "");
    private static final int SIGKILLED = 137;
    private static long seed;

    enum Victim {
        COORDINATOR("client", ""),
        WORKER("worker1", "BES1"),
        BACK_END("bes1", "BES1"),
        FRONT_END("fes1", "FES1"),
        BROKER("kafka", "Kafka");

        private final String host;
        private final String named;

        Victim(String host, String named) {
            this.host = host;
            this.named = named;
        }
    }

    enum Harm {
        KILL,
        FREEZE,
        CUT
    }

    record Fault(Victim victim, Harm harm) {
        @Override
        public String toString() {
            return victim + "_" + harm;
        }
    }

    private Lab lab;
    private TestCluster cluster;

    @BeforeAll
    static void chooseSeed() throws Exception {
        String given = System.getProperty("faults.seed");
        seed = given == null ? CommitSeed.of(Distribution.CHECKOUT) : Long.parseLong(given);
        if (CHOICE.isEmpty()) {
            System.out.println("The faults are " + faults().toList() + "; repeat them with -Dfaults.seed=" + seed);
        }
    }

    @BeforeEach
    void connect() throws Exception {
        lab = Lab.shared();
        cluster = lab.client();
    }

    /** Every sample has each harm once and one load at each stage, so that none takes much longer than another. */
    static Stream<Fault> faults() {
        List<Victim> victims = new ArrayList<>(List.of(Victim.values()));
        if (CHOICE.isEmpty()) {
            Collections.shuffle(victims, new Random(seed));
            Iterator<Victim> next = victims.iterator();
            return Stream.of(Harm.values()).map(harm -> new Fault(next.next(), harm));
        }
        return victims.stream()
                .flatMap(victim -> Stream.of(Harm.values()).map(harm -> new Fault(victim, harm)))
                .filter(fault -> CHOICE.equals("all") || fault.toString().matches(CHOICE));
    }

    private static List<Kind> kinds(Fault fault) {
        Random random = new Random(seed + fault.toString().hashCode());
        List<Kind> kinds = new ArrayList<>();
        for (Stage stage : Stage.values()) {
            List<Kind> ofStage = Stream.of(StorePath.STORE_PATH_DIRECT, StorePath.STORE_PATH_COPY)
                    .flatMap(path -> Stream.of(new Kind(stage, path, true), new Kind(stage, path, false)))
                    .toList();
            kinds.addAll(CHOICE.isEmpty() ? List.of(ofStage.get(random.nextInt(ofStage.size()))) : ofStage);
        }
        return kinds;
    }

    @ParameterizedTest
    @MethodSource("faults")
    void everyRowIsThereOnceOrTheTableIsUnchanged(Fault fault) throws Exception {
        if (fault.harm() == Harm.CUT) {
            lab.requireNamespaces();
        }
        List<HeldLoad> loads = new ArrayList<>();
        for (Kind kind : kinds(fault)) {
            loads.add(new HeldLoad(lab, loads.size(), kind));
        }
        for (HeldLoad load : loads) {
            load.start();
        }
        HeldLoad.decide(cluster, loads.stream().filter(HeldLoad::isDecided).toList());

        List<Run.Ending> endings = suffer(fault, loads);
        lab.awaitClean();

        for (int i = 0; i < loads.size(); i++) {
            check(fault, loads.get(i), endings.get(i));
        }
        lab.awaitAllUp();
        for (HeldLoad load : loads) {
            assertThat(load.resume().failure()).as("%s", load.kind()).isNull();
            assertThat(load.isLoaded()).isTrue();
        }
    }

    /** The fault lasts until the others have given up on the victim, which shows that each of their waits ends. */
    private List<Run.Ending> suffer(Fault fault, List<HeldLoad> loads) throws Exception {
        boolean coordinators = fault.victim() == Victim.COORDINATOR;
        List<Lab.Part> victims =
                coordinators ? loads.stream().map(HeldLoad::command).toList() : List.of(lab.part(fault.victim().host));
        harm(fault, victims);
        Lab.Part spare = fault.victim() == Victim.WORKER ? lab.startSpareWorker() : null;
        try {
            for (HeldLoad load : loads) {
                if (load.isDecided() && (!coordinators || fault.harm() == Harm.CUT)) {
                    load.command().signalAll("CONT");
                }
                load.release();
            }
            if (coordinators) {
                lab.awaitClean();
            }
            if (!coordinators || fault.harm() != Harm.FREEZE) {
                for (HeldLoad load : loads) {
                    assertThat(load.command().run().process().waitFor(3, TimeUnit.MINUTES))
                            .as("%s ends", load.kind())
                            .isTrue();
                }
            }
        } finally {
            heal(fault, victims);
        }
        if (spare != null) {
            spare.terminate();
            assertThat(spare.run().end().output()).contains("pdworker: stopped");
        }
        List<Run.Ending> endings = new ArrayList<>();
        for (HeldLoad load : loads) {
            endings.add(load.end());
        }
        return endings;
    }

    private void harm(Fault fault, List<Lab.Part> victims) throws Exception {
        if (fault.harm() == Harm.CUT) {
            lab.hosts().setConnected(fault.victim().host, false);
            return;
        }
        for (Lab.Part victim : victims) {
            victim.signalAll(fault.harm() == Harm.KILL ? "KILL" : "STOP");
        }
    }

    private void heal(Fault fault, List<Lab.Part> victims) throws Exception {
        if (fault.harm() == Harm.CUT) {
            lab.hosts().setConnected(fault.victim().host, true);
        } else if (fault.harm() == Harm.FREEZE) {
            for (Lab.Part victim : victims) {
                victim.signalAll("CONT");
            }
        } else if (fault.victim() != Victim.COORDINATOR) {
            lab.start(fault.victim().host);
        }
    }

    private static void check(Fault fault, HeldLoad load, Run.Ending ending) throws Exception {
        boolean loaded = load.isLoaded();
        String output = ending.output();
        String story = fault + ", " + load.kind() + ", code " + ending.code() + (loaded ? ", loaded" : ", unchanged");
        System.out.println(story
                + output.lines().filter(line -> line.matches("KFP\\w+-E.*")).collect(joining(" ", ": ", "")));
        story += "\n" + output;

        assertThat(output).as(story).doesNotContain("\tat ", "Exception", "internal error");
        assertThat(loaded || !load.isDecided()).as(story).isTrue();
        if (ending.code() == 0) {
            assertThat(loaded).as(story).isTrue();
        } else if (ending.code() == SIGKILLED) {
            assertThat(fault).isEqualTo(new Fault(Victim.COORDINATOR, Harm.KILL));
        } else {
            assertThat(ending.code()).as(story).isEqualTo(8);
            assertThat(output).as(story).contains(fault.victim().named);
            if (!output.contains("commits or rolls back by itself")) {
                assertThat(loaded).as(story).isEqualTo(output.contains("the load is decided"));
            }
        }
        if (fault.victim() == Victim.WORKER) {
            assertThat(ending.code()).as(story).isEqualTo(load.kind().stage() == Stage.MID_STREAM ? 8 : 0);
        }
    }

    @ParameterizedTest
    @CsvSource({"direct, -d", "direct, -i=c", "copy, -d", "copy, -i=c"})
    void aServersFullDiskChangesNothing(String path, String option) throws Exception {
        lab.requireSmallDisk();
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT) " + Lab.placement(0, 2));
        Path space = Files.createDirectory(lab.smallDisk().resolve(table.name()));
        cluster.execute("BES1", "create tablespace " + table.name() + " location '" + space + "'");
        cluster.execute("BES1", "alter table " + table.relation(0) + " set tablespace " + table.name());
        if (option.equals("-d")) {
            table.replace(TestTable.lines(1, 10, "old"));
        }

        overflow(table, "No space left", "pdload", option, "--path=" + path);
    }

    @Test
    void aWorkersFullSpoolChangesNothing() throws Exception {
        lab.requireSmallDisk();
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT) " + Lab.placement(0, 3));
        table.replace(TestTable.lines(1, 10, "old"));

        overflow(table, "RD3 on BES3: cannot spool", "pdparaload", "-d", "-I=60000");
    }

    private void overflow(TestTable table, String message, String command, String... options) throws Exception {
        List<String> before = table.rows();
        cluster.write("large", TestTable.lines(1, 100_000, "x".repeat(100)));
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.addAll(
                List.of(table.name(), cluster.write("ctl", "source large\n").toString()));

        lab.launch(command, arguments).run().end().expect(8, message, "the table is as it was");

        lab.awaitClean();
        assertThat(table.rows()).isEqualTo(before);
        TestTable.assertLoaded(table.replace(TestTable.lines(1, 1000, "next")), 1000, StorePath.STORE_PATH_DIRECT);
    }

    @Test
    void aFullDiskUnderTheErrorFileChangesNothing() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT) " + Lab.placement(0, 2));
        table.replace("1,old\n");
        cluster.write("rows", "2,new\nbad,row\n");
        cluster.write("ctl", "source rows error=/dev/full\n");

        cluster.run("pdload", "-d", table.name(), "ctl").expect(8, "cannot write an error file", "No space left");

        lab.awaitClean();
        assertThat(table.rows()).containsExactly("(1,old)");
    }
}
