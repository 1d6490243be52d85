package io.paraload.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.internal.pgtext.DateSpelling;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.Spelling;
import io.paraload.format.internal.text.FieldCursor;
import io.paraload.format.internal.textfile.Syntax;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What detection asks about a few records and values, answered by the code that will read them. */
public final class CsvSamples {
    private CsvSamples() {}

    /** A record's fields, or nothing if its quotes are wrong. Undecodable bytes become U+FFFD. */
    public static List<String> fieldsOf(DatDialect dialect, byte[] bytes, int start, int end) {
        FieldCursor cursor = new FieldCursor(dialect);
        cursor.reset(bytes, start, Syntax.csv(dialect.encoding(), ',').contentEnd(bytes, start, end));
        Charset charset = dialect.encoding().charset();
        List<String> fields = new ArrayList<>();
        while (cursor.next()) {
            fields.add(new String(cursor.bytes(), cursor.start(), cursor.end() - cursor.start(), charset));
        }
        return cursor.isMalformed() ? List.of() : fields;
    }

    /** The value with its date as yyyy-mm-dd, if it can be read in that order. */
    public static Optional<String> dateIn(DateOrder order, String value) {
        byte[] bytes = value.strip().getBytes(UTF_8);
        Spelling spelling = new DateSpelling(order, DateUnit.NONE);
        return spelling.respell(bytes, 0, bytes.length) == null
                ? Optional.of(new String(spelling.bytes(), 0, spelling.length(), UTF_8))
                : Optional.empty();
    }
}
