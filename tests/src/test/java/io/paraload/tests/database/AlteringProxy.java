package io.paraload.tests.database;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.paraload.dictionary.Server;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.function.Predicate;

/** Stands between a client and a PostgreSQL server on loopback, and spoils what passes. */
final class AlteringProxy implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Server server;
    private final String from;
    private final String to;

    /** A query that passes this test never reaches the server, and its client waits for good. */
    volatile Predicate<String> stalls = query -> false;

    /** Replaces a text in COPY data. Or, if {@code to} is null, cuts a connection once a query that matches {@code from} has been sent. */
    AlteringProxy(Server server, String from, String to) throws IOException {
        this.server = server;
        this.from = from;
        this.to = to;
        inBackground(() -> {
            while (true) {
                Socket client = listener.accept();
                inBackground(() -> serve(client));
            }
        });
    }

    private interface Work {
        void run() throws IOException;
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // One side has left.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    int port() {
        return listener.getLocalPort();
    }

    private void serve(Socket client) throws IOException {
        try (client;
                Socket upstream = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            client.setTcpNoDelay(true);
            upstream.setTcpNoDelay(true);
            inBackground(() -> {
                try (client) {
                    upstream.getInputStream().transferTo(client.getOutputStream());
                }
            });
            DataInputStream in = new DataInputStream(client.getInputStream());
            byte[] startup = in.readNBytes(in.readInt() - Integer.BYTES);
            upstream.getOutputStream().write(framed(startup));
            for (int type = in.read(); type >= 0; type = in.read()) {
                String body = new String(in.readNBytes(in.readInt() - Integer.BYTES), ISO_8859_1);
                String query = type == 'P' ? body.split("\0", -1)[1].strip() : null;
                if (query != null && stalls.test(query)) {
                    in.transferTo(OutputStream.nullOutputStream());
                    return;
                }
                if (to == null && query != null && query.matches(from)) {
                    client.shutdownOutput();
                }
                upstream.getOutputStream().write(type);
                upstream.getOutputStream()
                        .write(framed(
                                (type == 'd' && to != null ? body.replace(from, to) : body).getBytes(ISO_8859_1)));
            }
        }
    }

    private static byte[] framed(byte[] body) {
        return ByteBuffer.allocate(Integer.BYTES + body.length)
                .putInt(Integer.BYTES + body.length)
                .put(body)
                .array();
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
