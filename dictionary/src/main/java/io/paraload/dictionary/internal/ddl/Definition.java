package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** What one definition, of one or several statements, works with. */
public record Definition(Dictionary dictionary, Account account, ClusterTransaction transaction, List<String> notes) {
    Connection frontEnd() {
        return dictionary.connection();
    }

    /** Keeps loads and other definitions off a table that the user may change. */
    public StoredTable own(TableName name) throws SQLException, SqlError {
        account.requireToActAs(name.owner(), "change " + name);
        return lock(name);
    }

    StoredTable lock(TableName name) throws SQLException, SqlError {
        if (!dictionary.locks().tryOwnTable(name)) {
            throw new SqlError(
                    Kind.LOCKED,
                    "the table " + name + " is in use by a load or a definition; try again when that has ended");
        }
        return find(name);
    }

    StoredTable find(TableName name) throws SQLException, SqlError {
        Optional<StoredTable> table = dictionary.findTable(name);
        if (table.isEmpty()) {
            throw new SqlError(Kind.NOT_FOUND, "there is no table " + name + dictionary.suggestionFor(name));
        }
        return table.get();
    }

    /** To be asked before the table is changed, since our own locks would shut the reader out. */
    boolean hasRows(TableName name) throws SQLException {
        return Sql.exists(dictionary.reader(), "select from " + PostgresText.name(name) + " limit 1");
    }

    /** Tables and views share their names. */
    void requireUnused(TableName name) throws SQLException, SqlError {
        boolean table = dictionary.findTable(name).isPresent();
        if (table || Views.find(frontEnd(), name).isPresent()) {
            throw new SqlError(
                    Kind.ALREADY_DEFINED, "the " + (table ? "table " : "view ") + name + " is already defined");
        }
    }

    /** For a table that is about to change on its back ends. Its RDAREAs stay as they are until the commit. */
    PostgresDdl ddl(StoredTable table) throws SQLException, SqlError {
        Optional<String> obstacle =
                dictionary.rdareaStates().obstacle(table.definition().rdareas(), true);
        if (obstacle.isPresent()) {
            throw new SqlError(Kind.LOCKED, obstacle.get());
        }
        return new PostgresDdl(table, dictionary.rdareas());
    }
}
