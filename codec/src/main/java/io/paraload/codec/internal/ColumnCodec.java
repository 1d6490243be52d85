package io.paraload.codec.internal;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.PgType;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.Task;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A task's columns. */
public final class ColumnCodec {
    private ColumnCodec() {}

    /** {@code naming} gives the column's name on the server. */
    public static ColumnSpec write(Column column, UnaryOperator<String> naming) {
        ColumnSpec.Builder spec = ColumnSpec.newBuilder()
                .setName(naming.apply(column.name()))
                .setLabel(column.name())
                .setKind(column.type().kind().name())
                .setLength(column.type().length())
                .setScale(column.type().scale())
                .setMaxElements(column.type().maxElements())
                .setUtf16(column.type().utf16())
                .setNotNull(column.notNull());
        PgType described = column.type().pgType();
        if (described != null) {
            spec.setPgType(ColumnSpec.CatalogType.newBuilder()
                    .setBase(described.base())
                    .setModifier(described.modifier())
                    .setArray(described.isArray())
                    .setOid(described.oid())
                    .setName(described.name())
                    .addAllLabels(described.labels()));
        }
        Constant defaultValue = column.defaultValue();
        return (defaultValue == null ? spec : spec.setDefaultText(defaultValue.text())).build();
    }

    /** {@code naming} chooses between the name on the server and the one that messages show. */
    public static List<Column> read(Task task, Function<ColumnSpec, String> naming) {
        return task.getColumnsList().stream()
                .map(spec -> {
                    ColumnType type = new ColumnType(
                            TypeKind.valueOf(spec.getKind()),
                            spec.getLength(),
                            spec.getScale(),
                            spec.getMaxElements(),
                            spec.hasPgType() ? read(spec.getPgType()) : null,
                            spec.getUtf16());
                    Constant defaultValue = spec.hasDefaultText() ? Constant.parse(type, spec.getDefaultText()) : null;
                    return new Column(naming.apply(spec), type, spec.getNotNull(), defaultValue);
                })
                .toList();
    }

    private static PgType read(ColumnSpec.CatalogType sent) {
        return new PgType(
                sent.getBase(),
                sent.getModifier(),
                sent.getArray(),
                sent.getOid(),
                sent.getName(),
                List.copyOf(sent.getLabelsList()));
    }
}
