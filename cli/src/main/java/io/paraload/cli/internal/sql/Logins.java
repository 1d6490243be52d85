package io.paraload.cli.internal.sql;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.Names;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.ds.PGSimpleDataSource;

/**
 * Opens pdsql's sessions.
 *
 * @param backEnd the server to run on, or null for the front end
 */
public record Logins(Cluster cluster, @Nullable String backEnd, Consumer<String> warnings) {
    public Account signIn(String user, Password password) throws SQLException {
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            Account account = dictionary.users().signIn(user, password);
            Recovery.settleOrphans(dictionary).forEach(warnings);
            return account;
        }
    }

    BaseConnection connect(Account account) throws SQLException, Refusal {
        Server server = Objects.requireNonNullElse(account.login(), cluster.frontEnd());
        if (backEnd != null) {
            account.requireToActAs(Account.ADMINISTRATOR, "run SQL on a back end");
            server = cluster.backEnd(backEnd).server();
        }
        PGSimpleDataSource source = server.dataSource();
        source.setBinaryTransfer(false); // So that values are spelled by the server, not by the driver.
        Connection connection = server.connect(source);
        try {
            Sql.execute(
                    connection, "set search_path = " + Sql.identifier(Names.toPostgres(account.name())) + ", public");
            return connection.unwrap(BaseConnection.class);
        } catch (SQLException failure) {
            connection.close();
            throw failure;
        }
    }
}
