package io.paraload.coordinator.control;

import io.paraload.coordinator.split.InputException;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Envelope;
import io.paraload.format.FieldSpec;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowWriter;
import io.paraload.format.Speller;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives one column a value that is not in the record. It is asked for each record in turn. */
interface Supply extends Closeable {
    Envelope.Part valueFor(byte[] record) throws IOException;

    /** For a record that is not loaded. */
    default void pass() throws IOException {}

    /** After the last record. */
    default void finish() throws IOException {}

    /** As {@code Reading.checkUnchanged}, for files that are read bit by bit. For any thread. */
    default void checkUnchanged() throws InputException {}

    /** As {@code Reading.checkBeforeCommit}. For any thread. */
    default void checkBeforeCommit() throws InputException {}

    /** Of the values so far, if a job that goes on reads them again; else "". It is stored, so its form must stay. */
    default String digest() {
        return "";
    }

    @Override
    default void close() throws IOException {}

    /** Reads one column of a record as another type, with no default and perhaps another test for null. */
    final class Probe {
        private final RowDecoder decoder;
        private final int[] column;
        private final Speller speller;

        Probe(FormatResolver.Resolved resolved, int index, ColumnType type, FieldSpec.@Nullable NullTest test) {
            List<Column> columns = new ArrayList<>(resolved.columns());
            columns.set(index, new Column(columns.get(index).name(), type, false, null));
            RecordFormat format = resolved.format();
            this.decoder = format.withFields(format.fields().stream()
                            .map(field -> field.column() == index && test != null ? field.nullIf(test) : field)
                            .toList())
                    .newDecoder(columns);
            this.column = new int[] {index};
            this.speller = new Speller(type);
        }

        /** Null if the record is bad. */
        @Nullable
        Speller read(byte[] record) {
            return decoder.decodeColumns(record, 0, record.length, column, new RowWriter[] {speller}) ? speller : null;
        }
    }
}
