package io.paraload.coordinator.control;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.split.InputException;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Sequences;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.RecordFormat;
import io.paraload.format.TypeKind;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Finds the columns whose values a load must fetch, and what fetches them. */
public record Supplies(
        Directions directions,
        FormatResolver.Resolved resolved,
        Sequences sequences,
        Account account,
        Consumer<String> notices) {
    /** By column. */
    Map<Integer, Supply> find() throws InputException, SQLException {
        Directions.Supplies asked = directions.supplies();
        List<Integer> lobs = columnsOf(TypeKind.BLOB);
        if (lobs.isEmpty() && asked.lobDirectory() != null) {
            throw new InputException("there is a lobdata statement, but the table has no BLOB column");
        }
        if (columnsOf(TypeKind.XML).isEmpty() && asked.xmlInFiles() != null) {
            throw new InputException("-K and -G are for XML columns, and the table has none");
        }
        Map<Integer, Supply> supplies = new TreeMap<>();
        addColumnFiles(lobs, supplies);
        Map<TableName, Numbers> numbers = new HashMap<>();
        for (Map.Entry<Integer, FieldEntry> entry : resolved.entries().entrySet()) {
            int column = entry.getKey();
            FieldEntry.Numbering numbering = entry.getValue().numbering();
            Path lobDirectory = asked.lobDirectory();
            if (numbering != null) {
                TableName name = numbering.sequence();
                if (!sequences.requireToUse(account, name)) {
                    throw new InputException(entry.getValue().place() + ": there is no sequence " + name
                            + "; define it with CREATE SEQUENCE in pddef");
                }
                supplies.put(
                        column,
                        numbers.computeIfAbsent(name, key -> new Numbers(sequences, name, asked.sequenceRange()))
                                .into(resolved, column, entry.getValue()));
            } else if (lobs.contains(column)
                    && lobDirectory != null
                    && asked.lobColumns().isEmpty()
                    && !directions.format().rules().inlineLobs()) {
                supplies.put(column, new NamedFiles(resolved, column, lobDirectory));
            } else if (columnsOf(TypeKind.XML).contains(column)
                    && directions.format().kind() != RecordFormat.Kind.UNLOAD) {
                boolean inFiles = Objects.requireNonNullElse(
                        asked.xmlInFiles(), directions.format().kind() != RecordFormat.Kind.BINARY);
                Path directory = Objects.requireNonNullElse(entry.getValue().fileDirectory(), Path.of(""));
                if (inFiles || asked.stripsXml()) {
                    supplies.put(
                            column,
                            new XmlDocuments(
                                    resolved,
                                    column,
                                    inFiles ? new NamedFiles(resolved, column, directory) : null,
                                    asked.stripsXml()));
                }
            }
        }
        return supplies;
    }

    private void addColumnFiles(List<Integer> lobs, Map<Integer, Supply> supplies) throws InputException {
        Directions.Supplies asked = directions.supplies();
        Path directory = Objects.requireNonNullElse(asked.lobDirectory(), Path.of(""));
        for (Map.Entry<String, List<Path>> named : asked.lobColumns().entrySet()) {
            List<Integer> meant = lobs.stream()
                    .filter(column -> named.getKey().isEmpty() || nameOf(column).equals(named.getKey()))
                    .toList();
            if (meant.size() != 1) {
                throw new InputException("a lobcolumn statement must name one of the table's BLOB columns, which are: "
                        + lobs.stream().map(this::nameOf).collect(joining(", ")));
            }
            if (!resolved.entries().containsKey(meant.get(0))) {
                notices.accept(Notice.Id.LOB_COLUMN_UNUSED
                        .with("the lobcolumn statement of " + nameOf(meant.get(0))
                                + " is ignored, since the -c file leaves the column out")
                        .line());
                continue;
            }
            supplies.put(
                    meant.get(0),
                    new ColumnFiles(
                            named.getValue().stream().map(directory::resolve).toList(),
                            directions.format().rules().bigEndian() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN));
        }
        for (int column : lobs) {
            if (!asked.lobColumns().isEmpty()
                    && resolved.entries().containsKey(column)
                    && !supplies.containsKey(column)) {
                throw new InputException("-k c needs a lobcolumn statement for " + nameOf(column));
            }
        }
    }

    private String nameOf(int column) {
        return resolved.columns().get(column).name();
    }

    private List<Integer> columnsOf(TypeKind kind) {
        return IntStream.range(0, resolved.columns().size())
                .filter(i -> resolved.columns().get(i).type().kind() == kind)
                .boxed()
                .toList();
    }
}
