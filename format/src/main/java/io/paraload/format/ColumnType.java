package io.paraload.format;

import io.paraload.format.internal.Internal;
import io.paraload.format.internal.pgtext.PgType;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A column's type.
 *
 * @param length the bytes of a string (characters, if national) or the digits of a decimal; else, or without a limit, 0
 * @param scale the fraction digits of a decimal, time or timestamp; else 0
 * @param maxElements of a repetition column, whose elements the rest describes; else 0
 * @param pgType a type of PostgreSQL's that no kind stands for. Its kind is then TEXT, which is how a file holds it
 * @param utf16 whether the length counts bytes of UTF-16, and not of the cluster's encoding
 */
public record ColumnType(
        TypeKind kind,
        int length,
        int scale,
        int maxElements,
        @Internal @Nullable PgType pgType,
        @Internal boolean utf16) {
    @Internal
    public ColumnType {}

    @Internal
    public ColumnType(TypeKind kind, int length, int scale, int maxElements, @Nullable PgType pgType) {
        this(kind, length, scale, maxElements, pgType, false);
    }

    public ColumnType(TypeKind kind, int length, int scale, int maxElements) {
        this(kind, length, scale, maxElements, null);
    }

    public ColumnType(TypeKind kind, int length, int scale) {
        this(kind, length, scale, 0);
    }

    public boolean isArray() {
        return maxElements > 0;
    }

    public ColumnType element() {
        return new ColumnType(kind, length, scale, 0, pgType, utf16);
    }

    @Internal
    public ColumnType withUtf16(boolean counted) {
        return new ColumnType(kind, length, scale, maxElements, pgType, counted);
    }

    /** Whether only the server can build its values as they lie in a page. */
    public boolean needsServer() {
        return isArray() || kind == TypeKind.XML || (pgType != null && pgType.needsServer());
    }

    public static ColumnType of(TypeKind kind) {
        return new ColumnType(kind, 0, 0);
    }

    /** The PostgreSQL type that stores this one, spelled as {@code format_type} prints it. */
    public String postgresType() {
        if (pgType != null) {
            return pgType.toString();
        }
        if (isArray()) {
            return element().postgresType() + "[]";
        }
        return switch (kind) {
            case SMALLINT -> "smallint";
            case INTEGER -> "integer";
            case BIGINT -> "bigint";
            case DECIMAL -> length == 0 ? "numeric" : "numeric(" + length + "," + scale + ")";
            case SMALLFLT -> "real";
            case FLOAT -> "double precision";
            case CHAR, MCHAR, NCHAR -> "character(" + length + ")";
            case VARCHAR, MVARCHAR, NVARCHAR -> "character varying(" + length + ")";
            case TEXT -> "text";
            case DATE -> "date";
            case TIME -> "time(" + scale + ") without time zone";
            case TIMESTAMP -> "timestamp(" + scale + ") without time zone";
            case TIMESTAMPTZ -> "timestamp(" + scale + ") with time zone";
            case INTERVAL_YEAR_TO_DAY, INTERVAL_HOUR_TO_SECOND -> "interval";
            case BINARY, BLOB -> "bytea";
            case BOOLEAN -> "boolean";
            case UUID -> "uuid";
            case XML -> "xml";
        };
    }

    /** The type as definition SQL spells it, without its character set. */
    @Override
    public String toString() {
        if (pgType != null) {
            return pgType.toString();
        }
        if (isArray()) {
            return element() + " ARRAY[" + maxElements + "]";
        }
        return switch (kind) {
            case DECIMAL -> "DECIMAL(" + length + "," + scale + ")";
            case TIMESTAMP, TIMESTAMPTZ -> kind + "(" + scale + ")";
            default -> length > 0 ? kind + "(" + length + ")" : kind.name().replace('_', ' ');
        };
    }
}
