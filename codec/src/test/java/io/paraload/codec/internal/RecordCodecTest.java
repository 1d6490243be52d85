package io.paraload.codec.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.CsvFormat;
import io.paraload.format.DatDialect;
import io.paraload.format.DateOrder;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import io.paraload.format.NumberStyle;
import io.paraload.format.RecordFormat;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.ValueRules;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.Task;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A worker reads from a task just what the coordinator wrote there. */
class RecordCodecTest {
    private static final DatDialect DIALECT =
            new DatDialect(TextEncoding.SHIFT_JIS, (byte) ';', true, (byte) '\'', false);

    static Stream<RecordCodec> codecs() {
        CsvFormat csv = new CsvFormat(
                DIALECT,
                List.of(
                        new CsvFormat.Field(CsvFormat.Use.LOADED, DateOrder.DMY, NumberStyle.COMMA),
                        CsvFormat.Field.of(CsvFormat.Use.IGNORED)),
                "NULL",
                true);
        // One flag at a time, so that two that are swapped show.
        Stream<RecordCodec> laidOut = IntStream.range(0, 12)
                .mapToObj(on -> new FieldsCodec(new RecordFormat(
                        RecordFormat.Kind.FIXED,
                        DIALECT,
                        List.of(new FieldSpec(
                                1,
                                new InputType(InputType.Form.VARYING, 9, 2),
                                on % 2 == 0 ? null : new FieldSpec.NullTest(3, "FF"),
                                new FieldSpec.Repetition(4, on == 0, on == 1, on == 2),
                                on == 3,
                                -1)),
                        new ValueRules(on == 4, on == 5, on == 6, on == 7, on == 8, on == 9, "UTF-16BE", on == 10),
                        List.of(5),
                        on == 11)));
        FieldFormat field = new FieldFormat(
                CsvFormat.Use.LOADED,
                "key",
                new ValueStyle(DateOrder.YMD, DateUnit.EXCEL, NumberStyle.GROUPED, true),
                FieldFormat.Nesting.ARRAY,
                Trap.INNER_DATES);
        Syntax plain = Syntax.csv(TextEncoding.EUC_JP, '|');
        Stream<RecordCodec> texts = Stream.of(
                        plain,
                        plain.withQuote(Syntax.NONE).withEscape('^').skippingSpace(true),
                        plain.as(FileFormat.MYSQL).withQuote('\'').keepingReturn(true),
                        plain.as(FileFormat.JSONL))
                .map(syntax -> new CsvCodec(
                        new TextFormat(syntax, List.of(field), List.of("NA", ""), false, Set.of(Doubt.QUOTES)),
                        "",
                        DateOrder.UNKNOWN,
                        ""));
        return Stream.concat(
                Stream.of(
                        new DatCodec(DIALECT),
                        new CsvCodec(TextFormat.of(csv), "Asia/Tokyo", DateOrder.MDY, "a reason")),
                Stream.concat(texts, laidOut));
    }

    @ParameterizedTest
    @MethodSource("codecs")
    void aFormatSurvivesTheWire(RecordCodec codec) throws Exception {
        Task.Builder task = Task.newBuilder();
        codec.writeTo(task);
        assertThat(RecordCodec.of(Task.parseFrom(task.build().toByteArray()))).isEqualTo(codec);
    }

    @Test
    void aColumnKeepsBothOfItsNames() {
        ColumnType type = new ColumnType(TypeKind.DECIMAL, 9, 2, 0);
        Column column = new Column("PRICE", type, true, Constant.parse(type, "1.50"));
        Task task = Task.newBuilder()
                .addColumns(ColumnCodec.write(column, name -> "price"))
                .build();
        assertThat(ColumnCodec.read(task, ColumnSpec::getLabel)).containsExactly(column);
        assertThat(ColumnCodec.read(task, ColumnSpec::getName))
                .extracting(Column::name)
                .containsExactly("price");
    }
}
