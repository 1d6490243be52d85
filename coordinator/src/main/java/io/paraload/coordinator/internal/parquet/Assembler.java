package io.paraload.coordinator.internal.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.internal.cells.CellBatch;
import io.paraload.format.internal.cells.CellSink;
import io.paraload.format.internal.cells.Cells;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/** Puts the values of a field together from the entries of its leaves, which must all tell the same story. For one thread. */
final class Assembler {
    private final Field field;
    private final LeafReader[] leaves;
    private final Assembler[] parts;
    private final byte[] name;

    Assembler(Field field, Function<Field.Leaf, LeafReader> readers) {
        List<Field> inner = field instanceof Field.Struct struct
                ? struct.members()
                : field instanceof Field.Repeated repeated ? repeated.entry() : List.of();
        this.field = field;
        this.name = field.name().getBytes(UTF_8);
        this.leaves = field.leaves().stream().map(readers).toArray(LeafReader[]::new);
        this.parts = inner.stream().map(part -> new Assembler(part, readers)).toArray(Assembler[]::new);
    }

    /** For a column: takes one row or more. */
    void fill(CellBatch batch) throws IOException {
        if (parts.length == 0) {
            leaves[0].fill(batch);
            return;
        }
        CellSink cells = batch.emptyCells();
        int count = 0;
        do {
            int start = cells.length();
            put(0, 0, cells);
            batch.slots[count++] = CellBatch.slotOf(cells, start);
        } while (count < batch.slots.length && cells.length() < CellBatch.FULL_BYTES && leaves[0].hasNext());
        batch.set(cells, count);
    }

    /** Each leaf's next entry must have that repetition level, and at least that definition level. */
    private void put(int repetition, int least, CellSink out) throws IOException {
        int definition = leaves[0].definition();
        if (definition < least || leaves[0].repetition() != repetition) {
            throw disagreement();
        }
        if (parts.length == 0) {
            leaves[0].putNext(out);
        } else if (definition < field.level()) {
            out.putNull();
            skip(repetition, definition);
        } else if (field instanceof Field.Repeated repeated) {
            putEntries(repeated, repetition, definition, out);
        } else {
            int begun = out.begin(Cells.OBJECT);
            for (Assembler member : parts) {
                out.put(Cells.TEXT, member.name, 0, member.name.length);
                member.put(repetition, field.level(), out);
            }
            out.end(begun);
        }
    }

    private void putEntries(Field.Repeated repeated, int repetition, int definition, CellSink out) throws IOException {
        int begun = out.begin(repeated.isMap() ? Cells.OBJECT : Cells.LIST);
        if (definition == field.level()) {
            skip(repetition, definition);
        } else {
            int level = repetition;
            do {
                for (Assembler part : parts) {
                    part.put(level, field.level() + 1, out);
                }
                level = repeated.repetition();
            } while (leaves[0].hasNext() && leaves[0].repetition() == level);
        }
        out.end(begun);
    }

    /** A null or an empty list has one entry in each of its leaves. */
    private void skip(int repetition, int definition) throws IOException {
        for (LeafReader leaf : leaves) {
            if (leaf.definition() != definition || leaf.repetition() != repetition) {
                throw disagreement();
            }
            leaf.skip();
        }
    }

    boolean hasNext() {
        for (LeafReader leaf : leaves) {
            if (leaf.hasNext()) {
                return true;
            }
        }
        return false;
    }

    private static Unreadable disagreement() {
        return Unreadable.damaged("the levels of a nested column do not fit together");
    }
}
