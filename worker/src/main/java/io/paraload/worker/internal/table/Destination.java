package io.paraload.worker.internal.table;

import io.paraload.format.Column;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.store.SpoolFiles;
import java.util.List;

/** A task's partitions, locked in an open transaction. The columns go by PostgreSQL's names. */
public record Destination(
        Session session,
        List<TargetRelation> partitions,
        List<Column> columns,
        SpoolFiles spoolFiles,
        IndexBuildLimiter indexBuilds,
        DeferredChecks deferred) {}
