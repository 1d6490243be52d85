package io.paraload.format;

import io.paraload.format.internal.record.ByteLocator;
import io.paraload.format.internal.record.FieldRowDecoder;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How the records of a control file's input are laid out. A column without a field gets its default value, or null.
 *
 * @param supplied the columns for which each record's {@link Envelope} may bring a value
 * @param enveloped whether the records are in envelopes
 */
public record RecordFormat(
        Kind kind,
        DatDialect dialect,
        List<FieldSpec> fields,
        ValueRules rules,
        List<Integer> supplied,
        boolean enveloped) {
    /** The names are sent in tasks, so they never change. */
    public enum Kind {
        DAT,
        FIXED,
        BINARY,
        UNLOAD
    }

    /** A field for each column, in order, by HiRDB's default rules. */
    public static RecordFormat plain(DatDialect dialect, int columnCount) {
        return new RecordFormat(
                Kind.DAT,
                dialect,
                IntStream.range(0, columnCount)
                        .mapToObj(column -> FieldSpec.of(column, InputType.DELIMITED))
                        .toList(),
                ValueRules.NONE,
                List.of(),
                false);
    }

    public RecordFormat inEnvelopes(List<Integer> suppliedColumns) {
        return new RecordFormat(kind, dialect, fields, rules, suppliedColumns, true);
    }

    public RecordFormat withFields(List<FieldSpec> others) {
        return new RecordFormat(kind, dialect, others, rules, supplied, enveloped);
    }

    /** For one thread. */
    public Framing newFraming() {
        if (enveloped) {
            return Envelope.framing();
        }
        return kind == Kind.DAT ? new RecordScanner(dialect) : new ByteLocator(this);
    }

    /** For one thread. */
    public RowDecoder newDecoder(List<Column> columns) {
        return fields.equals(plain(dialect, columns.size()).fields()) && !enveloped
                ? new DatRowDecoder(dialect, columns, rules)
                : new FieldRowDecoder(this, columns);
    }
}
