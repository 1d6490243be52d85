package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Account;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.Users;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;

/** GRANT and REVOKE. */
public record Grants(Definition definition) {
    public void run(Statement statement) throws SQLException, SqlError {
        Account account = definition.account();
        Users users = definition.dictionary().users();
        if (statement instanceof Statement.GrantConnect grant) {
            connect(grant.logins());
        } else if (statement instanceof Statement.RevokeConnect revoke) {
            account.requireToActAs(Account.ADMINISTRATOR, "remove a user");
            for (String name : revoke.users()) {
                users.revokeConnect(name);
            }
        } else if (statement instanceof Statement.ChangePrivilege change) {
            account.requireToActAs(Account.ADMINISTRATOR, "change who has " + change.privilege());
            connect(change.logins());
            users.change(change);
        } else if (statement instanceof Statement.ChangeRdareaUse change) {
            account.requireToActAs(Account.ADMINISTRATOR, "change who uses an RDAREA");
            definition.dictionary().rdareaStates().change(change);
        } else {
            changeRights((Statement.ChangeRights) statement);
        }
    }

    private void connect(Map<String, Password> logins) throws SQLException, SqlError {
        for (Map.Entry<String, Password> login : logins.entrySet()) {
            definition.account().requireToActAs(login.getKey(), "set the password of " + login.getKey());
            definition.dictionary().users().grantConnect(login.getKey(), login.getValue());
        }
    }

    private void changeRights(Statement.ChangeRights change) throws SQLException, SqlError {
        TableName name = change.table();
        Optional<Views.View> view = Views.find(definition.frontEnd(), name);
        definition
                .account()
                .requireToActAs(view.map(Views.View::keeper).orElse(name.owner()), "change the permissions on " + name);
        if (view.isEmpty()) {
            definition.find(name);
        }
        if (view.isPresent() && !view.get().isQueryable()) {
            definition.notes().add("the view " + name + " is only stored, so permissions on it have no effect");
        } else {
            definition.dictionary().users().change(change);
        }
    }
}
