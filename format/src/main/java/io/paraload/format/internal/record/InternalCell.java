package io.paraload.format.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.DatDialect;
import io.paraload.format.Decimal;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.DateConverter;
import io.paraload.format.internal.value.Fault;
import java.math.BigDecimal;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A value in HiRDB's internal form: a binary number, or packed digits. The usual ones are written straight to their
 * columns, and the rest are spelled as DAT fields and converted as those are.
 */
final class InternalCell extends Cell {
    private static final long NIBBLES = 0x0F0F0F0F0F0F0F0FL;
    private static final long EVEN_BYTES = 0x00FF00FF00FF00FFL;
    private static final int MAX_SPELLED_BYTES = 400;

    private enum Way {
        INT32,
        DECIMAL,
        DATE,
        SPELLED
    }

    private final InputType type;
    private final NullMark mark;
    private final boolean bigEndian;
    private final Way way;
    private final Decimal decimal;
    private final int wholeBits;
    private final byte[] spelled = new byte[MAX_SPELLED_BYTES];
    private int length;

    InternalCell(Column column, FieldSpec field, RecordFormat format) {
        super(column, new DatDialect(format.dialect().encoding(), (byte) ',', false, (byte) '"', true), format.rules());
        ColumnType target = column.type();
        this.type = field.type();
        this.mark = new NullMark(field.nullTest());
        this.bigEndian = format.rules().bigEndian();
        this.decimal = new Decimal(2 * Long.BYTES, target.scale());
        this.wholeBits = 4 * Math.min(8, target.length() - target.scale());
        this.way = mark.comparesValues() ? Way.SPELLED : wayOf(type, target);
    }

    private static Way wayOf(InputType type, ColumnType target) {
        if (type.form() == InputType.Form.INTEGER
                && type.length() <= Integer.BYTES
                && type.scale() == 0
                && target.kind() == TypeKind.INTEGER) {
            return Way.INT32;
        }
        if (type.form() == InputType.Form.PACKED
                && target.kind() == TypeKind.DECIMAL
                && type.valueBytes() <= Long.BYTES
                && type.scale() <= Math.min(8, target.scale())) {
            return Way.DECIMAL;
        }
        return type.form() == InputType.Form.DATE && target.kind() == TypeKind.DATE ? Way.DATE : Way.SPELLED;
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        if (mark.isAt(bytes, start, end)) {
            return writeMarkedNull(out);
        }
        if (way == Way.INT32) {
            out.writeInt32((int) Bytes.signed(bytes, start, end - start, bigEndian));
            return null;
        }
        if (way != Way.SPELLED) {
            long packed = Long.reverseBytes(Bytes.word(bytes, start)) >>> (Byte.SIZE * (Long.BYTES - (end - start)));
            if (way == Way.DECIMAL ? writeDecimal(packed, out) : writeDate(packed, out)) {
                return null;
            }
        }
        Fault fault = spell(bytes, start, end);
        if (fault != null) {
            return fault;
        }
        return mark.equalsValue(spelled, 0, length, type.isNumber())
                ? writeMarkedNull(out)
                : converter.convert(spelled, 0, length, out);
    }

    /** Up to eight digits on each side of the point. */
    private boolean writeDecimal(long packed, RowWriter out) {
        int sign = (int) packed & 0xF;
        long digits = packed >>> 4;
        long whole = digits >>> (4 * type.scale());
        if (!areDigits(digits) || !isSign(sign) || whole >>> wholeBits != 0) {
            return false;
        }
        long pairs = pairsOf(whole << Integer.SIZE | ((digits << (Integer.SIZE - 4 * type.scale())) & 0xFFFFFFFFL));
        long groups = Long.reverseBytes(((pairs >>> Byte.SIZE) & EVEN_BYTES) * 100 + (pairs & EVEN_BYTES));
        decimal.setAroundPoint(
                ((groups & EVEN_BYTES) << Byte.SIZE) | ((groups >>> Byte.SIZE) & EVEN_BYTES), sign == 0xD);
        out.writeDecimal(decimal);
        return true;
    }

    private static boolean writeDate(long packed, RowWriter out) {
        int pairs = (int) pairsOf(packed);
        int days = areDigits(packed)
                ? DateConverter.daysOf((pairs >>> 24) * 100 + (pairs >>> 16 & 0xFF), pairs >>> 8 & 0xFF, pairs & 0xFF)
                : DateConverter.NO_SUCH_DAY;
        if (days != DateConverter.NO_SUCH_DAY) {
            out.writeInt32(days);
        }
        return days != DateConverter.NO_SUCH_DAY;
    }

