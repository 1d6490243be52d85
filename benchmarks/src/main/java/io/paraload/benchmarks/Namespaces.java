package io.paraload.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Hosts 0 to N in network namespaces of their own, on one bridge. This machine is on the bridge too, with no cap. */
final class Namespaces implements AutoCloseable {
    /** From the range that is set aside for benchmarks. The tests use 198.18. */
    private static final String SUBNET = "198.19.0.";

    static final String HUB = SUBNET + 254;
    static final String NETWORK = SUBNET + "0/24";

    private final String bridge = "pb" + ProcessHandle.current().pid();
    private boolean hasBridge;
    private int count;

    void make(int lastHost) throws IOException {
        try {
            run("ip link add " + bridge + " type bridge");
        } catch (IOException refused) {
            throw new IOException(
                    "this case needs ip and tc from iproute2, and root's right to make network namespaces: "
                            + refused.getMessage(),
                    refused);
        }
        hasBridge = true;
        run("ip address add " + HUB + "/24 dev " + bridge);
        run("ip link set " + bridge + " up");
        for (int host = 0; host <= lastHost; host++) {
            String name = nameOf(host);
            run("ip netns add " + name);
            count++;
            run("ip link add " + name + " type veth peer name eth0 netns " + name);
            run("ip link set " + name + " master " + bridge + " up");
            run("ip -n " + name + " address add " + address(host) + "/24 dev eth0");
            run("ip -n " + name + " link set eth0 up");
            run("ip -n " + name + " link set lo up");
        }
    }

    /** Of its namespace, and of its port on the bridge. */
    private String nameOf(int host) {
        return bridge + "-" + host;
    }

    static String address(int host) {
        return SUBNET + (host + 1);
    }

    ProcessBuilder on(int host, ProcessBuilder program) {
        program.command().addAll(0, List.of("ip", "netns", "exec", nameOf(host)));
        return program;
    }

    /** Every host's link, in both directions. 0 lifts the cap. */
    void cap(int megabits) throws IOException {
        String queue = megabits == 0 ? "pfifo" : "tbf rate " + megabits + "mbit burst 64kb latency 100ms";
        for (int host = 0; host < count; host++) {
            run("tc qdisc replace dev " + nameOf(host) + " root " + queue);
            run("tc -n " + nameOf(host) + " qdisc replace dev eth0 root " + queue);
        }
    }

    /** All that has crossed its link so far, either way, with the headers. */
    long traffic(int host) throws IOException {
        Path counters = Path.of("/sys/class/net", nameOf(host), "statistics");
        return Long.parseLong(Files.readString(counters.resolve("rx_bytes")).strip())
                + Long.parseLong(Files.readString(counters.resolve("tx_bytes")).strip());
    }

    private static void run(String command) throws IOException {
        Running.all(List.of(new ProcessBuilder(command.split(" ", -1))));
    }

    @Override
    public void close() throws IOException {
        for (; count > 0; count--) {
            run("ip netns delete " + nameOf(count - 1));
        }
        if (hasBridge) {
            hasBridge = false;
            run("ip link delete " + bridge);
        }
    }
}
