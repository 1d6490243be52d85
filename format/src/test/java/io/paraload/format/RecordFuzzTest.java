package io.paraload.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The first bytes of an input choose the dialect and the types, and the rest are the records. The build replays the
 * inputs that once failed; with JAZZER_FUZZ=1, Jazzer looks for more.
 */
class RecordFuzzTest {
    private static final int SETTINGS_BYTES = 8;
    private static final int COLUMN_COUNT = 2;
    private static final String SEPARATORS = ",;|\t";

    /** It refuses every value but the times by which a zone's offset is found. */
    private static final ServerInput SERVER = (type, text) -> new ServerInput.Answer(
            type.kind() == TypeKind.TIMESTAMPTZ && text.matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d(:\\d\\d)?")
                    ? ByteBuffer.allocate(8).putLong(0, micros(text))
                    : null,
            "no");

    private static long micros(String local) {
        try {
            return Duration.between(LocalDateTime.of(2000, 1, 1, 0, 0), LocalDateTime.parse(local))
                            .toSeconds()
                    * 1_000_000;
        } catch (DateTimeException impossible) {
            return 0;
        }
    }

    private static <T> T pick(T[] choices, byte chooser) {
        return choices[(chooser & 0xFF) % choices.length];
    }

    private static List<Column> columns(byte[] input) {
        return IntStream.range(0, COLUMN_COUNT)
                .mapToObj(i -> {
                    TypeKind kind = pick(TypeKind.values(), input[2 + i]);
                    int size = 1 + (input[4] & 0xFF) % 38;
                    int scale = kind == TypeKind.DECIMAL
                            ? (input[5] & 0xFF) % (size + 1)
                            : kind.name().startsWith("TIMESTAMP") ? (input[5] & 0xFF) % 7 : 0;
                    boolean sized =
                            kind == TypeKind.DECIMAL || kind.isBinary() || (kind.isText() && kind != TypeKind.TEXT);
                    return new Column(
                            "c" + i, new ColumnType(kind, sized ? size : 0, scale), (input[1] & (16 << i)) != 0, null);
                })
                .toList();
    }

    private static DatDialect dialect(byte[] input, boolean extended) {
        return new DatDialect(
                pick(TextEncoding.values(), input[0]),
                (byte) SEPARATORS.charAt(input[1] & 3),
                extended,
                (byte) '"',
                (input[1] & 8) != 0);
    }

    @FuzzTest(maxDuration = "2m")
    void csv(byte[] input) {
        if (input.length <= SETTINGS_BYTES) {
            return;
        }
        CsvFormat.Field field = new CsvFormat.Field(
                CsvFormat.Use.LOADED, pick(DateOrder.values(), input[6]), pick(NumberStyle.values(), input[7]));
        List<CsvFormat.Field> fields = new ArrayList<>(Collections.nCopies(COLUMN_COUNT, field));
        if ((input[1] & 4) != 0) {
            fields.add(CsvFormat.Field.of(CsvFormat.Use.PADDING));
        }
        DatDialect dialect =
                DatDialect.extended(pick(TextEncoding.values(), input[0]), SEPARATORS.charAt(input[1] & 3));
        CsvFormat format = new CsvFormat(dialect, fields, (input[1] & 64) != 0 ? "NA" : "", input[1] < 0);
        check(input, new RecordScanner(dialect), new CsvRowDecoder(format, columns(input), SERVER, false));
        check(input, new RecordScanner(dialect), new CsvRowDecoder(format, columns(input), SERVER, true));
    }

    /** COPY's text, MySQL's, and CSV with any quote and escape. */
    @FuzzTest(maxDuration = "2m")
    void escaped(byte[] input) {
        if (input.length > SETTINGS_BYTES) {
            FileFormat format = pick(new FileFormat[] {FileFormat.CSV, FileFormat.TEXT, FileFormat.MYSQL}, input[5]);
            Syntax syntax = Syntax.csv(pick(TextEncoding.values(), input[0]), SEPARATORS.charAt(input[1] & 3))
                    .as(format);
            if (format != FileFormat.TEXT) {
                syntax = syntax.withQuote("\0\"'".charAt((input[4] & 0xFF) % 3));
            }
            checkText(
                    input,
                    format == FileFormat.CSV
                            ? syntax.withEscape(input[4] < 0 ? '\\' : Syntax.NONE)
                                    .skippingSpace((input[1] & 4) != 0)
                            : syntax.keepingReturn((input[1] & 4) != 0));
        }
    }

