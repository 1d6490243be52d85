package io.paraload.dictionary;

import static io.paraload.dictionary.Sql.identifier;

import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.internal.Internal;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import org.postgresql.util.PasswordUtil;

/**
 * Users are roles on the front end, and their rights are PostgreSQL's grants on a table there. So the server checks the
 * password, and SQL clients get the same rights as loads. Nobody is checked until the first user is defined.
 */
public final class Users {
    private static final int SCRAM_ITERATIONS = 4096;
    private static final int SALT_BYTES = 16;

    private final Connection connection;
    private final Server frontEnd;

    Users(Connection connection, Server frontEnd) {
        this.connection = connection;
        this.frontEnd = frontEnd;
    }

    public boolean areChecked() throws SQLException {
        return Sql.exists(connection, "select from _paraload.users limit 1");
    }

    /** The password is as it was typed, with or without double quotes. */
    public Account signIn(String name, Password password) throws SQLException {
        if (isAdministrator(name) || !areChecked()) {
            return new Account(name, null);
        }
        // HiRDB folds a bare password like a name. A role that was made in PostgreSQL's SQL has it as typed.
        for (String spelling : new LinkedHashSet<>(List.of(Names.fold(password.text()), password.text()))) {
            Server login = frontEnd.as(Names.toPostgres(name), spelling);
            try {
                if (!spelling.isEmpty()) {
                    login.connect().close();
                    return new Account(name, has(name, "is_dba") ? null : login);
                }
            } catch (SQLException failure) {
                if (!String.valueOf(failure.getSQLState()).startsWith("28")) {
                    throw failure;
                }
            }
        }
        throw new AccessDenied(frontEnd.name() + " does not let " + name
                + " in with that password; set PDUSER=user/password to a user that GRANT CONNECT defined");
    }

    private boolean isAdministrator(String name) {
        return name.equals(Account.ADMINISTRATOR) || Names.toPostgres(name).equals(frontEnd.user());
    }

    @Internal
    public void requireSchemaPrivilege(Account account) throws SQLException {
        if (account.login() != null && !has(account.name(), "has_schema") && isOurs(account.name())) {
            throw new AccessDenied(account.name() + " may not have a schema; the administrator can run GRANT SCHEMA TO "
                    + account.name());
        }
    }

    private boolean has(String name, String column) throws SQLException {
        return Sql.exists(connection, "select from _paraload.users where name = ? and " + column, name);
    }

    @Internal
    public void change(Statement.ChangePrivilege change) throws SQLException, SqlError {
        String column =
                switch (change.privilege()) {
                    case DBA -> "is_dba";
                    case SCHEMA -> "has_schema";
                };
        for (String name : change.users()) {
            if (Sql.update(
                            connection,
                            "update _paraload.users set " + column + " = ? where name = ?",
                            change.granted(),
                            name)
                    == 0) {
                throw new SqlError(
                        SqlError.Kind.NOT_FOUND, "there is no user " + name + "; define one with GRANT CONNECT");
            }
        }
    }

    /** Looks at the table itself: its partitions know nothing of its grants, and workers store as its owner. */
    public void requireToLoad(Account account, TableName table, boolean replace) throws SQLException {
        require(account, table, replace ? List.of("INSERT", "DELETE") : List.of("INSERT"));
    }

    public void require(Account account, TableName table, List<String> rights) throws SQLException {
        if (account.mayActAs(table.owner())) {
            return;
        }
        for (String right : rights) {
            String role = Names.toPostgres(account.name());
            if (!Sql.exists(
                    connection,
                    "select where has_table_privilege(?::name, ?, ?)",
                    role,
                    PostgresText.name(table),
                    right)) {
                throw new AccessDenied(account.name() + " lacks permission to " + right + " on " + table
                        + (right.equals("DELETE") ? ", which replacing or removing rows needs" : "")
                        + "; its owner can run GRANT " + right
                        + " ON " + table + " TO " + account.name() + " in pddef");
            }
        }
    }

    /** Makes the user, or gives a new password to one that we made. */
    @Internal
    public void grantConnect(String name, Password password) throws SQLException, SqlError {
        byte[] salt = new byte[SALT_BYTES];
        new SecureRandom().nextBytes(salt);
        grantConnect(name, PasswordUtil.encodeScramSha256(password.text().toCharArray(), SCRAM_ITERATIONS, salt));
    }

    /** With a password as the server keeps it. */
    @Internal
    public void grantConnect(String name, String verifier) throws SQLException, SqlError {
        String role = Names.toPostgres(name);
        boolean exists = Sql.exists(connection, "select from pg_roles where rolname = ?", role);
        if (isAdministrator(name) || (exists && !isOurs(name))) {
            throw new SqlError(
                    SqlError.Kind.ALREADY_DEFINED, name + " is a login that pddef did not make, and will not change");
        }
        Installer.keepStatementsOutOfTheLog(connection);
        Sql.execute(
                connection,
                (exists ? "alter" : "create") + " role " + identifier(role) + " login password "
                        + Sql.literal(verifier));
        Sql.update(connection, "insert into _paraload.users values (?) on conflict do nothing", name);
        if (Sql.exists(connection, "select from _paraload.schemas where name = ?", name)) {
            grantOwnRights(name, "all tables in schema " + identifier(role));
        }
    }

    /** The role stays, with its rights, so that a later GRANT CONNECT brings the user back as before. */
    @Internal
    public void revokeConnect(String name) throws SQLException, SqlError {
        if (!isOurs(name)) {
            throw new SqlError(SqlError.Kind.NOT_FOUND, "GRANT CONNECT has made no user " + name);
        }
        Sql.execute(connection, "alter role " + identifier(Names.toPostgres(name)) + " nologin password null");
    }

    /** In PostgreSQL the cluster's login owns every table, so an owner's own rights are grants too. */
    @Internal
    public void grantToOwner(TableName table) throws SQLException {
        if (isOurs(table.owner())) {
            grantOwnRights(table.owner(), PostgresText.name(table));
        }
    }

    @Internal
    public void grantOwnRights(String owner, String tables) throws SQLException {
        String name = PostgresText.name(owner);
        Sql.execute(
                connection,
                "grant usage on schema " + name + " to " + name + "; grant select, insert, update, delete on " + tables
                        + " to " + name);
    }

    @Internal
    public void change(Statement.ChangeRights change) throws SQLException, SqlError {
        for (String user : change.users()) {
            String role = Names.toPostgres(user);
            if (!user.equals("PUBLIC") && !Sql.exists(connection, "select from pg_roles where rolname = ?", role)) {
                throw new SqlError(
                        SqlError.Kind.NOT_FOUND, "there is no user " + user + "; define one with GRANT CONNECT");
            }
            String rights = String.join(", ", change.rights()) + " on " + PostgresText.name(change.table());
            String schema = identifier(Names.toPostgres(change.table().owner()));
            Sql.execute(
                    connection,
                    change.granted()
                            ? "grant usage on schema " + schema + " to " + identifier(role) + "; grant " + rights
                                    + " to " + identifier(role)
                            : "revoke " + rights + " from " + identifier(role));
        }
    }

    @Internal
    public boolean isOurs(String name) throws SQLException {
        return Sql.exists(connection, "select from _paraload.users where name = ?", name);
    }
}
