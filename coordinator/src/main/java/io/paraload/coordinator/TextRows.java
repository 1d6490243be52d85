package io.paraload.coordinator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.format.ColumnType;
import io.paraload.format.InputType;
import io.paraload.format.SentValues;
import io.paraload.format.Speller;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.record.FixedText;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.CharsetEncoder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Spells rows as DAT or fixed-size text, from the binary form of COPY. For one thread. */
public final class TextRows {
    /** The format cannot hold a value so that a load would give it back. */
    static final class Unfit extends Exception {
        private static final long serialVersionUID = 1;

        Unfit(String cause) {
            super(cause, null, false, false);
        }
    }

    private final UnloadFormat format;
    private final List<ColumnDefinition> columns;
    private final TextEncoding encoding;
    private final CharsetEncoder encoder;
    private final byte[] wideBlank;
    private final List<Speller> spellers;
    private final ByteArrayOutputStream row = new ByteArrayOutputStream();

    TextRows(UnloadFormat format, List<ColumnDefinition> columns, TextEncoding encoding) {
        this.format = format;
        this.columns = columns;
        this.encoding = encoding;
        this.encoder = encoding.charset().newEncoder();
        this.wideBlank = "\u3000".getBytes(encoding.charset());
        this.spellers = columns.stream()
                .map(column -> new Speller(column.type().element()))
                .toList();
    }

    /** The buffer is at the row's first value. The result is valid until the next call. */
    ByteArrayOutputStream spell(ByteBuffer values) throws Unfit {
        row.reset();
        for (int i = 0; i < columns.size(); i++) {
            ColumnType type = columns.get(i).type();
            ByteBuffer value = SentValues.next(values);
            try {
                if (type.isArray()) {
                    writeElements(i, value == null ? List.of() : SentValues.elementsOf(value));
                } else {
                    write(i, type.kind() == TypeKind.BLOB ? null : value, i > 0);
                }
            } catch (Unfit | IllegalArgumentException unfit) {
                throw new Unfit(columns.get(i).name() + " " + unfit.getMessage());
            }
        }
        row.writeBytes((format instanceof UnloadFormat.Fixed fixed
                        ? fixed.lineEnd()
                        : ((UnloadFormat.Delimited) format).lineEnd())
                .getBytes(UTF_8));
        return row;
    }

    private void writeElements(int column, List<@Nullable ByteBuffer> elements) throws Unfit {
        int max = columns.get(column).type().maxElements();
        if (elements.size() > max) {
            throw new Unfit("has more than " + max + " elements");
        }
        boolean counted = format instanceof UnloadFormat.Delimited delimited && delimited.counted();
        if (counted) {
            row.writeBytes(((column > 0 ? String.valueOf(((UnloadFormat.Delimited) format).separator()) : "")
                            + elements.size())
                    .getBytes(UTF_8));
        }
        for (int i = 0; i < (counted ? elements.size() : max); i++) {
            write(column, i < elements.size() ? elements.get(i) : null, counted || column > 0 || i > 0);
        }
    }

    private void write(int column, @Nullable ByteBuffer value, boolean follows) throws Unfit {
        ColumnType type = columns.get(column).type().element();
        byte[] text = null;
        if (value != null) {
            SentValues.replay(type, value, spellers.get(column));
            text = isString(type) && !type.kind().isBinary()
                    ? encode(spellers.get(column).text())
                    : spellers.get(column).text();
            if (isString(type)
                    && type.length() > 0
                    && (type.utf16() ? 2 * decode(text).length() : text.length)
                            > InputType.internal(type, encoding).valueBytes()) {
                throw new Unfit(
                        "has more bytes than " + type + " takes in " + (type.utf16() ? "UTF-16" : encoding.label()));
            }
        }
        if (format instanceof UnloadFormat.Delimited delimited) {
            if (follows) {
                row.write(delimited.separator());
            }
            if (text != null) {
                writeDelimited(delimited, type, text);
            }
        } else {
            writeFixed(
                    ((UnloadFormat.Fixed) format).pad(),
                    type,
                    text,
                    columns.get(column).notNull() && !columns.get(column).type().isArray());
        }
    }

    private static boolean isString(ColumnType type) {
        return type.kind().isText() || type.kind().isBinary() || type.kind() == TypeKind.XML;
    }

