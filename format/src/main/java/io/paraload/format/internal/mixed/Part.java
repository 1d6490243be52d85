package io.paraload.format.internal.mixed;

import io.paraload.format.Column;
import io.paraload.format.CsvFormat;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.record.RecordLayout;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The files of a mixed input that are laid out alike. A column that gets no value from it gets its default, or null.
 *
 * @param own the place among the load's columns of each field that is loaded
 * @param supplied the place of each value in a {@link Tag}
 * @param suppliedFields how those values are read
 */
public record Part(RecordLayout layout, List<Integer> own, List<Integer> supplied, List<FieldFormat> suppliedFields) {
    /** For the records of one file, without their tag. */
    public RowDecoder newDecoder(List<Column> columns, ServerInput server, byte[] tag) {
        PartDecoder decoder = new PartDecoder(this, columns, server, false);
        decoder.supply(tag, 0, tag.length);
        return decoder;
    }

    /** What is wrong with the values of a tag, if anything. */
    public Optional<RowFault> faultIn(byte[] tag, List<Column> columns, ServerInput server) {
        RowDecoder decoder =
                tagFormat().newDecoder(supplied.stream().map(columns::get).toList(), server, false);
        byte[] line = Arrays.copyOfRange(tag, Tag.HEADER_BYTES, tag.length);
        return decoder.check(line, 0, line.length)
                ? Optional.empty()
                : Optional.of(decoder.explain(line, 0, line.length));
    }

    public List<Column> ownOf(List<Column> columns) {
        return own.stream().map(columns::get).toList();
    }

    /** The values of a tag follow an empty field, so that there may be none. */
    TextFormat tagFormat() {
        return new TextFormat(
                Tag.SYNTAX,
                Stream.concat(Stream.of(FieldFormat.of(CsvFormat.Use.IGNORED)), suppliedFields.stream())
                        .toList(),
                List.of(TextFormat.NULL_MARK),
                false,
                Set.of());
    }
}