    @FuzzTest(maxDuration = "2m")
    void jsonLines(byte[] input) {
        if (input.length > SETTINGS_BYTES) {
            checkText(
                    input,
                    Syntax.csv(pick(TextEncoding.values(), input[0]), ',').as(FileFormat.JSONL));
        }
    }

    private static void checkText(byte[] input, Syntax syntax) {
        List<Column> columns = columns(input);
        ValueStyle style = new ValueStyle(
                pick(DateOrder.values(), input[6]),
                pick(DateUnit.values(), (byte) (input[6] >> 4)),
                pick(NumberStyle.values(), input[7]),
                input[7] < 0);
        List<FieldFormat> fields = columns.stream()
                .map(column -> column.type().kind() == TypeKind.TEXT
                        ? new FieldFormat(
                                CsvFormat.Use.LOADED,
                                column.name(),
                                style,
                                pick(FieldFormat.Nesting.values(), (byte) (input[7] >> 2)),
                                pick(Trap.values(), (byte) (input[7] >> 4)))
                        : new FieldFormat(
                                CsvFormat.Use.LOADED, column.name(), style, FieldFormat.Nesting.NONE, Trap.NONE))
                .toList();
        TextFormat format = new TextFormat(
                syntax,
                fields,
                (input[1] & 64) != 0 ? List.of("NA", "") : List.of(TextFormat.NULL_MARK),
                input[1] < 0,
                (input[1] & 8) != 0 ? Set.of(Doubt.values()) : Set.of());
        check(input, syntax.newScanner(), format.newDecoder(columns, SERVER, false));
        check(input, syntax.newScanner(), format.newDecoder(columns, SERVER, true));
    }

    @FuzzTest(maxDuration = "2m")
    void dat(byte[] input) {
        if (input.length > SETTINGS_BYTES) {
            DatDialect dialect = dialect(input, (input[1] & 4) != 0);
            check(input, new RecordScanner(dialect), new DatRowDecoder(dialect, columns(input)));
        }
    }

    @FuzzTest(maxDuration = "2m")
    void binary(byte[] input) {
        if (input.length <= SETTINGS_BYTES) {
            return;
        }
        DatDialect dialect = dialect(input, false);
        List<Column> columns = columns(input);
        // A field may be of another type than its column, as a -c file allows.
        List<FieldSpec> fields = IntStream.range(0, COLUMN_COUNT)
                .mapToObj(i -> {
                    InputType other = InputType.internal(columns.get(1 - i).type(), dialect.encoding());
                    return FieldSpec.of(
                            i,
                            input[6] < 0 && other.suits(columns.get(i).type())
                                    ? other
                                    : InputType.internal(columns.get(i).type(), dialect.encoding()));
                })
                .toList();
        ValueRules rules = new ValueRules(
                (input[7] & 1) != 0,
                (input[7] & 2) != 0,
                (input[7] & 4) != 0,
                (input[7] & 8) != 0,
                (input[7] & 16) != 0,
                (input[7] & 32) != 0,
                "",
                true);
        RecordFormat format = new RecordFormat(RecordFormat.Kind.BINARY, dialect, fields, rules, List.of(), false);
        check(input, format.newFraming(), format.newDecoder(columns));
    }

    /** A bad record has a reason. A good one has the values by which it was routed, whatever lies around it. */
    private static void check(byte[] input, Framing scanner, RowDecoder decoder) {
        for (int start = SETTINGS_BYTES; start < input.length; ) {
            int found = scanner.recordEnd(input, start, input.length);
            int end = found < 0 ? input.length : found;
            byte[] alone = Arrays.copyOfRange(input, start, end);
            Spelled values = new Spelled();
            Spelled valuesAlone = new Spelled();
            Spelled keys = new Spelled();
            boolean good = decoder.decode(input, start, end, values);
            assertThat(decoder.decode(alone, 0, alone.length, valuesAlone)).isEqualTo(good);
            boolean routed = decoder.decodeColumns(input, start, end, new int[] {0, 1}, new RowWriter[] {keys, keys});
            if (good) {
                assertThat(routed).isTrue();
                assertThat(values.values)
                        .hasSize(COLUMN_COUNT)
                        .isEqualTo(keys.values)
                        .isEqualTo(valuesAlone.values);
                assertThat(values.decimalForms).isEqualTo(keys.decimalForms);
            } else {
                assertThat(decoder.explain(input, start, end).cause())
                        .isNotEmpty()
                        .doesNotContain("\n");
            }
            start = end;
        }
    }
}
