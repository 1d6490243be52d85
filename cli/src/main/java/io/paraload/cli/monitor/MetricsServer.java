package io.paraload.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.paraload.cli.Ports;
import io.paraload.cli.cluster.MetricsAddress;
import io.paraload.worker.Worker;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;

/** Serves one worker's {@code /metrics} and {@code /health} until the process ends. It changes nothing, and asks for no login. */
public final class MetricsServer {
    private static final int THREADS = 4;

    /** The JDK's server takes its limits only from properties, and by default has none. */
    private static final Map<String, String> LIMITS = Map.of(
            "jdk.httpserver.maxConnections", "64",
            "sun.net.httpserver.maxReqTime", "10",
            "sun.net.httpserver.maxRspTime", "30");

    private static final String TEXT = "text/plain; charset=utf-8";
    private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private final HttpServer http;
    private final String host;
    private final Worker worker;
    private final WorkerMetrics metrics;
    private final String brokers;
    private volatile boolean stopping;

    private MetricsServer(HttpServer http, String host, Worker worker, WorkerMetrics metrics, String brokers) {
        this.http = http;
        this.host = host;
        this.worker = worker;
        this.metrics = metrics;
        this.brokers = brokers;
    }

    /** If the port is taken, as by another worker of the same back end, any free one serves. */
    public static MetricsServer start(MetricsAddress address, String server, Worker worker, String brokers)
            throws IOException {
        LIMITS.forEach(System.getProperties()::putIfAbsent);
        InetSocketAddress wanted = new InetSocketAddress(address.host(), address.port());
        if (wanted.isUnresolved()) {
            throw new UnknownHostException("there is no such host");
        }
        HttpServer http = HttpServer.create();
        try {
            http.bind(wanted, 0);
        } catch (BindException taken) {
            http.bind(new InetSocketAddress(wanted.getAddress(), 0), 0);
        }
        MetricsServer started =
                new MetricsServer(http, address.host(), worker, new WorkerMetrics(server, worker), brokers);
        http.createContext("/", started::answer);
        http.setExecutor(Executors.newFixedThreadPool(THREADS));
        http.start();
        return started;
    }

    public int port() {
        return http.getAddress().getPort();
    }

    public String url() {
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port();
    }

    /** From now on the health check fails. */
    public void noteStopping() {
        stopping = true;
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String path = String.valueOf(exchange.getRequestURI().getPath());
            if (!exchange.getRequestMethod().matches("GET|HEAD")) {
                exchange.getResponseHeaders().set("Allow", "GET, HEAD");
                send(exchange, 405, TEXT, "only GET and HEAD\n");
            } else if (path.equals("/metrics")) {
                send(exchange, 200, PROMETHEUS_TEXT, metrics.scrape());
            } else if (path.equals("/health")) {
                Optional<String> trouble = trouble();
                send(
                        exchange,
                        trouble.isEmpty() ? 200 : 503,
                        TEXT,
                        trouble.map(cause -> "down: " + cause).orElse("up") + "\n");
            } else {
                send(exchange, 404, TEXT, "there are /metrics and /health\n");
            }
        }
    }

    private Optional<String> trouble() {
        if (stopping) {
            return Optional.of("it is stopping");
        }
        if (!Ports.isAnyListening(brokers)) {
            return Optional.of("Kafka cannot be reached");
        }
        if (!worker.reachesServer()) {
            return Optional.of("its server does not answer");
        }
        // The cause names logins and databases, which are not for whoever can reach this port.
        return worker.takesTasks() ? Optional.empty() : Optional.of("it takes no tasks; see pdls");
    }

    private static void send(HttpExchange exchange, int status, String type, String text) throws IOException {
        byte[] body = text.getBytes(UTF_8);
        boolean head = exchange.getRequestMethod().equals("HEAD");
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.sendResponseHeaders(status, head ? -1 : body.length);
        if (!head) {
            exchange.getResponseBody().write(body);
        }
    }
}
