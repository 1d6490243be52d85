package io.paraload.coordinator.control;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.DatDialect;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import io.paraload.format.RecordFormat;
import io.paraload.format.RecordFormat.Kind;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.record.FixedText;
import io.paraload.protocol.Protocol;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lays a load's directions beside its table, and finds which field goes to which column. */
public final class FormatResolver {
    private static final int MAX_FILE_NAME_BYTES = 1024;

    /** The columns are the table's, with the defaults that this load gives them. Each has its entry, if the input has it. */
    public record Resolved(RecordFormat format, List<Column> columns, Map<Integer, FieldEntry> entries) {}

    private final Directions directions;
    private final Directions.Format format;
    private final DatDialect dialect;
    private final List<Column> columns;
    /** Whether the -c file is one that an earlier pdrorg wrote, whose strings are then taken as that release took them. */
    private final boolean asUnloaded;

    private final List<String> mistakes = new ArrayList<>();
    private final Map<Integer, FieldEntry> byColumn = new TreeMap<>();

    public FormatResolver(Directions directions, DatDialect dialect, List<Column> columns) {
        this.directions = directions;
        this.format = directions.format();
        this.dialect = dialect;
        this.asUnloaded = isAsUnloaded(format.entries(), columns, dialect.encoding());
        this.columns =
                asUnloaded ? columns.stream().map(FormatResolver::withoutUtf16).toList() : columns;
    }

    /** Beyond its spelling, such a file has pdrorg's marks of null, or needs none and has pdrorg's widths. */
    private static boolean isAsUnloaded(List<FieldEntry> entries, List<Column> columns, TextEncoding encoding) {
        if (entries.isEmpty() || entries.get(0).text() != FieldEntry.Text.PERHAPS_UNLOADED) {
            return false;
        }
        List<FieldEntry> fields = entries.subList(0, entries.size() - 1);
        return fields.stream().anyMatch(entry -> entry.nullTest() != null)
                || fields.stream()
                        .allMatch(entry -> columns.stream()
                                .anyMatch(column -> column.name().equals(entry.column())
                                        && column.notNull()
                                        && FixedText.widthOf(column.type().withUtf16(false), encoding)
                                                == Objects.requireNonNull(entry.type())
                                                        .length()));
    }

    private static Column withoutUtf16(Column column) {
        return new Column(column.name(), column.type().withUtf16(false), column.notNull(), column.defaultValue());
    }

    /** What the operator should know of how the fields are taken. For after {@link #resolve}. */
    List<Notice> notices() {
        List<Notice> notices = new ArrayList<>();
        if (asUnloaded
                && byColumn.keySet().stream()
                        .anyMatch(index -> columns.get(index).type().kind().isBlankPadded())) {
            notices.add(
                    Notice.remark("The -c file is as an earlier pdrorg --structure wrote it, so quotes in CHAR fields"
                            + " are data; mode=text on any line removes them."));
        }
        String lobs = byColumn.keySet().stream()
                .filter(this::isLobLeftOut)
                .map(index -> columns.get(index).name())
                .collect(joining(", "));
        if (!lobs.isEmpty()) {
            notices.add(Notice.Id.LOBS_NOT_LOADED.with(
                    "there is no lobdata statement, so the rows are loaded without the BLOB values of " + lobs));
        }
        return notices;
    }

    /** Without a lobdata statement, HiRDB loads only the other columns. */
    private boolean isLobLeftOut(int index) {
        return index >= 0
                && columns.get(index).type().kind() == TypeKind.BLOB
                && format.kind() != Kind.UNLOAD
                && !format.rules().inlineLobs()
                && directions.supplies().lobDirectory() == null
                && directions.supplies().lobColumns().isEmpty();
    }

