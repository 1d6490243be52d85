package io.paraload.format.internal.record;

import io.paraload.format.Column;
import io.paraload.format.FieldSpec;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowWriter;
import io.paraload.format.SentValues;
import io.paraload.format.Speller;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.RowFaults;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A value of an unload file, whose column has the same type as the one that it came from, or a wider one. */
final class SentCell extends Cell {
    private final NullMark mark;

    SentCell(Column column, FieldSpec field, RecordFormat format) {
        super(column, format.dialect(), format.rules());
        this.mark = new NullMark(field.nullTest());
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        if (start == Locator.NULL || mark.isAt(bytes, start, end)) {
            return writeMarkedNull(out);
        }
        SentValues.replay(column.type(), ByteBuffer.wrap(bytes, start, end - start), out);
        return null;
    }

    @Override
    String show(byte[] bytes, int start, int end) {
        if (start == Locator.NULL || column.type().isArray()) {
            return "the value";
        }
        Speller speller = new Speller(column.type());
        SentValues.replay(column.type(), ByteBuffer.wrap(bytes, start, end - start), speller);
        return RowFaults.show(speller.text(), 0, speller.text().length, TextEncoding.UTF_8);
    }
}
