package io.paraload.protocol;

import java.lang.management.ManagementFactory;
import java.util.List;

/** Does the slowest part of Kafka's and Netty's start-up on a core that is idle while a command reads its options. */
public final class ClassPreloader {
    private static final List<String> SLOW_TO_INITIALIZE = List.of(
            "org.apache.kafka.common.protocol.ApiKeys",
            "org.apache.kafka.common.protocol.Errors",
            "org.apache.kafka.clients.producer.ProducerConfig",
            "org.apache.kafka.clients.consumer.ConsumerConfig",
            "io.paraload.protocol.stream.Frames");

    private ClassPreloader() {}

    public static void start() {
        Thread thread = new Thread(ClassPreloader::run, "class-preloader");
        thread.setDaemon(true);
        thread.start();
    }

    private static void run() {
        ManagementFactory.getPlatformMBeanServer(); // Every Kafka client registers there.
        preload(SLOW_TO_INITIALIZE);
    }

    public static void preload(List<String> names) {
        for (String name : names) {
            try {
                Class.forName(name);
            } catch (ClassNotFoundException | NoClassDefFoundError ignored) {
                // A class that a library has renamed is only loaded later, and the small download lacks some.
            }
        }
    }
}
