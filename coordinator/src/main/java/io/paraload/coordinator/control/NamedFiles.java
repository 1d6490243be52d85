package io.paraload.coordinator.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.ColumnType;
import io.paraload.format.Envelope;
import io.paraload.format.Speller;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.FileStamp;
import io.paraload.protocol.Protocol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** A file for each value, which the record's field names. */
final class NamedFiles implements Supply {
    /** A row with its values must fit a record. */
    static final int MAX_VALUE_BYTES = Protocol.MAX_RECORD_BYTES - (1 << 20);

    private final Probe name;
    private final Path directory;
    private final boolean isXml;
    private final long maxBytes;

    /** With the empty path for the directory, a name may be any path. */
    NamedFiles(FormatResolver.Resolved resolved, int column, Path directory) {
        ColumnType type = resolved.columns().get(column).type();
        this.name = new Probe(resolved, column, ColumnType.of(TypeKind.TEXT), null);
        this.directory = directory;
        this.isXml = type.kind() == TypeKind.XML;
        this.maxBytes = isXml ? MAX_VALUE_BYTES : Math.min(type.length(), MAX_VALUE_BYTES);
    }

    @Override
    public Envelope.Part valueFor(byte[] record) throws IOException {
        Speller field = name.read(record);
        if (field == null) {
            return Envelope.Part.fault("the name of its file is not text");
        }
        String written = new String(field.text(), UTF_8).strip();
        if (written.isEmpty() || written.equals("*")) {
            return Envelope.Part.marked(Envelope.NULL);
        }
        String shown = "'" + written.replaceAll("\\p{Cntrl}", " ") + "'";
        try {
            Path file = directory.resolve(written);
            if (!directory.toString().isEmpty()
                    && !file.toAbsolutePath()
                            .normalize()
                            .startsWith(directory.toAbsolutePath().normalize())) {
                return Envelope.Part.fault(shown + " is not within " + directory);
            }
            FileStamp stamp = Files.isReadable(file) ? FileStamp.take(file).orElse(null) : null;
            if (stamp == null) {
                return Envelope.Part.fault(shown + " is no file that can be read"
                        + (directory.toString().isEmpty() ? "" : " in " + directory));
            }
            if (stamp.sizeBytes() > maxBytes) {
                return Envelope.Part.fault(
                        shown + " has " + stamp.sizeBytes() + " bytes, and the column takes " + maxBytes);
            }
            return Envelope.Part.of(stamp.readAllBytes());
        } catch (FileStamp.Changed changed) {
            throw new IOException("its value file " + shown + " " + changed.getMessage(), changed);
        } catch (IOException | InvalidPathException unreadable) {
            return Envelope.Part.fault(shown + " cannot be read");
        }
    }
}
