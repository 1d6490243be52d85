package io.paraload.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.internal.pgtext.PgValue;
import io.paraload.format.internal.pgtext.ServerAnswers;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.NextValue;
import io.paraload.format.internal.value.ValueCapture;
import io.paraload.format.internal.value.ValueConverter;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A non-null value of a column type: a default or a partition bound. Its text is that of a DAT field, except that
 * binary is in hexadecimal. Constants of one type are ordered as PostgreSQL orders them under the "C" collation.
 */
public final class Constant implements Comparable<Constant> {
    private static final byte[] NO_BYTES = {};

    private final ColumnType type;
    private final String text;
    private final BigDecimal ordinal;
    private final byte[] bytes;
    private final Consumer<RowWriter> writer;

    private Constant(ColumnType type, String text, BigDecimal ordinal, byte[] bytes, Consumer<RowWriter> writer) {
        this.type = type;
        this.text = text;
        this.ordinal = ordinal;
        this.bytes = bytes;
        this.writer = writer;
    }

    /** Reads a value that the type holds exactly. Otherwise the exception's message completes "the value ...". */
    public static Constant parse(ColumnType type, String text) {
        if (type.kind().isText()) {
            return ofText(type, type.kind().isBlankPadded() ? withoutTrailingBlanks(text) : text);
        }
        if (type.kind().isBinary()) {
            return ofString(type, text, HexFormat.of().parseHex(text), text.length() / 2);
        }
        ValueConverter converter = ValueConverter.of(type, DatDialect.plain(TextEncoding.UTF_8, ','));
        ValueCapture capture = new ValueCapture();
        byte[] field = text.getBytes(UTF_8);
        Fault fault = field.length == 0 ? Fault.NULL_NOT_ALLOWED : converter.convert(field, 0, field.length, capture);
        if (fault != null) {
            throw new IllegalArgumentException(
                    switch (fault) {
                        case FRACTION_IN_INTEGER -> Fault.NOT_AN_INTEGER.text();
                        case NULL_NOT_ALLOWED -> "is empty";
                        default -> fault.text();
                    });
        }
        if (converter.takeCut()) {
            throw new IllegalArgumentException("has more fraction digits than " + type + " holds");
        }
        return new Constant(type, text, capture.ordinal(), NO_BYTES, capture.replay());
    }

    /** Reads a value of the type as PostgreSQL printed it. */
    public static Constant ofServerText(ColumnType type, String text, ServerInput server) {
        if (type.kind().isText()) {
            return parse(type, text);
        }
        ValueCapture capture = new ValueCapture();
        byte[] field = text.getBytes(UTF_8);
        Fault fault = PgValue.strict(type, new ServerAnswers(server)).convert(field, 0, field.length, capture);
        if (fault != null) {
            throw new IllegalArgumentException(fault.text());
        }
        return new Constant(type, text, capture.ordinal(), NO_BYTES, capture.replay());
    }

    private static Constant ofText(ColumnType type, String text) {
        if (text.indexOf(0) >= 0) {
            throw new IllegalArgumentException(Fault.NUL_IN_TEXT.text());
        }
        return ofString(type, text, text.getBytes(UTF_8), text.codePointCount(0, text.length()));
    }

    private static Constant ofString(ColumnType type, String text, byte[] bytes, int length) {
        if (length > type.length() && type.kind() != TypeKind.TEXT) {
            throw new IllegalArgumentException("is longer than " + type + " holds");
        }
        int blankCount = type.length() - length;
        Consumer<RowWriter> writer = type.kind().isBlankPadded()
                ? out -> out.writePadded(bytes, 0, bytes.length, blankCount)
                : out -> out.writeBytes(bytes, 0, bytes.length);
        return new Constant(type, text, BigDecimal.ZERO, bytes, writer);
    }

    private static String withoutTrailingBlanks(String text) {
        int end = text.length();
        while (end > 0 && text.charAt(end - 1) == ' ') {
            end--;
        }
        return text.substring(0, end);
    }

    public ColumnType type() {
        return type;
    }

    /** The text from which {@link #parse} gives this value again. */
    public String text() {
        return text;
    }

    /** The text from which PostgreSQL reads this value. */
    public String postgresText() {
        return switch (type.kind()) {
            case BINARY, BLOB -> "\\x" + text;
            case INTERVAL_HOUR_TO_SECOND -> ordinal + " seconds";
            case INTERVAL_YEAR_TO_DAY -> {
                int number = new BigDecimal(text).intValueExact();
                yield number / 10_000 + " years " + number / 100 % 100 + " months " + number % 100 + " days";
            }
            default -> text;
        };
    }

    /** Writes the value without allocating. */
    public void writeTo(RowWriter out) {
        writer.accept(out);
    }

    /** The least value of the type above this one, which turns an inclusive limit into an exclusive one. */
    public Optional<Constant> successor() {
        Optional<String> next = type.kind().isText() ? NextValue.ofText(type, text) : NextValue.of(type, ordinal);
        try {
            return next.map(nextText -> parse(type, nextText));
        } catch (IllegalArgumentException pastTheLargestValue) {
            return Optional.empty();
        }
    }

    @Override
    public int compareTo(Constant other) {
        int order = ordinal.compareTo(other.ordinal);
        return order != 0 ? order : Arrays.compareUnsigned(bytes, other.bytes);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Constant constant && type.equals(constant.type) && compareTo(constant) == 0;
    }

    @Override
    public int hashCode() {
        return 31 * ordinal.stripTrailingZeros().hashCode() + Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return type.kind().isSpelledAsNumber() ? text : "'" + text.replace("'", "''") + "'";
    }
}