    private byte[] encode(byte[] utf8) throws Unfit {
        try {
            ByteBuffer encoded = encoding == TextEncoding.UTF_8
                    ? ByteBuffer.wrap(utf8)
                    : encoder.encode(CharBuffer.wrap(new String(utf8, UTF_8)));
            return Arrays.copyOf(encoded.array(), encoded.limit());
        } catch (CharacterCodingException unmappable) {
            throw new Unfit("has a character that " + encoding.label() + " lacks");
        }
    }

    private String decode(byte[] text) {
        return new String(text, encoding.charset());
    }

    private void writeDelimited(UnloadFormat.Delimited dat, ColumnType type, byte[] text) throws Unfit {
        boolean quoted = isString(type);
        if (quoted) {
            row.write('"');
        }
        for (int i = 0; i < text.length; i++) {
            if (!quoted && text[i] == dat.separator()) {
                throw new Unfit("holds the separator");
            }
            if (!dat.extended()
                    && (text[i] == '\n'
                            || text[i] == 0
                            || (text[i] == '"' && i + 1 < text.length && text[i + 1] == dat.separator()))) {
                throw new Unfit(
                        "holds a line end, a NUL, or a quote before the separator, which only -W extdat can write");
            }
            if (dat.extended() && text[i] == '"') {
                row.write('"');
            }
            row.write(text[i]);
        }
        if (type.kind().isBlankPadded() && (!dat.trims() || text.length == 0)) {
            writePadding(type, text, dat.trims());
        }
        if (quoted) {
            row.write('"');
        }
    }

    /** Fills the column as HiRDB has it filled, or with {@code oneBlank} just shows that the value is there. */
    private void writePadding(ColumnType type, byte[] text, boolean oneBlank) {
        if (!type.kind().isNational()) {
            repeat(
                    ' ',
                    oneBlank
                            ? 1
                            : type.utf16() ? type.length() / 2 - decode(text).length() : type.length() - text.length);
            return;
        }
        int taken;
        if (encoding == TextEncoding.UTF_8) {
            taken = (int) decode(text).codePoints().count();
        } else {
            repeat(' ', text.length % 2);
            taken = (text.length + 1) / 2;
        }
        for (int i = taken; i < (oneBlank ? 1 : type.length()); i++) {
            row.writeBytes(wideBlank);
        }
    }

    /** A null is all padding. A varying string has quotes, which show where it ends. */
    private void writeFixed(char pad, ColumnType type, byte @Nullable [] text, boolean notNull) throws Unfit {
        int width = FixedText.widthOf(type, encoding);
        int start = row.size();
        if (text != null && type.kind().isBlankPadded()) {
            boolean wide = type.kind().isNational() && encoding != TextEncoding.UTF_8;
            if (!notNull
                    && !wide
                    && (text.length == width || pad == ' ')
                    && IntStream.range(0, text.length).allMatch(i -> text[i] == pad)) {
                throw new Unfit("is all padding, as a null is; choose another, as in -W fixtext,_");
            }
            row.writeBytes(text);
            while (wide && row.size() + 2 <= start + width) {
                row.writeBytes(wideBlank);
            }
            repeat(' ', start + width - row.size());
        } else if (text != null) {
            repeat('"', isString(type) ? 1 : 0);
            row.writeBytes(text);
            repeat('"', isString(type) ? 1 : 0);
        }
        if (row.size() > start + width) {
            throw new Unfit("does not fit its field of " + width + " bytes");
        }
        repeat(pad, start + width - row.size());
    }

    private void repeat(char character, int count) {
        for (int i = 0; i < count; i++) {
            row.write(character);
        }
    }

    /** The -c file with which pdload -a reads such rows. */
    public static String structureOf(UnloadFormat.Fixed format, List<ColumnDefinition> columns, TextEncoding encoding) {
        StringBuilder text = new StringBuilder();
        String pad = HexFormat.of().toHexDigits((byte) format.pad());
        for (ColumnDefinition column : columns) {
            ColumnType type = column.type().element();
            int width = FixedText.widthOf(type, encoding);
            boolean padded = type.kind().isBlankPadded();
            if (width > 0) {
                text.append(Sql.identifier(column.name()))
                        .append(",type=char(")
                        .append(width)
                        .append(')')
                        .append(
                                column.notNull() && !column.type().isArray()
                                        ? ""
                                        : ",null=(1,x'" + pad.repeat(padded ? width : 1) + "')")
                        .append(padded || format.pad() == ' ' ? "" : ",filldata=x'" + pad + "'")
                        .append(padded ? ",mode=bin" : isString(type) ? ",enclose_del=yes" : "")
                        .append('\n');
            }
        }
        return text + "*skipdata*,length=" + format.lineEnd().length() + "\n";
    }
}
