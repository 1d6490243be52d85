package io.paraload.dictionary.catalog;

import io.paraload.dictionary.Sql;
import io.paraload.format.ColumnType;
import io.paraload.format.internal.Internal;
import io.paraload.format.internal.pgtext.PgType;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A column of a user's own table.
 *
 * @param typeName as the server prints it
 * @param type that of a domain's base; null if only the server can read its values
 * @param defaultText what a row without the column gets, or ""
 * @param sequence quoted for SQL, if the default draws on one; else ""
 * @param baseTypeName that of a domain's base, and else its own
 * @param comment or ""
 */
public record CatalogColumn(
        String name,
        String typeName,
        @Nullable ColumnType type,
        boolean notNull,
        boolean generated,
        String defaultText,
        String sequence,
        @Internal String baseTypeName,
        @Internal String comment) {

    private static final String READ = """
            with recursive bases (number, type, modifier, domain_default) as (
                select attnum, atttypid, atttypmod, null::text collate "C" from pg_attribute where attrelid = ? and attnum > 0 and not attisdropped
                union all
                select number, typbasetype, typtypmod, coalesce(domain_default, typdefault)
                from bases join pg_type t on t.oid = type and typtype = 'd')
            select attname, format_type(atttypid, atttypmod) as type_name, modifier, attnotnull, attgenerated <> '' as generated,
                case when typnamespace = 'pg_catalog'::regnamespace then typname else '' end as base, format_type(type, null) as base_name,
                case when attidentity <> '' then 'identity' else coalesce(pg_get_expr(adbin, adrelid), domain_default, '') end as default_text,
                coalesce(
                    case when attidentity <> '' then (
                        select min(objid::regclass::text) from pg_attribute above join pg_depend on refobjid = above.attrelid and refobjsubid = above.attnum
                        where above.attrelid = coalesce(pg_partition_root(a.attrelid), a.attrelid) and above.attname = a.attname
                          and classid = 'pg_class'::regclass and refclassid = 'pg_class'::regclass and deptype = 'i') end,
                    (select min(refobjid::regclass::text) from pg_depend join pg_sequence on seqrelid = refobjid
                     where classid = 'pg_attrdef'::regclass and objid = d.oid and refclassid = 'pg_class'::regclass),
                    '') as sequence,
                   coalesce(col_description(attrelid, attnum), '') as comment
            from bases
                join pg_type t on t.oid = type and typtype <> 'd'
                join pg_attribute a on attrelid = ? and attnum = number
                left join pg_attrdef d on adrelid = attrelid and adnum = attnum
            order by attnum""";

    @Internal
    public CatalogColumn {}

    public CatalogColumn(
            String name,
            String typeName,
            @Nullable ColumnType type,
            boolean notNull,
            boolean generated,
            String defaultText,
            String sequence) {
        this(name, typeName, type, notNull, generated, defaultText, sequence, typeName, "");
    }

    static List<CatalogColumn> readAll(Connection connection, long table) throws SQLException {
        List<CatalogColumn> columns = Sql.query(
                connection,
                READ,
                row -> new CatalogColumn(
                        row.getString("attname"),
                        row.getString("type_name"),
                        PgType.plainType(row.getString("base"), row.getInt("modifier")),
                        row.getBoolean("attnotnull"),
                        row.getBoolean("generated"),
                        row.getString("default_text"),
                        row.getString("sequence"),
                        row.getString("base_name"),
                        row.getString("comment")),
                table,
                table);
        if (columns.stream().allMatch(column -> column.type != null)) {
            return columns;
        }
        Map<String, PgType> types = readTypes(connection, table);
        return columns.stream()
                .map(column -> column.with(types.get(column.name)))
                .toList();
    }

    private static Map<String, PgType> readTypes(Connection connection, long table) throws SQLException {
        return Sql.query(
                        connection,
                        PgType.OF_COLUMNS,
                        row -> Map.entry(
                                row.getString(1),
                                new PgType(
                                        row.getString(2),
                                        row.getInt(3),
                                        row.getBoolean(4),
                                        row.getInt(5),
                                        row.getString(6),
                                        List.of((String[]) row.getArray(7).getArray()))),
                        table)
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private CatalogColumn with(@Nullable PgType described) {
        return type != null || described == null
                ? this
                : new CatalogColumn(
                        name,
                        typeName,
                        described.columnType(),
                        notNull,
                        generated,
                        defaultText,
                        sequence,
                        baseTypeName,
                        comment);
    }

    /** Whether its values are those of its sequence, and not computed from them. */
    public boolean isSerial() {
        return !sequence.isEmpty()
                && defaultText.matches("identity|nextval\\('(?:[^']|'')*'::regclass\\)")
                && type != null
                && type.kind().isSpelledAsNumber();
    }
}
