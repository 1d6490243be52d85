package io.paraload.coordinator.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.internal.CheckedBlocks;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/** Writes a backup, in the layout that docs/architecture.md gives. {@link BackupReader} mirrors it. */
final class BackupWriter {
    static final byte[] MAGIC = "PARALOAD-BACKUP\n".getBytes(UTF_8);
    static final int VERSION = 1;

    /** All that precedes the rows is held in memory. */
    static final int MAX_HEAD_BYTES = 64 << 20;

    static final int PIECE_BYTES = 256 << 10;

    private final CheckedBlocks.Output blocks;

    /** The blocks' own checksums do not show that they are in order. */
    private final CRC32C checksum = new CRC32C();

    private final DataOutputStream out;
    private final byte[] piece = new byte[PIECE_BYTES];
    private int pieceBytes;

    BackupWriter(OutputStream file, Catalog catalog, Scope scope) throws IOException {
        blocks = new CheckedBlocks.Output(file, MAGIC, VERSION);
        out = new DataOutputStream(
                new CheckedOutputStream(new BufferedOutputStream(blocks, CheckedBlocks.MAX_BLOCK_BYTES), checksum));
        list(scope.rdareas(), this::text);
        out.writeBoolean(scope.withDictionary());
        write(catalog, scope.withDictionary());
        if (out.size() > MAX_HEAD_BYTES) {
            throw new IOException(
                    "the definitions take more than the " + (MAX_HEAD_BYTES >> 20) + " MiB that a backup has for them");
        }
    }

    private void write(Catalog catalog, boolean withUsers) throws IOException {
        text(catalog.id());
        out.writeLong(catalog.takenAt().toEpochMilli());
        text(catalog.encoding().name());
        list(catalog.rdareas(), area -> {
            rdarea(area.rdarea());
            list(area.users(), this::text);
        });
        list(catalog.systemRdareas(), this::rdarea);
        list(catalog.schemas(), this::text);
        list(catalog.relations(), relation -> {
            name(relation.name());
            text(relation.definer());
            list(relation.statements(), this::text);
            list(relation.needs(), this::name);
            list(relation.rdareas(), this::text);
            out.writeBoolean(relation.isInvoked());
        });
        list(catalog.routines(), routine -> {
            name(routine.name());
            out.writeLong(routine.parameterCount());
            text(routine.definer());
            list(routine.tables(), this::name);
            text(routine.source());
        });
        list(catalog.sequences(), this::sequence);
        list(catalog.grants(), grant -> {
            name(grant.relation());
            text(grant.role());
            text(grant.privilege());
            out.writeBoolean(grant.isGrantable());
        });
        list(catalog.jobs(), job -> {
            name(job.table());
            text(job.point().name());
            out.writeLong(job.point().lines());
            text(job.point().digest());
            out.writeBoolean(job.point().inDoubt());
        });
        list(withUsers ? catalog.users() : List.of(), user -> {
            text(user.name());
            out.writeBoolean(user.isDba());
            out.writeBoolean(user.hasSchema());
            text(user.verifier());
        });
    }

    private void sequence(Catalog.Sequence sequence) throws IOException {
        Statement.CreateSequence definition = sequence.definition();
        name(definition.name());
        out.writeBoolean(definition.isPublic());
        out.writeLong(definition.start());
        out.writeLong(definition.increment());
        out.writeLong(definition.min());
        out.writeLong(definition.max());
        out.writeBoolean(definition.cycles());
        text(sequence.source());
        out.writeLong(sequence.lastValue());
        out.writeBoolean(sequence.isCalled());
    }

    /** More of the present partition's rows. */
    void append(byte[] bytes) throws IOException {
        for (int from = 0; from < bytes.length; ) {
            int size = Math.min(bytes.length - from, PIECE_BYTES - pieceBytes);
            System.arraycopy(bytes, from, piece, pieceBytes, size);
            from += size;
            pieceBytes += size;
            if (pieceBytes == PIECE_BYTES) {
                endPiece();
            }
        }
    }

    private void endPiece() throws IOException {
        if (pieceBytes > 0) {
            out.writeInt(pieceBytes);
            out.write(piece, 0, pieceBytes);
            pieceBytes = 0;
        }
    }

    void endPart(long rowCount) throws IOException {
        endPiece();
        out.writeInt(0);
        out.writeLong(rowCount);
    }

    void finish() throws IOException {
        out.writeInt((int) checksum.getValue());
        out.flush();
        blocks.finish();
    }

    private interface ItemWriter<T> {
        void write(T item) throws IOException;
    }

    private <T> void list(List<T> items, ItemWriter<T> writer) throws IOException {
        out.writeInt(items.size());
        for (T item : items) {
            writer.write(item);
        }
    }

    private void rdarea(Rdarea rdarea) throws IOException {
        text(rdarea.name());
        text(rdarea.server());
    }

    private void name(TableName name) throws IOException {
        text(name.owner());
        text(name.name());
    }

    private void text(String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }
}
