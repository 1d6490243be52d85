package io.paraload.worker.store;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Stores rows through binary COPY, which works on any server and leaves every check to it. */
final class CopyStore implements Store {
    /** An index can be dropped and made again from its definition only if that is all there is to it. */
    private static final String REBUILDABLE_INDEXES = """
            select i.indexrelid::regclass::text, pg_get_indexdef(i.indexrelid)
            from pg_index i join pg_class c on c.oid = i.indexrelid
            where i.indrelid = ? and i.indisvalid and not (c.relispartition or i.indisclustered or i.indisreplident)
              and pg_has_role(c.relowner, 'USAGE') and has_schema_privilege(c.relnamespace, 'CREATE')
              and c.reltablespace = 0 and current_setting('default_tablespace') = ''
              and obj_description(c.oid, 'pg_class') is null
              and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'i')
              and not exists (select from pg_depend where refclassid = 'pg_class'::regclass and refobjid = c.oid)
            order by i.indexrelid""";

    private record Index(String name, String definition) {}

    private final Session session;
    private final IndexBuilds indexBuilds;
    private final CopyStreams streams;
    private final List<Index> dropped = new ArrayList<>();

    /** In partitions just truncated, rows are frozen as they go in and indexes are built after them. */
    CopyStore(Destination destination, boolean truncated) throws SQLException {
        this.session = destination.session();
        this.indexBuilds = destination.indexBuilds();
        this.streams = new CopyStreams(destination, truncated, true);
        for (Partition partition : destination.partitions()) {
            if (truncated && partition.hasIndexes()) {
                dropped.addAll(session.list(
                        REBUILDABLE_INDEXES, row -> new Index(row.getString(1), row.getString(2)), partition.oid()));
            }
        }
        for (Index index : dropped) {
            session.run("drop index " + index.name());
        }
    }

    @Override
    public boolean add(int partitionIndex, Row row) throws SQLException, IOException {
        return streams.add(partitionIndex, row);
    }

    @Override
    public long[] finish(long rowCount) throws SQLException, IOException {
        long[] counts = streams.finish();
        for (Index index : dropped) {
            indexBuilds.run(session, index.definition(), rowCount);
        }
        return counts;
    }

    @Override
    public void close() throws IOException {
        streams.close();
    }
}
