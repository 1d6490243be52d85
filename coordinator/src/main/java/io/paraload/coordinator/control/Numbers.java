package io.paraload.coordinator.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.dictionary.Sequences;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.Envelope;
import io.paraload.format.Speller;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;

/** The numbers that one load draws from one sequence, for any of its columns. */
final class Numbers {
    private static final int MAX_BATCH = 10_000;

    private final Sequences sequences;
    private final TableName name;
    private final int range;
    private final Deque<Long> taken = new ArrayDeque<>();
    private long drawnCount;
    private long lastUsed;

    /** With a range of 0, the numbers that were not used are given back. */
    Numbers(Sequences sequences, TableName name, int range) {
        this.sequences = sequences;
        this.name = name;
        this.range = range;
    }

    Supply into(FormatResolver.Resolved resolved, int column, FieldEntry entry) {
        FieldEntry.Numbering numbering = Objects.requireNonNull(entry.numbering());
        Supply.Probe probe = numbering.forced() || entry.added()
                ? null
                : new Supply.Probe(
                        resolved, column, resolved.columns().get(column).type(), numbering.test());
        Supply.Probe own = probe == null || numbering.test() == null
                ? null
                : new Supply.Probe(
                        resolved, column, resolved.columns().get(column).type(), null);
        return new Supply() {
            @Override
            public Envelope.Part valueFor(byte[] record) throws IOException {
                boolean replaced = probe == null || (isNull(probe, record) && (own == null || !isNull(own, record)));
                return replaced
                        ? Envelope.Part.of(Long.toString(next()).getBytes(UTF_8))
                        : Envelope.Part.marked(Envelope.AS_READ);
            }

            @Override
            public void close() {
                giveBack();
            }
        };
    }

    private static boolean isNull(Supply.Probe probe, byte[] record) {
        Speller value = probe.read(record);
        return value != null && value.isNull();
    }

    private long next() throws IOException {
        try {
            if (taken.isEmpty()) {
                taken.addAll(sequences.take(
                        name, range == 0 ? MAX_BATCH : (int) Math.min(MAX_BATCH, range - drawnCount % range)));
                drawnCount += taken.size();
            }
        } catch (SQLException failure) {
            throw new IOException(
                    "the sequence " + name + " gives no number for it: " + Server.describe(failure), failure);
        }
        lastUsed = taken.remove();
        return lastUsed;
    }

    private void giveBack() {
        try {
            if (range == 0 && !taken.isEmpty()) {
                sequences.giveBack(name, lastUsed, taken.getLast());
            }
            taken.clear();
        } catch (SQLException ignored) {
            // It leaves a gap, as a rollback does.
        }
    }
}
