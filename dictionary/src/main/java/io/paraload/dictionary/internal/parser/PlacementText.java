package io.paraload.dictionary.internal.parser;

import static io.paraload.dictionary.sql.SqlText.name;
import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.format.Constant;
import io.paraload.format.TextEncoding;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a placement: as SQL, and as the rows of MASTER.SQL_DIV_TABLE. */
record PlacementText(Placement placement, TextEncoding encoding) {
    String sql() {
        if (placement instanceof Placement.Single single) {
            return "IN " + name(single.rdarea());
        }
        if (placement instanceof Placement.Hashed hashed) {
            return dimension(hashed.hash()) + " IN " + SqlText.names(hashed.rdareas());
        }
        if (placement instanceof Placement.Matrix matrix) {
            return "PARTITIONED BY MULTIDIM (" + dimension(matrix.first()) + ", " + dimension(matrix.second()) + ") IN "
                    + lines(matrix.cells().stream().map(SqlText::names));
        }
        List<String> rdareas = placement.entries();
        String head = placement instanceof Placement.Ranged ranged
                ? "PARTITIONED BY " + name(ranged.boundaries().column()) + " "
                : "";
        return head + "IN "
                + lines(IntStream.range(0, rdareas.size())
                        .mapToObj(entry -> SqlText.words("(" + name(rdareas.get(entry)) + ")", keysOf(entry))));
    }

    private static String lines(Stream<String> entries) {
        return entries.collect(joining(",\n  ", "(\n  ", "\n)"));
    }

    private String keysOf(int entry) {
        if (placement instanceof Placement.Ranged ranged) {
            List<Constant> limits = ranged.boundaries().limits();
            return entry < limits.size() ? value(limits.get(entry)) : "";
        }
        Placement.Conditional conditional = (Placement.Conditional) placement;
        if (entry == conditional.conditions().size()) {
            return "";
        }
        StorageConditions.Condition condition = conditional.conditions().get(entry);
        List<Constant> values = condition.values().stream().sorted().toList();
        return name(conditional.column()) + " " + condition.operator().sql() + " "
                + (values.size() == 1 ? value(values.get(0)) : SqlText.list(values, this::value));
    }

    private String dimension(Placement.Dimension dimension) {
        if (dimension instanceof Placement.Hash hash) {
            return (hash.fix() ? "FIX HASH " : "HASH ") + hash.function() + " BY "
                    + hash.columns().stream().map(SqlText::name).collect(joining(", "));
        }
        Placement.Boundaries boundaries = (Placement.Boundaries) dimension;
        return name(boundaries.column()) + " " + SqlText.list(boundaries.limits(), limit -> "(" + value(limit) + ")");
    }

    private String value(Constant value) {
        return SqlText.value(value, encoding);
    }

    TableDetails.Divisions divisions() {
        List<TableDetails.Division> rows = new ArrayList<>();
        List<String> rdareas = placement instanceof Placement.Single ? List.of() : placement.entries();
        for (int entry = 0; entry < rdareas.size(); entry++) {
            String rdarea = rdareas.get(entry);
            if (placement instanceof Placement.Conditional conditional
                    && entry < conditional.conditions().size()) {
                StorageConditions.Condition condition = conditional.conditions().get(entry);
                condition.values().stream()
                        .sorted()
                        .forEach(value -> rows.add(new TableDetails.Division(
                                rdarea, condition.operator().sql(), value.text(), null)));
            } else if (placement instanceof Placement.Matrix matrix) {
                int width = matrix.cells().get(0).size();
                rows.add(boundary(rdarea, limit(matrix.first(), entry / width), limit(matrix.second(), entry % width)));
            } else {
                rows.add(boundary(
                        rdarea,
                        placement instanceof Placement.Ranged ranged ? limit(ranged.boundaries(), entry) : null,
                        null));
            }
        }
        return new TableDetails.Divisions(
                kind(), placement.hashing().map(Placement.Hash::function).orElse(null), rows);
    }

    private static TableDetails.Division boundary(String rdarea, @Nullable String first, @Nullable String second) {
        return new TableDetails.Division(rdarea, first == null && second == null ? null : "<=", first, second);
    }

    private static @Nullable String limit(Placement.Dimension dimension, int place) {
        return dimension instanceof Placement.Boundaries boundaries
                        && place < boundaries.limits().size()
                ? boundaries.limits().get(place).text()
                : null;
    }

    private @Nullable String kind() {
        if (placement instanceof Placement.Hashed hashed) {
            return hashed.hash().fix() ? "F" : "H";
        }
        return placement instanceof Placement.Matrix ? "M" : placement instanceof Placement.Ranged ? "P" : null;
    }
}
