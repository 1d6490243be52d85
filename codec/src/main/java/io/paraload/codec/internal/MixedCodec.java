package io.paraload.codec.internal;

import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.DateOrder;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.cells.CellLayout;
import io.paraload.format.internal.mixed.MixedDecoder;
import io.paraload.format.internal.mixed.Part;
import io.paraload.format.internal.textfile.TextFormat;
import io.paraload.protocol.message.CsvSpec;
import io.paraload.protocol.message.MixedSpec;
import io.paraload.protocol.message.Task;
import java.util.List;

/** Files that differ in layout, or whose rows get values from outside them. The rest is as in {@link CsvCodec}. */
public record MixedCodec(List<Part> parts, String timeZone, DateOrder dateOrder, String textReason)
        implements RecordCodec {
    static MixedCodec read(Task task) {
        CsvSpec common = task.getCsv();
        return new MixedCodec(
                task.getMixed().getPartsList().stream().map(MixedCodec::read).toList(),
                common.getTimeZone(),
                DateOrder.valueOf(common.getDateOrder()),
                common.getTextReason());
    }

    private static Part read(MixedSpec.Part part) {
        return new Part(
                part.hasCells()
                        ? read(part.getCells())
                        : CsvCodec.read(part.getCsv(), DialectCodec.read(part.getDat()))
                                .format(),
                List.copyOf(part.getOwnList()),
                List.copyOf(part.getSuppliedList()),
                part.getSuppliedFieldsList().stream().map(CsvCodec::read).toList());
    }

    private static CellLayout read(MixedSpec.Cells cells) {
        return new CellLayout(
                List.copyOf(cells.getPositionsList()),
                cells.getFieldsList().stream().map(CsvCodec::read).toList(),
                List.copyOf(cells.getNullWordsList()));
    }

    @Override
    public void writeTo(Task.Builder task) {
        task.setDat(DialectCodec.write(DatDialect.plain(TextEncoding.UTF_8, ',')))
                .setCsv(CsvSpec.newBuilder()
                        .setTimeZone(timeZone)
                        .setDateOrder(dateOrder.name())
                        .setTextReason(textReason))
                .setMixed(MixedSpec.newBuilder()
                        .addAllParts(parts.stream().map(MixedCodec::write).toList()));
    }

    private static MixedSpec.Part write(Part part) {
        MixedSpec.Part.Builder written = MixedSpec.Part.newBuilder();
        if (part.layout() instanceof CellLayout cells) {
            written.setCells(MixedSpec.Cells.newBuilder()
                    .addAllPositions(cells.positions())
                    .addAllFields(cells.fields().stream().map(CsvCodec::write).toList())
                    .addAllNullWords(cells.nullWords()));
        } else {
            Task.Builder alone = Task.newBuilder();
            new CsvCodec((TextFormat) part.layout(), "", DateOrder.UNKNOWN, "").writeTo(alone);
            written.setDat(alone.getDat()).setCsv(alone.getCsv());
        }
        return written.addAllOwn(part.own())
                .addAllSupplied(part.supplied())
                .addAllSuppliedFields(
                        part.suppliedFields().stream().map(CsvCodec::write).toList())
                .build();
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns, ServerInput server) {
        return new MixedDecoder(parts, columns, server, !textReason.isEmpty());
    }
}
