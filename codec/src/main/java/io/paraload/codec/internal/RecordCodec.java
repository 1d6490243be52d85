package io.paraload.codec.internal;

import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.protocol.message.Task;
import java.util.List;

/** One format of records with its settings: all that a worker needs to turn a record into values. */
public interface RecordCodec {
    /** The registry of formats: the one that a coordinator has written into the task. */
    static RecordCodec of(Task task) {
        if (task.hasMixed()) {
            return MixedCodec.read(task);
        }
        DatDialect dialect = DialectCodec.read(task.getDat());
        if (task.hasCsv()) {
            return CsvCodec.read(task.getCsv(), dialect);
        }
        return task.hasRecord() ? FieldsCodec.read(task.getRecord(), dialect) : new DatCodec(dialect);
    }

    void writeTo(Task.Builder task);

    /** For one thread. {@code server} parses the values whose spelling only PostgreSQL knows. */
    RowDecoder newDecoder(List<Column> columns, ServerInput server);
}
