package io.paraload.tests.scale;

import io.paraload.tests.fixtures.Loopback;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Passes connections on to a port on loopback, until it is cut. Then it keeps them open and passes nothing. */
final class Relay implements AutoCloseable {
    private final InetAddress loopback = InetAddress.getAllByName(Loopback.HOST)[0];
    private final ServerSocket listener = new ServerSocket(0, 10, loopback);
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile boolean cut;

    Relay(int target) throws IOException {
        threads.execute(() -> {
            try {
                while (true) {
                    Socket near = listener.accept();
                    Socket far = new Socket(loopback, target);
                    sockets.addAll(List.of(near, far));
                    threads.execute(() -> pass(near, far));
                    threads.execute(() -> pass(far, near));
                }
            } catch (IOException closed) {
                // The test is over.
            }
        });
    }

    private void pass(Socket from, Socket to) {
        byte[] bytes = new byte[8192];
        try (to) {
            for (int count; (count = from.getInputStream().read(bytes)) >= 0; ) {
                to.getOutputStream().write(bytes, 0, cut ? 0 : count);
            }
        } catch (IOException closed) {
            // So is the other end now.
        }
    }

    String address() {
        return Loopback.HOST + ":" + listener.getLocalPort();
    }

    void cut() {
        cut = true;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
        threads.shutdown();
    }
}
