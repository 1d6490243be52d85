package io.paraload.dictionary.sql;

import io.paraload.dictionary.Password;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

public sealed interface Statement {
    record CreateSchema(String owner) implements Statement {}

    record CreateTable(
            TableDefinition table,
            @Nullable IndexKey primaryKey,
            List<String> warnings,
            @Nullable IndexKey clusterKey) implements Statement {
        public CreateTable(TableDefinition table, @Nullable IndexKey primaryKey, List<String> warnings) {
            this(table, primaryKey, warnings, null);
        }
    }

    record CreateSequence(
            TableName name, boolean isPublic, long start, long increment, long min, long max, boolean cycles)
            implements Statement {}

    record DropSequence(TableName name) implements Statement {}

    record DropTable(TableName table) implements Statement {}

    record CreateIndex(TableName index, TableName table, KeyResolver key) implements Statement {}

    record DropIndex(TableName index) implements Statement {}

    record GrantConnect(Map<String, Password> logins) implements Statement {}

    record RevokeConnect(List<String> users) implements Statement {}

    record ChangeRights(boolean granted, List<String> rights, TableName table, List<String> users)
            implements Statement {}

    /** An index names its columns before its table has been looked up. */
    interface KeyResolver {
        IndexKey on(TableDefinition table) throws SqlError;
    }
}
