package io.paraload.coordinator.internal.parquet;

import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/**
 * How the values of a leaf are stored, and what they mean.
 *
 * @param fixedBytes the length of each, where {@code stored} is an array of bytes that has one
 * @param scale the digits after the point: of a decimal, or of a time in seconds
 * @param isInUtc of a time or a timestamp
 * @param sql the PostgreSQL type that holds them, or "" if all are null
 * @param obstacle why they cannot be read, as it follows the column's name; or ""
 */
record LeafType(
        Type stored,
        int fixedBytes,
        LeafType.Meaning meaning,
        int scale,
        boolean isInUtc,
        String sql,
        String obstacle) {
    static final int MILLIS = 3;
    static final int MICROS = 6;
    static final int NANOS = 9;

    /** PostgreSQL's. */
    private static final int MAX_PRECISION = 1000;

    private static final int INT96_BYTES = 12;
    private static final int INTERVAL_BYTES = 12;
    private static final int UUID_BYTES = 16;

    enum Meaning {
        BOOLEAN,
        INTEGER,
        UNSIGNED,
        DECIMAL,
        FLOAT16,
        FLOAT32,
        FLOAT64,
        DATE,
        TIME,
        TIMESTAMP,
        INT96,
        INTERVAL,
        DURATION,
        TEXT,
        JSON,
        UUID,
        BYTES
    }

    /** An annotation that is unknown, or that does not go with the stored type, is ignored, as the format asks. */
    static LeafType of(SchemaElement element, String obstacle) {
        Type stored = element.getType();
        int fixedBytes = stored == Type.INT96 ? INT96_BYTES : element.getType_length();
        LeafType plain = new LeafType(stored, fixedBytes, Meaning.BYTES, 0, false, "bytea", obstacle).unannotated();
        LeafType annotated = element.isSetLogicalType() ? plain.with(element.getLogicalType()) : null;
        if (annotated == null && element.isSetConverted_type()) {
            annotated = plain.with(element.getConverted_type(), element);
        }
        return annotated != null ? annotated : plain;
    }

    boolean isNumber() {
        return stored != Type.BYTE_ARRAY && stored != Type.FIXED_LEN_BYTE_ARRAY && stored != Type.INT96;
    }

    /** For a count of seconds that has that many digits after the point. */
    LeafType asDuration(int digits) {
        return stored == Type.INT64 && meaning == Meaning.INTEGER
                ? new LeafType(stored, fixedBytes, Meaning.DURATION, digits, false, "interval", obstacle)
                : this;
    }

    boolean hasNanoseconds() {
        return scale == NANOS && meaning != Meaning.DECIMAL;
    }

    private LeafType unannotated() {
        return switch (stored) {
            case BOOLEAN -> as(Meaning.BOOLEAN, "boolean");
            case INT32 -> as(Meaning.INTEGER, "integer");
            case INT64 -> as(Meaning.INTEGER, "bigint");
            case FLOAT -> as(Meaning.FLOAT32, "real");
            case DOUBLE -> as(Meaning.FLOAT64, "double precision");
            // Spark writes it in UTC, and Impala in local time. A timestamp shows the same digits for both.
            case INT96 -> timed(Meaning.INT96, NANOS, true, "timestamp");
            case BYTE_ARRAY -> this;
            case FIXED_LEN_BYTE_ARRAY -> fixedBytes > 0 ? this : refused("has values of no length");
        };
    }

    private @Nullable LeafType with(LogicalType logical) {
        LogicalType._Fields kind = logical.getSetField();
        if (kind == null) {
            return null;
        }
        return switch (kind) {
            case STRING, ENUM -> ofString(Meaning.TEXT, "text");
            case JSON -> ofString(Meaning.JSON, "jsonb");
            case UUID -> ofFixed(UUID_BYTES, Meaning.UUID, "uuid");
            case FLOAT16 -> ofFixed(Short.BYTES, Meaning.FLOAT16, "real");
            case DATE -> stored == Type.INT32 ? as(Meaning.DATE, "date") : null;
            case UNKNOWN -> as(meaning, "");
            case INTEGER ->
                ofInteger(
                        logical.getINTEGER().getBitWidth(), logical.getINTEGER().isIsSigned());
            case DECIMAL ->
                ofDecimal(
                        logical.getDECIMAL().getPrecision(),
                        logical.getDECIMAL().getScale());
            case TIME ->
                ofTime(digitsOf(logical.getTIME().getUnit()), logical.getTIME().isIsAdjustedToUTC());
            case TIMESTAMP -> {
                boolean isInstant = logical.getTIMESTAMP().isIsAdjustedToUTC();
                yield ofTimestamp(
                        digitsOf(logical.getTIMESTAMP().getUnit()), isInstant, isInstant ? "timestamptz" : "timestamp");
            }
            default -> null;
        };
    }

    /** The older annotations. Their timestamps are in UTC by the format, though writers used them for local ones too. */
    private @Nullable LeafType with(ConvertedType converted, SchemaElement element) {
        return switch (converted) {
            case UTF8, ENUM -> ofString(Meaning.TEXT, "text");
            case JSON -> ofString(Meaning.JSON, "jsonb");
            case INTERVAL -> ofFixed(INTERVAL_BYTES, Meaning.INTERVAL, "interval");
            case DATE -> stored == Type.INT32 ? as(Meaning.DATE, "date") : null;
            case INT_8, INT_16 -> ofInteger(Short.SIZE, true);
            case UINT_8 -> ofInteger(Byte.SIZE, false);
            case UINT_16 -> ofInteger(Short.SIZE, false);
            case UINT_32, UINT_64 -> ofInteger(Integer.SIZE, false);
            case DECIMAL -> ofDecimal(element.getPrecision(), element.getScale());
            case TIME_MILLIS -> ofTime(MILLIS, false);
            case TIME_MICROS -> ofTime(MICROS, false);
            case TIMESTAMP_MILLIS -> ofTimestamp(MILLIS, true, "timestamp");
            case TIMESTAMP_MICROS -> ofTimestamp(MICROS, true, "timestamp");
            default -> null;
        };
    }

    private static int digitsOf(TimeUnit unit) {
        return unit.isSetMILLIS() ? MILLIS : unit.isSetMICROS() ? MICROS : unit.isSetNANOS() ? NANOS : 0;
    }

    private @Nullable LeafType ofString(Meaning other, String type) {
        return meaning == Meaning.BYTES ? as(other, type) : null;
    }

    private @Nullable LeafType ofFixed(int length, Meaning other, String type) {
        return stored == Type.FIXED_LEN_BYTE_ARRAY && fixedBytes == length ? as(other, type) : null;
    }

    private @Nullable LeafType ofInteger(int bitCount, boolean isSigned) {
        if (meaning != Meaning.INTEGER) {
            return null;
        }
        int neededBits = (stored == Type.INT64 ? Long.SIZE : Math.min(bitCount, Integer.SIZE)) + (isSigned ? 0 : 1);
        return as(
                isSigned ? Meaning.INTEGER : Meaning.UNSIGNED,
                neededBits <= Short.SIZE
                        ? "smallint"
                        : neededBits <= Integer.SIZE
                                ? "integer"
                                : neededBits <= Long.SIZE ? "bigint" : "numeric(20,0)");
    }

    private @Nullable LeafType ofDecimal(int precision, int digitsAfterPoint) {
        if (meaning != Meaning.INTEGER && meaning != Meaning.BYTES) {
            return null;
        }
        if (digitsAfterPoint < 0 || digitsAfterPoint > MAX_PRECISION) {
            return refused("is a decimal of scale " + digitsAfterPoint);
        }
        boolean isDeclarable = precision > 0 && precision >= digitsAfterPoint && precision <= MAX_PRECISION;
        String type = isDeclarable ? "numeric(" + precision + "," + digitsAfterPoint + ")" : "numeric";
        return new LeafType(stored, fixedBytes, Meaning.DECIMAL, digitsAfterPoint, false, type, obstacle);
    }

    private @Nullable LeafType ofTime(int digits, boolean isUtc) {
        return meaning == Meaning.INTEGER ? timed(Meaning.TIME, digits, isUtc, isUtc ? "timetz" : "time") : null;
    }

    private @Nullable LeafType ofTimestamp(int digits, boolean isUtc, String type) {
        return stored == Type.INT64 ? timed(Meaning.TIMESTAMP, digits, isUtc, type) : null;
    }

    private LeafType timed(Meaning other, int digits, boolean isUtc, String type) {
        return digits == 0
                ? refused("counts time in an unknown unit")
                : new LeafType(stored, fixedBytes, other, digits, isUtc, type, obstacle);
    }

    private LeafType as(Meaning other, String type) {
        return new LeafType(stored, fixedBytes, other, scale, isInUtc, type, obstacle);
    }

    private LeafType refused(String why) {
        return new LeafType(stored, fixedBytes, meaning, scale, isInUtc, sql, why);
    }
}
