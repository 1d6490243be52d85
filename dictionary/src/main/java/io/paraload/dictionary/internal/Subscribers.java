package io.paraload.dictionary.internal;

import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/** How a partition must be emptied for its logical subscribers to end up empty too. */
public final class Subscribers {
    /** Under publish_via_partition_root, subscribers do not hear that a partition is truncated. */
    private static final String PUBLICATIONS = """
            select pubname, pubtruncate and not pubviaroot, pubdelete from pg_publication p
            where pubinsert and current_setting('wal_level') = 'logical' and exists (
                select from pg_publication_tables t where t.pubname = p.pubname and format('%I.%I', schemaname, tablename)::regclass
                    in (select ?::regclass union select relid from pg_partition_ancestors(?::regclass)))""";

    private record Publication(String name, boolean sendsTruncate, boolean sendsDelete) {}

    private Subscribers() {}

    /** If not, it takes a DELETE. The exception says that they would not hear of that either. */
    public static boolean hearOfTruncate(Connection backEnd, String relation) throws SQLException {
        List<Publication> publications = Sql.query(
                backEnd,
                PUBLICATIONS,
                row -> new Publication(row.getString(1), row.getBoolean(2), row.getBoolean(3)),
                relation,
                relation);
        boolean truncates = publications.stream().allMatch(Publication::sendsTruncate);
        for (Publication publication : publications) {
            if (!truncates && !publication.sendsDelete()) {
                throw new SQLException("the subscribers of the publication " + publication.name()
                        + " would keep the old rows; have it publish delete");
            }
        }
        return truncates;
    }
}