    /** {@code unloaded} are the columns of an unload file, and else empty. All mistakes are told at once, a line each. */
    public Resolved resolve(List<Column> unloaded) throws InputException {
        List<FieldSpec> fields = new ArrayList<>();
        List<FieldEntry> entries = entries();
        long fieldCount = entries.stream().filter(entry -> !entry.added()).count();
        if (format.kind() == Kind.UNLOAD && fieldCount != unloaded.size()) {
            throw new InputException("the unload file has " + unloaded.size() + " columns, and "
                    + (format.entries().isEmpty() ? "the table " : "the -c file has fields for ") + fieldCount
                    + "; a -c file names a column for each, or *skipdata*");
        }
        int place = 0;
        for (FieldEntry entry : entries) {
            int column = entry.column().isEmpty() ? FieldSpec.SKIPPED : indexOf(entry);
            if (!entry.added()) {
                fields.add(field(entry, column, format.kind() == Kind.UNLOAD ? unloaded.get(place++) : null));
            }
        }
        for (int i = 0; i < columns.size(); i++) {
            if (!byColumn.containsKey(i)
                    && columns.get(i).notNull()
                    && columns.get(i).defaultValue() == null) {
                mistakes.add("the -c file has no line for " + columns.get(i).name()
                        + ", which is NOT NULL and has no default");
            }
        }
        RecordFormat resolved = new RecordFormat(format.kind(), dialect, fields, format.rules(), List.of(), false);
        if (mistakes.isEmpty() && resolved.newFraming().fixedBytes() > Protocol.MAX_RECORD_BYTES) {
            mistakes.add("a record would be longer than the limit of " + (Protocol.MAX_RECORD_BYTES >> 20) + " MiB");
        }
        if (!mistakes.isEmpty()) {
            throw new InputException(String.join("\n", mistakes));
        }
        return new Resolved(
                resolved,
                IntStream.range(0, columns.size())
                        .mapToObj(this::withItsDefault)
                        .toList(),
                byColumn);
    }

    private List<FieldEntry> entries() {
        if (format.kind() != Kind.BINARY && !format.entries().isEmpty()) {
            return format.entries();
        }
        List<FieldEntry> all = columns.stream()
                .map(column -> FieldEntry.plain(column.name()))
                .collect(Collectors.toCollection(ArrayList::new));
        for (FieldEntry entry : format.entries()) {
            int index = Integer.parseInt(entry.column()) - 1;
            if (index >= columns.size() || !all.get(index).place().isEmpty()) {
                mistake(
                        entry,
                        index >= columns.size()
                                ? "the table has only " + columns.size() + " columns"
                                : "column " + entry.column() + " has a line already");
            } else {
                all.set(
                        index,
                        new FieldEntry(
                                entry.place(),
                                columns.get(index).name(),
                                false,
                                null,
                                entry.nullTest(),
                                entry.elements(),
                                false,
                                -1,
                                entry.numbering(),
                                null));
            }
        }
        return all;
    }

    private int indexOf(FieldEntry entry) {
        int index = columns.stream().map(Column::name).toList().indexOf(entry.column());
        if (index < 0) {
            mistake(
                    entry,
                    "the table has no column " + entry.column() + "; its columns are "
                            + columns.stream().map(Column::name).collect(joining(", ")));
        } else if (byColumn.put(index, entry) != null) {
            mistake(entry, entry.column() + " has a line already");
        } else if (entry.numbering() != null
                && (!columns.get(index).type().kind().isNumber()
                        || columns.get(index).type().isArray())) {
            mistake(
                    entry,
                    "a sequence cannot number " + entry.column() + ", which is "
                            + columns.get(index).type());
        }
        return index;
    }

