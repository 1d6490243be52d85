package io.paraload.coordinator.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.internal.CheckedBlocks;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The head of a file that pdrorg has unloaded in binary. The layout is Paraload's own, and is in docs/unloading.md.
 *
 * @param definitions the statements that made the table and its indexes, in a file for a transfer
 */
public record UnloadFile(Kind kind, String table, List<Column> columns, List<String> definitions) {
    private static final byte[] MAGIC = "PARALOAD-UNLOAD\n".getBytes(UTF_8);
    static final int MAGIC_BYTES = MAGIC.length;
    private static final int VERSION = 1;

    /** The names are stored. */
    public enum Kind {
        /** For pdload -b -W. */
        LOAD("-b -W"),
        /** For pdload -b -W -w. */
        TRANSFER("-b -W -w"),
        /** For pdload -U. */
        REORGANIZATION("-U");

        private final String options;

        Kind(String options) {
            this.options = options;
        }

        public String options() {
            return options;
        }
    }

    /** Cuts bytes into blocks that each carry their length and checksum. For one thread. */
    public static final class Output extends OutputStream {
        private final CheckedBlocks.Output blocks;

        public Output(OutputStream out, UnloadFile head) throws IOException {
            this.blocks = new CheckedBlocks.Output(out, MAGIC, VERSION);
            write(head.toBytes());
        }

        @Override
        public void write(int value) throws IOException {
            blocks.write(value);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            blocks.write(bytes, offset, length);
        }

        /** Without this, the file is refused as cut off. */
        public void finish() throws IOException {
            blocks.finish();
        }
    }

    /** What follows the file's version. */
    static final class Input extends CheckedBlocks.Input {
        private static final int START_BYTES = MAGIC.length + Integer.BYTES;

        Input(InputStream file) throws IOException {
            super(file, START_BYTES, "unload the table again");
            ByteBuffer start = ByteBuffer.wrap(file.readNBytes(START_BYTES));
            if (start.limit() < START_BYTES || !start.slice(0, MAGIC.length).equals(ByteBuffer.wrap(MAGIC))) {
                throw new IOException(
                        "it is not a Paraload unload file. The layout of HiRDB's unload files is not published; unload from HiRDB with -W extdat");
            }
            if (start.getInt(MAGIC.length) != VERSION) {
                throw new IOException("it is an unload file of version " + start.getInt(MAGIC.length)
                        + ", and this release reads " + VERSION);
            }
        }
    }

    /** Such a file would be read as so many bad rows, and -d would empty the table. */
    static void refuseIfOne(Path file, ByteBuffer start, Closeable rest) throws InputException, IOException {
        if (start.remaining() >= MAGIC.length
                && start.slice(start.position(), MAGIC.length).equals(ByteBuffer.wrap(MAGIC))) {
            rest.close();
            throw new InputException(
                    file
                            + " is a binary unload file of pdrorg; load it with -b -W, or with -U if it was unloaded without -W");
        }
    }

    private byte[] toBytes() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        writeText(out, kind.name());
        writeText(out, table);
        out.writeInt(columns.size());
        for (Column column : columns) {
            writeText(out, column.name());
            writeText(out, column.type().kind().name());
            out.writeInt(column.type().length());
            out.writeInt(column.type().scale());
            out.writeInt(column.type().maxElements());
        }
        out.writeInt(definitions.size());
        for (String definition : definitions) {
            writeText(out, definition);
        }
        return bytes.toByteArray();
    }

    public static UnloadFile headOf(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return read(new Input(in));
        }
    }

    /** Leaves the input at the first row. */
    static UnloadFile read(Input input) throws IOException {
        DataInputStream in = new DataInputStream(input);
        try {
            Kind kind = Kind.valueOf(readText(in));
            String table = readText(in);
            List<Column> columns = new ArrayList<>();
            for (int i = in.readInt(); i > 0; i--) {
                columns.add(new Column(
                        readText(in),
                        new ColumnType(TypeKind.valueOf(readText(in)), in.readInt(), in.readInt(), in.readInt()),
                        false,
                        null));
            }
            List<String> definitions = new ArrayList<>();
            for (int i = in.readInt(); i > 0; i--) {
                definitions.add(readText(in));
            }
            return new UnloadFile(kind, table, columns, definitions);
        } catch (IllegalArgumentException | EOFException unknown) {
            throw new IOException("its header is not one that this release can read", unknown);
        }
    }

    private static void writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private static String readText(DataInputStream in) throws IOException {
        return new String(in.readNBytes(in.readInt()), UTF_8);
    }
}
