package io.paraload.format.internal.value;

import io.paraload.format.ColumnType;
import io.paraload.format.DatDialect;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns the text of one non-null field into a value, without allocating. For one thread. */
public abstract class ValueConverter {
    private boolean cut;

    public static ValueConverter of(ColumnType type, DatDialect dialect) {
        boolean fractions = dialect.decimalsInIntegers();
        return switch (type.kind()) {
            case SMALLINT -> new IntegerConverter(Short.MAX_VALUE, fractions);
            case INTEGER -> new IntegerConverter(Integer.MAX_VALUE, fractions);
            case BIGINT -> new IntegerConverter(Long.MAX_VALUE, fractions);
            case DECIMAL -> new DecimalConverter(type.length(), type.scale());
            case SMALLFLT -> new FloatConverter(true);
            case FLOAT -> new FloatConverter(false);
            case CHAR, VARCHAR, MCHAR, MVARCHAR, NCHAR, NVARCHAR, TEXT -> new TextConverter(type, dialect.encoding());
            case XML -> new TextConverter(ColumnType.of(TypeKind.TEXT), dialect.encoding());
            case DATE -> new DateConverter();
            case TIME -> new TimeConverter();
            case TIMESTAMP -> new TimestampConverter(type.scale(), false);
            case TIMESTAMPTZ -> new TimestampConverter(type.scale(), true);
            case INTERVAL_YEAR_TO_DAY -> new IntervalConverter(true);
            case INTERVAL_HOUR_TO_SECOND -> new IntervalConverter(false);
            case BINARY, BLOB -> new BinaryConverter(type);
            case BOOLEAN -> new BooleanConverter();
            case UUID -> new UuidConverter();
        };
    }

    /** Writes the value and returns null, or writes nothing and returns the fault. */
    public abstract @Nullable Fault convert(byte[] bytes, int start, int end, RowWriter out);

    /** Notes that the value being written lost characters or digits that its column has no room for. */
    final void noteCut() {
        cut = true;
    }

    /** Whether a value was cut since the last call. */
    public final boolean takeCut() {
        if (!cut) {
            return false;
        }
        cut = false;
        return true;
    }
}
