package io.paraload.format.internal.textfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.Column;
import io.paraload.format.Constant;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.pgtext.ServerAnswers;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.DiscardingWriter;
import io.paraload.format.internal.value.Fault;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Turns records into the values that PostgreSQL would give their fields, or into the text that it is to read. */
public abstract class TextDecoder implements RowDecoder {
    private static final Set<String> USUAL_NULLS =
            Set.of("", "NA", "N/A", "NULL", "\\N", "NONE", "#N/A", "-", "0000-00-00", "0000-00-00 00:00:00");

    /** Takes a value as UTF-8, which is valid only during the call. */
    public interface Visitor {
        void accept(int field, byte[] bytes, int start, int end);
    }

    final TextFormat format;
    final List<Column> columns;
    final ServerAnswers server;
    final int loadedCount;
    private final boolean asText;
    private final byte[][] nullWords;
    private final Column[] absent;

    TextDecoder(TextFormat format, List<Column> columns, ServerInput server, boolean asText, Charset valueCharset) {
        this.format = format;
        this.columns = columns;
        this.server = new ServerAnswers(server);
        this.asText = asText;
        this.loadedCount =
                (int) format.fields().stream().filter(FieldFormat::isLoaded).count();
        this.absent = columns.subList(loadedCount, columns.size()).toArray(Column[]::new);
        this.nullWords = format.nullWords().stream()
                .filter(word -> !word.isEmpty())
                .map(word -> word.getBytes(valueCharset))
                .toArray(byte[][]::new);
    }

    /** Whether a value of the record has a spelling that only the server can read. */
    public abstract boolean needsServer(byte[] bytes, int start, int end);

    /** Shows the values that are not null, of the fields that are wanted, if the record has the right fields. */
    public abstract void visit(byte[] bytes, int start, int end, boolean[] wanted, Visitor visitor);

    final boolean isNullWord(byte[] bytes, int start, int end) {
        return Bytes.isOneOf(nullWords, bytes, start, end);
    }

    final boolean writeAbsent(RowWriter out) {
        for (Column column : absent) {
            if (!writeAbsent(column, out)) {
                return false;
            }
        }
        return true;
    }

    final boolean writeAbsent(Column column, RowWriter out) {
        Constant value = column.defaultValue();
        if (value == null) {
            out.writeNull();
        } else if (asText) {
            byte[] text = value.postgresText().getBytes(UTF_8);
            out.writeBytes(text, 0, text.length);
        } else {
            value.writeTo(out);
        }
        return value != null || !column.notNull();
    }

    /** For a bad record whose fields are all good. */
    final RowFault explainAbsent() {
        Column missing = Stream.of(absent)
                .filter(column -> !writeAbsent(column, DiscardingWriter.ANY))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("a row was found bad, but none of its fields is"));
        return new RowFault(
                Fault.NULL_NOT_ALLOWED.errorNumber(),
                missing.name(),
                "the file has no field for the column, which does not take null");
    }

    /** {@code shown} is the value in single quotes. */
    final RowFault describe(Fault fault, FieldReader reader, String shown) {
        Column column = reader.column;
        String detail =
                fault == Fault.UNDECODABLE ? " " + format.syntax().encoding().label() : reader.detailOf(fault);
        boolean usualNull = fault != Fault.UNSETTLED_NULL
                && !column.notNull()
                && USUAL_NULLS.contains(shown.substring(1, shown.length() - 1).toUpperCase(Locale.ROOT));
        return new RowFault(
                fault.errorNumber(),
                column.name(),
                shown + " " + fault.text() + detail + (usualNull ? "; --null " + shown + " reads it as null" : ""));
    }
}
