package io.paraload.benchmarks;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the input files over HTTP, with ranges and an ETag, as an object store would. */
final class FileStore implements AutoCloseable {
    private static final Pattern RANGE = Pattern.compile("bytes=(\\d+)-(\\d+)");

    private final HttpServer server;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Path directory;

    FileStore(String host, Path directory) throws IOException {
        this.directory = directory;
        this.server = HttpServer.create(new InetSocketAddress(InetAddress.getAllByName(host)[0], 0), 0);
        server.createContext("/", this::serve);
        server.setExecutor(threads);
        server.start();
    }

    String url() {
        return "http://" + server.getAddress().getAddress().getHostAddress() + ":"
                + server.getAddress().getPort() + "/";
    }

    private void serve(HttpExchange exchange) throws IOException {
        Path file = directory.resolve(exchange.getRequestURI().getPath().replaceFirst(".*/", ""));
        Matcher range =
                RANGE.matcher(String.valueOf(exchange.getRequestHeaders().getFirst("Range")));
        try (exchange) {
            if (!Files.isRegularFile(file) || !range.matches()) {
                exchange.sendResponseHeaders(404, -1);
                return;
            }
            try (FileChannel bytes = FileChannel.open(file)) {
                long from = Long.parseLong(range.group(1));
                long to = Math.min(bytes.size(), Long.parseLong(range.group(2)) + 1);
                exchange.getResponseHeaders()
                        .set("ETag", "\"" + Files.getLastModifiedTime(file).toMillis() + "\"");
                exchange.getResponseHeaders()
                        .set("Content-Range", "bytes " + from + "-" + (to - 1) + "/" + bytes.size());
                exchange.sendResponseHeaders(206, to - from);
                WritableByteChannel out = Channels.newChannel(exchange.getResponseBody());
                while (from < to) {
                    from += bytes.transferTo(from, to - from, out);
                }
            }
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
