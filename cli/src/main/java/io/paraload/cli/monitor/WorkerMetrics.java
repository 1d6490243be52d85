package io.paraload.cli.monitor;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.paraload.worker.Worker;
import io.paraload.worker.WorkerCounters;
import io.paraload.worker.store.Activity;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** A worker's counters in Prometheus's format. They are read only when someone asks, and name no table and no user. */
final class WorkerMetrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final WorkerCounters counters;

    WorkerMetrics(String server, Worker worker) {
        this.counters = worker.counters();
        registry.config().commonTags("server", server);
        count("rows", "Rows received, whether or not they were stored", WorkerCounters::rows);
        count("received.bytes", "Those rows' bytes, with their framing", WorkerCounters::bytes);
        count("rejects", "Rows that the worker or its server rejected", WorkerCounters::rejects);
        for (WorkerCounters.Ending ending : WorkerCounters.Ending.values()) {
            count("tasks", "Tasks that have ended", all -> all.tasks(ending), "outcome", label(ending));
        }
        for (Activity activity : Activity.values()) {
            count(
                    "task.seconds",
                    "The time of all tasks",
                    all -> all.nanos(activity) / 1e9,
                    "activity",
                    label(activity));
        }
        Gauge.builder("paraload.worker.open.tasks", worker::taskCount)
                .description("Tasks that wait, store, or await their decision")
                .register(registry);
        new JvmMemoryMetrics().bindTo(registry);
        new ProcessorMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
    }

    private void count(String name, String description, ToDoubleFunction<WorkerCounters> value, String... tags) {
        FunctionCounter.builder("paraload.worker." + name, counters, value)
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private static String label(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    String scrape() {
        return registry.scrape();
    }
}
