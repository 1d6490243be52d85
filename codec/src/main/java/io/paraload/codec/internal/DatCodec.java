package io.paraload.codec.internal;

import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.DatRowDecoder;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.protocol.message.Task;
import java.util.List;

/** HiRDB's DAT format, with one field for each column. Workers of every release read it. */
public record DatCodec(DatDialect dialect) implements RecordCodec {
    @Override
    public void writeTo(Task.Builder task) {
        task.setDat(DialectCodec.write(dialect));
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns, ServerInput server) {
        return new DatRowDecoder(dialect, columns);
    }
}
