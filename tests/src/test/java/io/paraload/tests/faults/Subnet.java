package io.paraload.tests.faults;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** A number for the third byte of a lab's addresses that no other lab on this machine has, in whichever test process. */
final class Subnet implements AutoCloseable {
    private static final int COUNT = 254;

    /** Below those of local clusters. */
    private static final int PORT = 19_077;

    private final int number;

    /** The claim is a socket, so that it ends with its process. */
    private final ServerSocket claim;

    private Subnet(int number, ServerSocket claim) {
        this.number = number;
        this.claim = claim;
    }

    /** Each process begins elsewhere, since one that was killed may have left its network behind. */
    static Subnet claim() throws IOException {
        for (int i = 0; i < COUNT; i++) {
            int number = 1 + (int) ((ProcessHandle.current().pid() + i) % COUNT);
            try {
                InetAddress address = InetAddress.getByAddress(new byte[] {127, 0, (byte) number, (byte) 254});
                return new Subnet(number, new ServerSocket(PORT, 1, address));
            } catch (BindException taken) {
                // By another lab.
            }
        }
        throw new IOException("every subnet is claimed; does another program listen on port " + PORT + "?");
    }

    int number() {
        return number;
    }

    @Override
    public void close() throws IOException {
        claim.close();
    }
}
