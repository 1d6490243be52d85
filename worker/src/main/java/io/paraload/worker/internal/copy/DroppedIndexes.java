package io.paraload.worker.internal.copy;

import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.IndexBuildLimiter;
import io.paraload.worker.internal.table.TargetRelation;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The indexes of truncated partitions that are dropped for the load, since building one is quicker than filling it. */
final class DroppedIndexes {
    /** From version 17 an index is built under another search path than rows are stored, which a function may need. */
    private static final String CANDIDATES = """
            select i.indexrelid::regclass::text, pg_get_indexdef(i.indexrelid)
            from pg_index i join pg_class c on c.oid = i.indexrelid
            where i.indrelid = ? and i.indisvalid and not c.relispartition
              and pg_has_role(c.relowner, 'USAGE') and has_schema_privilege(c.relnamespace, 'CREATE')
              and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'i')
              and not exists (select from pg_depend where refclassid = 'pg_class'::regclass and refobjid = c.oid)
              and not exists (select from pg_depend join pg_proc p on p.oid = refobjid join pg_language l on l.oid = prolang
                              where classid = 'pg_class'::regclass and objid = c.oid and refclassid = 'pg_proc'::regclass
                                and lanname not in ('c', 'internal'))
            order by i.indexrelid""";

    /** All that the catalog has on an index, but for its identity, its file and its size. */
    private static final String PROPERTIES = """
            select concat(
                to_jsonb(c) - '{oid,relfilenode,relpages,reltuples,relallvisible,relallfrozen}'::text[],
                to_jsonb(i) - '{indexrelid,indexprs,indpred,indcheckxmin}'::text[], pg_get_indexdef(c.oid),
                array(select to_jsonb(a) - 'attrelid' from pg_attribute a where attrelid = c.oid order by attnum),
                array(select (refclassid, refobjid, refobjsubid, deptype)::text from pg_depend
                      where classid = 'pg_class'::regclass and objid = c.oid order by 1),
                array(select description from pg_description where classoid = 'pg_class'::regclass and objoid = c.oid),
                array(select label from pg_seclabel where classoid = 'pg_class'::regclass and objoid = c.oid))
            from pg_class c join pg_index i on indexrelid = c.oid where c.oid = ?::regclass""";

    private record Index(String name, String definition) {}

    private final Session session;
    private final IndexBuildLimiter builds;
    private final List<Index> dropped = new ArrayList<>();

    DroppedIndexes(Session session, IndexBuildLimiter builds) {
        this.session = session;
        this.builds = builds;
    }

    void drop(TargetRelation partition) throws SQLException, IOException {
        Session.Reader<Index> reader = row -> new Index(row.getString(1), row.getString(2));
        for (Index index : session.list(CANDIDATES, reader, partition.oid())) {
            if (comesBackTheSame(index)) {
                session.run("drop index " + index.name());
                dropped.add(index);
            }
        }
    }

    /** Its definition may not be all there is to it. The table is empty, so trying costs little. */
    private boolean comesBackTheSame(Index index) throws SQLException, IOException {
        List<String> before = properties(index);
        List<String> after = new ArrayList<>();
        session.attempt(
                () -> {
                    session.run("drop index " + index.name() + "; " + index.definition());
                    after.addAll(properties(index));
                },
                false);
        return before.equals(after);
    }

    private List<String> properties(Index index) throws SQLException {
        return session.list(PROPERTIES, row -> row.getString(1), index.name());
    }

    void build(long rowCount) throws SQLException {
        for (Index index : dropped) {
            builds.run(session, index.definition(), rowCount);
        }
    }
}
