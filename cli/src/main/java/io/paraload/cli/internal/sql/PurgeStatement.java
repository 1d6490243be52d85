package io.paraload.cli.internal.sql;

import io.paraload.dictionary.table.TableName;

/** {@code PURGE TABLE [owner.]table [WITH ROLLBACK | NO WAIT]}, whose names are always HiRDB's. */
record PurgeStatement(TableName table, boolean waits) {
    static PurgeStatement parse(SqlStatement statement, String user) throws StatementFailure {
        int name = statement.lengthAt(3, ".") > 0 ? 4 : 2;
        int option = statement.lengthAt(name + 1, "WITH ROLLBACK", "NO WAIT", "NOWAIT");
        if (statement.lengthAt(1, "TABLE") == 0
                || !statement.at(2).isName()
                || !statement.at(name).isName()
                || name + 1 + option != statement.tokens().size()) {
            throw new StatementFailure(0, "expected PURGE TABLE [OWNER.]TABLE [WITH ROLLBACK | NO WAIT], and then ';'");
        }
        return new PurgeStatement(
                new TableName(
                        name == 2 ? user : statement.at(2).name(),
                        statement.at(name).name()),
                option == 0);
    }
}
