package io.paraload.dictionary.catalog;

import io.paraload.dictionary.Sql;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column of a user's own table.
 *
 * @param typeName as the server prints it
 * @param type that of a domain's base; null if only the server can read its values
 * @param defaultText what a row without the column gets, or ""
 * @param sequence quoted for SQL, if the default draws on one; else ""
 * @param baseTypeName that of a domain's base, and else its own
 */
public record CatalogColumn(
        String name,
        String typeName,
        @Nullable ColumnType type,
        boolean notNull,
        boolean generated,
        String defaultText,
        String sequence,
        @Internal String baseTypeName) {
    private static final int HEADER_BYTES = 4;
    private static final int FULL_FRACTION = 6;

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
                    '') as sequence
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
        this(name, typeName, type, notNull, generated, defaultText, sequence, typeName);
    }

    static List<CatalogColumn> readAll(Connection connection, long table) throws SQLException {
        return Sql.query(
                connection,
                READ,
                row -> new CatalogColumn(
                        row.getString("attname"),
                        row.getString("type_name"),
                        typeOf(row.getString("base"), row.getInt("modifier")),
                        row.getBoolean("attnotnull"),
                        row.getBoolean("generated"),
                        row.getString("default_text"),
                        row.getString("sequence"),
                        row.getString("base_name")),
                table,
                table);
    }

    private static @Nullable ColumnType typeOf(String base, int modifier) {
        int size = modifier - HEADER_BYTES;
        int fraction = modifier < 0 ? FULL_FRACTION : modifier;
        return switch (base) {
            case "int2" -> ColumnType.of(TypeKind.SMALLINT);
            case "int4" -> ColumnType.of(TypeKind.INTEGER);
            case "int8" -> ColumnType.of(TypeKind.BIGINT);
            case "float4" -> ColumnType.of(TypeKind.SMALLFLT);
            case "float8" -> ColumnType.of(TypeKind.FLOAT);
            case "bool" -> ColumnType.of(TypeKind.BOOLEAN);
            case "uuid" -> ColumnType.of(TypeKind.UUID);
            case "bytea" -> ColumnType.of(TypeKind.BLOB);
            case "text" -> ColumnType.of(TypeKind.TEXT);
            case "date" -> ColumnType.of(TypeKind.DATE);
            case "time" -> new ColumnType(TypeKind.TIME, 0, fraction);
            case "timestamp" -> new ColumnType(TypeKind.TIMESTAMP, 0, fraction);
            case "timestamptz" -> new ColumnType(TypeKind.TIMESTAMPTZ, 0, fraction);
            case "varchar" -> modifier < 0 ? ColumnType.of(TypeKind.TEXT) : new ColumnType(TypeKind.VARCHAR, size, 0);
            case "bpchar" -> modifier < 0 ? null : new ColumnType(TypeKind.CHAR, size, 0);
            case "numeric" -> {
                int digits = size >>> Short.SIZE;
                int scale = size & 0xFFFF; // One below zero shows as larger than any precision.
                yield modifier < 0
                        ? ColumnType.of(TypeKind.DECIMAL)
                        : scale > digits ? null : new ColumnType(TypeKind.DECIMAL, digits, scale);
            }
            default -> null;
        };
    }

    /** Whether its values are those of its sequence, and not computed from them. */
    public boolean isSerial() {
        return !sequence.isEmpty()
                && defaultText.matches("identity|nextval\\('(?:[^']|'')*'::regclass\\)")
                && type != null
                && type.kind().isSpelledAsNumber();
    }
}
