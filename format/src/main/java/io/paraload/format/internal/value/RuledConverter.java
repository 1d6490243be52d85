package io.paraload.format.internal.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.ColumnType;
import io.paraload.format.DatDialect;
import io.paraload.format.RowWriter;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.ValueRules;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A converter under the options that change what becomes of a value. */
public final class RuledConverter extends ValueConverter {
    private final ValueConverter usual;
    private final TypeKind kind;
    private final ValueRules rules;
    private final TextEncoding encoding;
    private final byte[] wideBlank;
    private byte[] respaced = new byte[0];

    private RuledConverter(ValueConverter usual, TypeKind kind, TextEncoding encoding, ValueRules rules) {
        this.usual = usual;
        this.kind = kind;
        this.rules = rules;
        this.encoding = encoding;
        this.wideBlank = "\u3000".getBytes(encoding.charset());
    }

    public static ValueConverter of(ColumnType type, DatDialect dialect, ValueRules rules) {
        TypeKind kind = type.kind();
        if (kind == TypeKind.BLOB && rules.inlineLobs()) {
            return new RuledConverter(
                    new BinaryConverter(new ColumnType(TypeKind.BINARY, type.length(), 0)),
                    kind,
                    dialect.encoding(),
                    rules);
        }
        ValueConverter usual = kind.isText()
                ? new TextConverter(type, dialect.encoding(), rules.countsCutBlanks())
                : ValueConverter.of(type, dialect);
        boolean ruled = (kind.isText() || kind == TypeKind.BINARY)
                ? rules.rejectsOverlong() || rules.convertsSpaces()
                : rules.clampsFloats() && (kind == TypeKind.FLOAT || kind == TypeKind.SMALLFLT);
        return ruled ? new RuledConverter(usual, kind, dialect.encoding(), rules) : usual;
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        boolean respaces =
                rules.convertsSpaces() && (kind.isNational() || kind == TypeKind.MCHAR || kind == TypeKind.MVARCHAR);
        if (respaces && rules.rejectsOverlong()) {
            // HiRDB checks the length before it converts the spaces.
            usual.convert(bytes, start, end, DiscardingWriter.ANY);
            if (usual.takeCut()) {
                return Fault.OVERLONG;
            }
        }
        int length = respaces ? respace(bytes, start, end) : 0;
        Fault fault = respaces ? usual.convert(respaced, 0, length, out) : usual.convert(bytes, start, end, out);
        if (fault == Fault.OUT_OF_RANGE) {
            clamp(Double.parseDouble(new String(bytes, start, end - start, UTF_8)), out);
            return null;
        }
        if (usual.takeCut()) {
            if (rules.rejectsOverlong() || kind == TypeKind.BLOB) {
                return Fault.OVERLONG;
            }
            noteCut();
        }
        return fault;
    }

    private void clamp(double value, RowWriter out) {
        boolean large = Math.abs(value) > 1;
        if (kind == TypeKind.SMALLFLT) {
            out.writeFloat32(Math.copySign(large ? Float.MAX_VALUE : Float.MIN_NORMAL, (float) value));
        } else {
            out.writeFloat64(Math.copySign(large ? Double.MAX_VALUE : Double.MIN_NORMAL, value));
        }
    }

    /** Two blanks become a wide one in a national column, and the reverse in a mixed one. Returns the length. */
    private int respace(byte[] bytes, int start, int end) {
        if (respaced.length < 2 * (end - start)) {
            respaced = new byte[2 * (end - start)];
        }
        int length = 0;
        for (int index = start; index < end; ) {
            int next = Math.min(end, index + characterBytes(bytes[index] & 0xFF));
            if (kind.isNational() && bytes[index] == ' ' && next < end && bytes[next] == ' ') {
                System.arraycopy(wideBlank, 0, respaced, length, wideBlank.length);
                length += wideBlank.length;
                next++;
            } else if (!kind.isNational() && Arrays.equals(bytes, index, next, wideBlank, 0, wideBlank.length)) {
                respaced[length++] = ' ';
                respaced[length++] = ' ';
            } else {
                System.arraycopy(bytes, index, respaced, length, next - index);
                length += next - index;
            }
            index = next;
        }
        return length;
    }

    private int characterBytes(int lead) {
        return lead < 0x80
                ? 1
                : switch (encoding) {
                    case UTF_8 -> lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
                    case SHIFT_JIS -> lead >= 0xA1 && lead <= 0xDF ? 1 : 2;
                    case EUC_JP -> lead == 0x8F ? 3 : 2;
                };
    }
}