    private FieldSpec field(FieldEntry entry, int index, @Nullable Column unloaded) {
        ColumnType target = index < 0 ? null : columns.get(index).type();
        InputType given = entry.type();
        InputType type =
                switch (format.kind()) {
                    case DAT -> InputType.DELIMITED;
                    case FIXED -> Objects.requireNonNull(given);
                    case UNLOAD -> InputType.SENT;
                    case BINARY ->
                        Objects.requireNonNull(target).kind() == TypeKind.BLOB
                                        && !format.rules().inlineLobs()
                                ? new InputType(InputType.Form.LONG_VARYING, MAX_FILE_NAME_BYTES, 0)
                                : InputType.internal(target, dialect.encoding());
                };
        if (target != null && format.kind() == Kind.FIXED && !type.suits(target)) {
            mistake(entry, entry.column() + " is " + target + ", and cannot take a field of this type");
        }
        if (target != null && unloaded != null && !holds(target, unloaded.type())) {
            mistake(
                    entry,
                    entry.column() + " is " + target + ", but its field in the unload file, " + unloaded.name()
                            + ", is " + unloaded.type());
        }
        FieldSpec.NullTest test = entry.nullTest();
        if (test != null
                && type.form() != InputType.Form.SENT
                && test.position() > 0
                && test.position() - 1L + test.hex().length() / 2 > type.valueBytes()) {
            mistake(entry, "null= reaches past the end of the field, which has " + type.valueBytes() + " bytes");
        }
        boolean isText = format.kind() == Kind.FIXED
                && type.form() == InputType.Form.CHAR
                && target != null
                && target.kind().isText()
                && entry.text() != FieldEntry.Text.BYTES
                && !asUnloaded;
        return new FieldSpec(
                isLobLeftOut(index) ? FieldSpec.SKIPPED : index,
                type,
                test,
                unloaded != null ? FieldSpec.Repetition.NONE : repetition(entry, target, type),
                entry.stripsQuotes() || (isText && entry.text() != FieldEntry.Text.KEEPS_QUOTES),
                isText
                                && entry.filler() < 0
                                && !Objects.requireNonNull(target).kind().isBlankPadded()
                        ? ' '
                        : entry.filler());
    }

    /** The same type, or a longer string of the same kind. */
    private static boolean holds(ColumnType target, ColumnType source) {
        return target.withUtf16(false).equals(source)
                || (target.kind() == source.kind()
                        && (target.kind().isText() || target.kind().isBinary())
                        && !target.isArray()
                        && !source.isArray()
                        && target.length() >= source.length());
    }

    private FieldSpec.Repetition repetition(FieldEntry entry, @Nullable ColumnType target, InputType type) {
        FieldEntry.Elements own = entry.elements();
        if (target == null || !target.isArray()) {
            if (target != null && !own.equals(FieldEntry.Elements.UNSTATED)) {
                mistake(entry, entry.column() + " is not a repetition column");
            }
            return FieldSpec.Repetition.NONE;
        }
        String form = Stream.of(own.form(), format.repetition().form(), format.kind() == Kind.BINARY ? "vv" : "ff")
                .filter(stated -> !stated.isEmpty())
                .findFirst()
                .orElseThrow();
        if (form.equals(format.kind() == Kind.DAT ? "fv" : format.kind() == Kind.FIXED ? "vv" : "")) {
            mistake(entry, "elmtype=" + form + " does not go with this format of input");
        } else if (format.kind() == Kind.BINARY && form.equals("fv") && type.prefixBytes() > 0) {
            mistake(
                    entry,
                    "elmtype=fv needs elements of a fixed length, which those of " + entry.column() + " are not");
        } else if (own.count() > target.maxElements()) {
            mistake(entry, entry.column() + " has at most " + target.maxElements() + " elements");
        }
        return new FieldSpec.Repetition(
                own.count() > 0 ? own.count() : target.maxElements(),
                !form.equals("ff"),
                !form.equals("vv"),
                (own.nullSet().isEmpty() ? format.repetition().nullSet() : own.nullSet()).equals("e"));
    }

    /** The dictionary does not tell WITH DEFAULT from a DEFAULT that names the same value. */
    private Column withItsDefault(int index) {
        Column column = columns.get(index);
        Constant value = column.defaultValue();
        if (byColumn.containsKey(index) && isLobLeftOut(index)) {
            Constant empty = Constant.parse(column.type(), "");
            return new Column(
                    column.name(),
                    column.type(),
                    column.notNull(),
                    column.notNull() ? Objects.requireNonNullElse(value, empty) : null);
        }
        boolean ofItsType = value != null
                && column.notNull()
                && (value.text().matches("0|0{8}(-0+)+| ?")
                        || column.type().kind().name().matches("DATE|TIME.*"));
        return directions.format().keepsNulls() && byColumn.containsKey(index) && !ofItsType
                ? new Column(column.name(), column.type(), column.notNull(), null)
                : column;
    }

    private void mistake(FieldEntry entry, String cause) {
        mistakes.add((entry.place().isEmpty() ? "" : entry.place() + ": ") + cause);
    }
}
