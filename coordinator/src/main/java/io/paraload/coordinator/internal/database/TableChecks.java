package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Member;
import io.paraload.protocol.message.Duplicates;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Refuses a load of a user's own table that the server would refuse later, or that COPY cannot do. */
final class TableChecks {
    private TableChecks() {}

    static void checkKind(Member root) throws LoadFailure {
        if ("rpf".indexOf(root.kind()) < 0) {
            throw new LoadFailure(
                    Reason.TABLE,
                    root.label() + " is "
                            + (root.kind() == 'v' || root.kind() == 'm'
                                    ? "a view; load the table behind it"
                                    : "not a table"));
        }
        if (root.rights().restricted()) {
            throw new LoadFailure(
                    Reason.RIGHTS,
                    root.label()
                            + " has row security for this user, which COPY cannot follow; load it as its owner, or as a role with BYPASSRLS");
        }
    }

    /** Of the session's user. */
    static void checkRights(Connection session, String user, Member root, LoadRequest request, List<String> loaded)
            throws LoadFailure, SQLException {
        Member.Rights rights = root.rights();
        boolean updates = request.checks().duplicates() == Duplicates.DUPLICATES_UPDATE;
        String lacking = !rights.insertable().containsAll(loaded)
                ? "INSERT"
                : request.storing().replace() && !rights.mayClear()
                        ? "TRUNCATE or DELETE, for " + request.wording().replaceOption() + ","
                        : updates && !mayUpdateSomeColumn(session, root)
                                ? "UPDATE and SELECT, for --on-conflict update,"
                                : request.checks().verify() && !rights.mayRead() ? "SELECT, for --verify," : "";
        if (!lacking.isEmpty()) {
            throw new LoadFailure(
                    Reason.RIGHTS, user + " needs " + lacking + " on " + root.label() + "; its owner can grant that");
        }
    }

    /** The server says whether they are the right ones. */
    private static boolean mayUpdateSomeColumn(Connection session, Member root) throws SQLException {
        String query =
                "select has_any_column_privilege(id, 'UPDATE') and has_any_column_privilege(id, 'SELECT') from cast(? as oid) id";
        return Sql.query(session, query, row -> row.getBoolean(1), root.oid()).get(0);
    }

    /** Workers store with the cluster's login, so what a user of the cluster may do is that of the role of the same name. */
    static void checkRole(Connection session, String role, String server, Member root, LoadRequest request)
            throws LoadFailure, SQLException {
        List<String> needed = new ArrayList<>(List.of("INSERT"));
        if (request.storing().replace()) {
            needed.add("DELETE, TRUNCATE");
        }
        if (request.checks().duplicates() == Duplicates.DUPLICATES_UPDATE) {
            needed.addAll(List.of("UPDATE", "SELECT"));
        }
        String from = "select from pg_roles r, pg_class c where rolname = ? and c.oid = ?::oid and ";
        if (!Sql.exists(session, from + "has_schema_privilege(r.oid, relnamespace, 'USAGE')", role, root.oid())) {
            throw new LoadFailure(
                    Reason.RIGHTS,
                    "the role " + role + " on " + server + " must exist, and needs USAGE on the schema "
                            + root.schema());
        }
        for (String right : needed) {
            if (!Sql.exists(session, from + "has_table_privilege(r.oid, c.oid, ?)", role, root.oid(), right)) {
                throw new LoadFailure(
                        Reason.RIGHTS,
                        "the role " + role + " on " + server + " needs " + right.replace(", ", " or ") + " on "
                                + root.label() + "; its owner can grant that");
            }
        }
        String restricted =
                "relrowsecurity and not rolbypassrls and not rolsuper and (relforcerowsecurity or not pg_has_role(r.oid, relowner, 'USAGE'))";
        if (Sql.exists(session, from + restricted, role, root.oid())) {
            throw new LoadFailure(
                    Reason.RIGHTS,
                    root.label() + " has row security for " + role
                            + ", which a load cannot follow; load it as its owner");
        }
    }
}
