package io.paraload.format;

import java.util.UUID;

/**
 * How a value is written in a record, which need not be as its column stores it.
 *
 * @param length the bytes of a string, or the digits of a decimal
 * @param scale the fraction digits of a decimal or a timestamp
 */
public record InputType(Form form, int length, int scale) {
    /** The names are sent in tasks, so they never change. */
    public enum Form {
        /** A field of a DAT file. */
        DELIMITED,
        /** Text of a fixed length. */
        CHAR,
        /** Text after its length in two bytes. */
        VARYING,
        /** Text or bytes after their length in four bytes. */
        LONG_VARYING,
        /** Digits as text, with an implied point unless one is written. */
        ADEC,
        /** Six digits as text, with or without hyphens. */
        SHORT_DATE,
        INTEGER,
        FLOAT,
        PACKED,
        DATE,
        TIME,
        TIMESTAMP,
        /** Like TIMESTAMP, in UTC. */
        TIMESTAMPTZ,
        INTERVAL,
        BOOLEAN,
        UUID,
        /** PostgreSQL's binary form, in an unload file. */
        SENT
    }

    public static final InputType DELIMITED = new InputType(Form.DELIMITED, 0, 0);
    public static final InputType SENT = new InputType(Form.SENT, 0, 0);

    /** The form in which a binary file has a column's values. */
    public static InputType internal(ColumnType type, TextEncoding encoding) {
        int bytes = type.length() * (!type.kind().isNational() ? 1 : encoding == TextEncoding.UTF_8 ? 4 : 2);
        return switch (type.kind()) {
            case SMALLINT -> new InputType(Form.INTEGER, Short.BYTES, 0);
            case INTEGER -> new InputType(Form.INTEGER, Integer.BYTES, 0);
            case BIGINT -> new InputType(Form.INTEGER, Long.BYTES, 0);
            case SMALLFLT -> new InputType(Form.FLOAT, Float.BYTES, 0);
            case FLOAT -> new InputType(Form.FLOAT, Double.BYTES, 0);
            case DECIMAL -> new InputType(Form.PACKED, type.length(), type.scale());
            case CHAR, MCHAR, NCHAR -> new InputType(Form.CHAR, bytes, 0);
            case VARCHAR, MVARCHAR, NVARCHAR -> new InputType(Form.VARYING, bytes, 0);
            case BINARY, BLOB -> new InputType(Form.LONG_VARYING, bytes, 0);
            case TEXT, XML -> new InputType(Form.LONG_VARYING, Integer.MAX_VALUE, 0);
            case DATE -> new InputType(Form.DATE, 8, 0);
            case TIME -> new InputType(Form.TIME, 6, 0);
            case TIMESTAMP -> new InputType(Form.TIMESTAMP, 14 + type.scale(), type.scale());
            case TIMESTAMPTZ -> new InputType(Form.TIMESTAMPTZ, 14 + type.scale(), type.scale());
            case INTERVAL_YEAR_TO_DAY -> new InputType(Form.INTERVAL, 8, 0);
            case INTERVAL_HOUR_TO_SECOND -> new InputType(Form.INTERVAL, 6, 0);
            case BOOLEAN -> new InputType(Form.BOOLEAN, 1, 0);
            case UUID -> new InputType(Form.UUID, 16, 0);
        };
    }

    /** Those of its length, which come before it. */
    public int prefixBytes() {
        return form == Form.VARYING ? Short.BYTES : form == Form.LONG_VARYING || form == Form.SENT ? Integer.BYTES : 0;
    }

    /** Those of the value, or the most that it may have. */
    public int valueBytes() {
        return switch (form) {
            case PACKED, INTERVAL -> length / 2 + 1;
            case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> (length + 1) / 2;
            default -> length;
        };
    }

    public boolean isText() {
        return form == Form.CHAR
                || form == Form.VARYING
                || form == Form.LONG_VARYING
                || form == Form.ADEC
                || form == Form.SHORT_DATE;
    }

    public boolean isNumber() {
        return form == Form.INTEGER || form == Form.FLOAT || form == Form.PACKED || form == Form.ADEC;
    }

    /** Whether a column of that type can take it. */
    public boolean suits(ColumnType column) {
        TypeKind kind = column.kind();
        if (isNumber()) {
            return kind.isNumber() || kind.isText();
        }
        if (form == Form.SHORT_DATE) {
            return kind == TypeKind.DATE;
        }
        InputType own = internal(column, TextEncoding.UTF_8);
        return isText() || kind.isText() || (form == own.form && (form != Form.INTERVAL || length == own.length));
    }
}
