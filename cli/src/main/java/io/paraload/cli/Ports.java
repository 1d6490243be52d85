package io.paraload.cli;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Arrays;

/** Tells whether something listens at {@code host:port}. */
public final class Ports {
    private static final int TIMEOUT_MILLIS = 3000;

    private Ports() {}

    public static boolean isListening(String address) {
        int colon = address.lastIndexOf(':');
        try (Socket socket = new Socket()) {
            int port = Integer.parseInt(address.substring(colon + 1));
            socket.connect(new InetSocketAddress(address.substring(0, Math.max(0, colon)), port), TIMEOUT_MILLIS);
            return true;
        } catch (IOException | IllegalArgumentException closed) {
            return false;
        }
    }

    /** For a list with commas. */
    public static boolean isAnyListening(String addresses) {
        return Arrays.stream(addresses.split(",", -1)).map(String::strip).anyMatch(Ports::isListening);
    }

    /** By its spelling alone, so that no name service is asked. */
    public static boolean isLoopback(String host) {
        return host.matches("localhost|127(\\.\\d+){3}|::1");
    }
}
