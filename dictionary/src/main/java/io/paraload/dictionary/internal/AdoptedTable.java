package io.paraload.dictionary.internal;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;

/**
 * A table that the cluster may load, though pddef did not make it. It is known by its name, as PostgreSQL spells that.
 *
 * @param server the front end or a back end
 */
public record AdoptedTable(int id, String server, String schema, String name) {
    /** For SQL. */
    public String quoted() {
        return Sql.identifier(schema) + "." + Sql.identifier(name);
    }

    /** As a command takes it. */
    public String label() {
        return label(schema) + "." + label(name);
    }

    private static String label(String part) {
        return part.matches("[^A-Z.\"\\s]+") ? part : Sql.identifier(part);
    }

    /** In the records of its loads. */
    public TableName recordedName() {
        return new TableName(Names.toPostgres(schema), Names.toPostgres(name));
    }
}
