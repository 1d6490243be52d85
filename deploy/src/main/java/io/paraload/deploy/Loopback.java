package io.paraload.deploy;

import io.paraload.cli.Ports;
import io.paraload.cli.Refusal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Hands out free ports on the loopback address. */
final class Loopback {
    static final String HOST = "127.0.0.1";

    /** Below the ports that the kernel gives to outgoing connections, so ours stay free while the cluster is down. */
    private static final int FIRST_PORT = 20_000;

    private static final int PORT_COUNT = 12_000;
    private static final int MAX_TRIES = 1000;

    private final Set<Integer> tried = new HashSet<>();

    /** At random, since the ports of a stopped cluster look free too. */
    int freePort() throws Refusal {
        for (int i = 0; i < MAX_TRIES; i++) {
            int port = FIRST_PORT + ThreadLocalRandom.current().nextInt(PORT_COUNT);
            if (tried.add(port) && isFree(port)) {
                return port;
            }
        }
        throw new Refusal("found no free port on " + HOST + " from " + FIRST_PORT + " to " + (FIRST_PORT + PORT_COUNT));
    }

    private static boolean isFree(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getAllByName(HOST)[0])) {
            return socket.isBound();
        } catch (IOException taken) {
            return false;
        }
    }

    /** Else whatever listens there would pass for the process that we are about to start. */
    static void requireUnused(String address, String process, String settingsFiles) throws Refusal {
        if (Ports.isListening(address)) {
            throw new Refusal("cannot start " + process + ": another program listens at " + address
                    + "; stop that, or choose another port in " + settingsFiles);
        }
    }
}