    /** A nibble above 9 has its high bit and one of the next two. */
    private static boolean areDigits(long nibbles) {
        return (nibbles & ((nibbles << 1) | (nibbles << 2)) & 0x8888888888888888L) == 0;
    }

    private static long pairsOf(long nibbles) {
        return ((nibbles >>> 4) & NIBBLES) * 10 + (nibbles & NIBBLES);
    }

    private static boolean isSign(int nibble) {
        return nibble == 0xC || nibble == 0xD || nibble == 0xF;
    }

    private @Nullable Fault spell(byte[] bytes, int start, int end) {
        length = 0;
        return switch (type.form()) {
            case INTEGER ->
                put(BigDecimal.valueOf(Bytes.signed(bytes, start, end - start, bigEndian), type.scale())
                        .toPlainString());
            case FLOAT -> spellFloat(Bytes.signed(bytes, start, end - start, bigEndian));
            case PACKED, INTERVAL -> spellSigned(bytes, start, end);
            case DATE -> spellDigits(bytes, start, "0000-00-00", "");
            case TIME -> spellDigits(bytes, start, "00:00:00", "");
            case TIMESTAMP -> spellDigits(bytes, start, "0000-00-00 00:00:00.000000", "");
            case TIMESTAMPTZ -> spellDigits(bytes, start, "0000-00-00 00:00:00.000000", "Z");
            case BOOLEAN -> put(Integer.toString(bytes[start]));
            case UUID ->
                put(new UUID(
                                Bytes.signed(bytes, start, Long.BYTES, true),
                                Bytes.signed(bytes, start + Long.BYTES, Long.BYTES, true))
                        .toString());
            case DELIMITED, CHAR, VARYING, LONG_VARYING, ADEC, SHORT_DATE, SENT ->
                throw new IllegalStateException(type + " is not internal");
        };
    }

    private @Nullable Fault spellFloat(long bits) {
        boolean single = type.length() == Float.BYTES;
        double value = single ? Float.intBitsToFloat((int) bits) : Double.longBitsToDouble(bits);
        if (!Double.isFinite(value)) {
            return Fault.NOT_A_NUMBER;
        }
        TypeKind target = column.type().kind();
        String text = single && (target != TypeKind.FLOAT || mark.comparesValues())
                ? Float.toString((float) value)
                : Double.toString(value);
        boolean takesExponent = (target == TypeKind.SMALLFLT || target == TypeKind.FLOAT) && !mark.comparesValues();
        return put(takesExponent ? text : new BigDecimal(text).toPlainString());
    }

    private @Nullable Fault spellSigned(byte[] bytes, int start, int end) {
        int count = 2 * (end - start) - 1;
        int sign = nibble(bytes, start, count);
        if (sign == 0xD) {
            spelled[length++] = '-';
        }
        boolean leading = true;
        for (int i = 0; i < count; i++) {
            int digit = nibble(bytes, start, i);
            if (digit > 9 || !isSign(sign)) {
                return Fault.BAD_PACKING;
            }
            if (i == count - type.scale()) {
                spelled[length++] = '.';
            }
            leading &= digit == 0 && i < count - type.scale() - 1;
            if (!leading) {
                spelled[length++] = (byte) ('0' + digit);
            }
        }
        return null;
    }

    /** Each 0 of the pattern is a digit, as far as the type has digits. */
    private @Nullable Fault spellDigits(byte[] bytes, int start, String pattern, String suffix) {
        for (int i = 0; i < type.length(); length++) {
            int digit = pattern.charAt(length) == '0' ? nibble(bytes, start, i++) : -1;
            if (digit > 9) {
                return Fault.BAD_PACKING;
            }
            spelled[length] = (byte) (digit < 0 ? pattern.charAt(length) : '0' + digit);
        }
        return put(suffix);
    }

    private static int nibble(byte[] bytes, int start, int index) {
        return (bytes[start + index / 2] >> (index % 2 == 0 ? 4 : 0)) & 0xF;
    }

    private @Nullable Fault put(String text) {
        for (int i = 0; i < text.length(); i++) {
            spelled[length++] = (byte) text.charAt(i);
        }
        return null;
    }

    @Override
    String show(byte[] bytes, int start, int end) {
        return spell(bytes, start, end) == null
                ? "'" + new String(spelled, 0, length, UTF_8) + "'"
                : hexOf(bytes, start, end);
    }
}
