package io.paraload.cli.internal;

import io.paraload.cli.Refusal;

/** Which of the two downloads this is. The small one lacks the libraries that talk to a cluster. */
public final class Download {
    private Download() {}

    public static boolean isFull() {
        return Download.class.getResource("/org/apache/kafka/clients/producer/Producer.class") != null;
    }

    public static void requireFull() throws Refusal {
        if (!isFull()) {
            throw new Refusal(
                    "this is the small download, which loads only with --db; for a cluster, get the full one, paraload-"
                            + Download.class.getPackage().getImplementationVersion() + ".tar.gz");
        }
    }
}
