package io.paraload.worker.store;

import io.paraload.format.Column;
import java.util.List;

/** A task's partitions, locked in an open transaction. The columns go by PostgreSQL's names. */
record Destination(
        Session session,
        List<Partition> partitions,
        List<Column> columns,
        SpoolFiles spoolFiles,
        IndexBuilds indexBuilds,
        DeferredChecks deferred) {}
