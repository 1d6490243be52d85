package io.paraload.dictionary.internal.parser;

import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.ColumnType;
import io.paraload.format.TextEncoding;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A CREATE TABLE in pieces, with the clauses that have no effect here. ALTER TABLE changes a piece and parses the whole
 * again, so that one set of rules holds for both.
 */
final class TableText {
    /** Each clause is as SQL spells it, or "". */
    record Column(
            String name, ColumnType type, String storage, String defaultClause, String nullClause, String update) {

        String sql() {
            boolean defaultLeads = defaultClause.startsWith("DEFAULT");
            return SqlText.words(
                    SqlText.name(name),
                    type.toString(),
                    storage,
                    defaultLeads ? defaultClause : "",
                    nullClause,
                    defaultLeads ? "" : defaultClause,
                    update);
        }
    }

    /** A key may have no name, which is then "". */
    record Constraint(String name, String body) {
        String sql() {
            return name.isEmpty() ? body : "CONSTRAINT " + SqlText.name(name) + " " + body;
        }
    }

    final List<Column> columns = new ArrayList<>();
    final List<Constraint> constraints = new ArrayList<>();

    /** By their first words, since a later one replaces an earlier. */
    final Map<String, String> options = new LinkedHashMap<>();

    /** "", FIX or SHARE FIX. */
    final String kind;

    TableName name;
    Placement placement = new Placement.Single("");

    TableText(String kind, TableName name) {
        this.kind = kind;
        this.name = name;
    }

    String sql(TextEncoding encoding) {
        return SqlText.words("CREATE", kind, "TABLE", SqlText.name(name))
                + Stream.concat(
                                columns.stream().map(Column::sql),
                                constraints.stream().map(Constraint::sql))
                        .collect(joining(",\n  ", " (\n  ", "\n)\n"))
                + new PlacementText(placement, encoding).sql()
                + options.values().stream().map(option -> "\n" + option).collect(joining());
    }
}
