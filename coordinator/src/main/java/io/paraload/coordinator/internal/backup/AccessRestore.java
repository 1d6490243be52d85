package io.paraload.coordinator.internal.backup;

import io.paraload.coordinator.internal.Notice;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.Users;
import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Brings back users and their permissions. A user, a table or a view that exists keeps its own. */
record AccessRestore(Dictionary dictionary, Catalog catalog, Consumer<Notice> notices) {
    void defineUsers() throws SqlError, SQLException {
        Users users = dictionary.users();
        for (Catalog.User user : catalog.users()) {
            if (users.isOurs(user.name())) {
                continue;
            }
            try {
                users.grantConnect(user.name(), user.verifier());
            } catch (SqlError taken) {
                notices.accept(Notice.warning(String.valueOf(taken.getMessage())));
                continue;
            }
            if (user.verifier().isEmpty()) {
                users.revokeConnect(user.name());
            }
            users.change(new Statement.ChangePrivilege(
                    user.isDba(), Statement.Privilege.DBA, List.of(user.name()), Map.of()));
            users.change(new Statement.ChangePrivilege(
                    user.hasSchema(), Statement.Privilege.SCHEMA, List.of(user.name()), Map.of()));
            notices.accept(Notice.remark("Defined the user " + user.name() + " again."));
        }
    }

    /** On these tables and views, which have just been defined. */
    void grant(Set<TableName> relations) throws SqlError, SQLException {
        Connection frontEnd = dictionary.connection();
        Set<String> roles = Set.copyOf(Sql.query(frontEnd, "select rolname from pg_roles", row -> row.getString(1)));
        Set<String> unknown = new TreeSet<>();
        for (Catalog.Grant grant : catalog.grants()) {
            if (!relations.contains(grant.relation())) {
                continue;
            }
            if (!grant.privilege().matches("[A-Z]+")) {
                throw new SqlError(
                        SqlError.Kind.INVALID, "the backup has an unknown permission on " + grant.relation());
            }
            if (!grant.role().isEmpty() && !roles.contains(grant.role())) {
                unknown.add(Names.toPostgres(grant.role()));
                continue;
            }
            String to = " to " + (grant.role().isEmpty() ? "public" : Sql.identifier(grant.role()));
            Sql.execute(
                    frontEnd,
                    "grant usage on schema "
                            + PostgresText.name(grant.relation().owner()) + to + "; grant " + grant.privilege() + " on "
                            + PostgresText.name(grant.relation()) + to
                            + (grant.isGrantable() ? " with grant option" : ""));
        }
        if (!unknown.isEmpty()) {
            notices.accept(Notice.warning("the permissions of " + String.join(", ", unknown)
                    + " are not restored, since there is no such user; define the users, and GRANT them again"));
        }
    }

    /** pdinit makes every RDAREA public. */
    void restrictRdareas() throws SQLException {
        for (Catalog.Area area : catalog.rdareas()) {
            if (!area.users().contains(TableName.PUBLIC)) {
                Sql.update(
                        dictionary.connection(),
                        "update _paraload.rdareas set users = ? where name = ? and users = '{PUBLIC}'",
                        area.users().toArray(String[]::new),
                        area.rdarea().name());
            }
        }
    }
}
