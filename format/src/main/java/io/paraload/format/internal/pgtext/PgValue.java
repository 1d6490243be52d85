package io.paraload.format.internal.pgtext;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.ColumnType;
import io.paraload.format.CsvFormat;
import io.paraload.format.NumberStyle;
import io.paraload.format.RowWriter;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Transcoder;
import io.paraload.format.internal.value.DiscardingWriter;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.ValueConverter;
import org.jspecify.annotations.Nullable;

/**
 * Gives the non-null fields of one CSV column the values that PostgreSQL would. A field is first spelled as PostgreSQL
 * spells it, then parsed here if that is sure to give the server's result, and else by the server. For one thread.
 */
public final class PgValue {
    private final ColumnType type;
    private final @Nullable Spelling spelling;
    private final ValueConverter parser;
    private final Transcoder transcoder;
    private final ServerAnswers server;
    private final boolean trims;

    // The field on its way.
    private byte[] bytes = new byte[0];
    private int start;
    private int end;

    private PgValue(
            ColumnType type,
            @Nullable Spelling spelling,
            ValueConverter parser,
            TextEncoding encoding,
            ServerAnswers server) {
        this.type = type;
        this.spelling = spelling;
        this.parser = parser;
        this.transcoder = Transcoder.from(encoding);
        this.server = server;
        this.trims = !type.kind().isText() && !type.kind().isBinary();
    }

    public static PgValue of(ColumnType type, CsvFormat.Field field, TextEncoding encoding, ServerAnswers server) {
        Spelling spelling =
                switch (type.kind()) {
                    case SMALLINT, INTEGER, BIGINT, DECIMAL, SMALLFLT, FLOAT ->
                        field.numberStyle() == NumberStyle.PLAIN ? null : new NumberSpelling(field.numberStyle());
                    case DATE, TIMESTAMP, TIMESTAMPTZ -> new DateSpelling(field.dateOrder());
                    default -> null;
                };
        return new PgValue(type, spelling, PgParsers.of(type, server), encoding, server);
    }

    public @Nullable Fault convert(byte[] field, int from, int to, RowWriter out) {
        Fault fault = prepare(field, from, to);
        if (fault == null) {
            fault = parser.convert(bytes, start, end, out);
        }
        return fault == Fault.REFUSED_BY_SERVER
                ? server.write(type, new String(bytes, start, end - start, UTF_8), out)
                : fault;
    }

    /** Writes the text that the server is to read, unless it would surely refuse that. */
    public @Nullable Fault spell(byte[] field, int from, int to, RowWriter out) {
        Fault fault = prepare(field, from, to);
        if (fault == null) {
            fault = parser.convert(bytes, start, end, DiscardingWriter.ANY);
        }
        if (fault != null && fault != Fault.REFUSED_BY_SERVER) {
            return fault;
        }
        out.writeBytes(bytes, start, end - start);
        return null;
    }

    /** Whether {@link #convert} would have to ask the server. */
    public boolean needsServer(byte[] field, int from, int to) {
        return prepare(field, from, to) == null
                && parser.convert(bytes, start, end, DiscardingWriter.ANY) == Fault.REFUSED_BY_SERVER;
    }

    private @Nullable Fault prepare(byte[] field, int from, int to) {
        bytes = field;
        start = from;
        end = to;
        if (!Bytes.isPlainAscii(field, from, to)) {
            if (!transcoder.read(field, from, to, to, Integer.MAX_VALUE)) {
                return field[transcoder.inputEnd()] == 0 ? Fault.NUL_IN_TEXT : Fault.UNDECODABLE;
            }
            bytes = transcoder.utf8();
            start = transcoder.utf8Offset();
            end = start + transcoder.utf8Length();
        }
        while (trims && start < end && isSpace(bytes[start])) {
            start++;
        }
        while (trims && start < end && isSpace(bytes[end - 1])) {
            end--;
        }
        if (spelling != null) {
            Fault fault = spelling.respell(bytes, start, end);
            bytes = spelling.bytes();
            start = 0;
            end = spelling.length();
            return fault;
        }
        return null;
    }

    private static boolean isSpace(byte value) {
        return value == ' ' || (value >= '\t' && value <= '\r');
    }
}
