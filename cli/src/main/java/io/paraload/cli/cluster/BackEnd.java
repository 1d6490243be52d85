package io.paraload.cli.cluster;

import io.paraload.dictionary.Server;
import io.paraload.worker.WorkerSettings;

/** A back-end server, and how its workers run. */
public record BackEnd(Server server, WorkerSettings worker) {
    public String name() {
        return server.name();
    }
}
