package io.paraload.dictionary;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What pdexp writes. After the magic line come the version, the encoding and the objects, and last a SHA-256 of all before it.
 * A number has 4 bytes, big-endian; a text is its length and its UTF-8; a list is its size and its items.
 *
 * @param encoding that of the cluster that wrote it, in which its lengths count bytes
 */
public record ExportFile(TextEncoding encoding, List<ExportedObject> objects) {
    /** The file is held whole, so that nothing is used before its checksum has been compared. */
    public static final int MAX_BYTES = 256 << 20;

    private static final byte[] MAGIC = "PARALOAD-EXPORT\n".getBytes(UTF_8);
    private static final int VERSION = 1;
    private static final int DIGEST_BYTES = 32;

    public byte[] toBytes() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.write(MAGIC);
        out.writeInt(VERSION);
        write(out, encoding.name());
        out.writeInt(objects.size());
        for (ExportedObject object : objects) {
            write(out, object.type().name());
            write(out, object.name().owner());
            write(out, object.name().name());
            out.writeInt(object.statements().size());
            for (String statement : object.statements()) {
                write(out, statement);
            }
        }
        out.write(digest(bytes.toByteArray(), bytes.size()));
        if (bytes.size() > MAX_BYTES) {
            throw new IOException("an export file has at most " + (MAX_BYTES >> 20) + " MiB; export in several parts");
        }
        return bytes.toByteArray();
    }

    private static void write(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    /** The exception's message follows the file's name. */
    public static ExportFile read(InputStream in) throws IOException {
        byte[] head = in.readNBytes(MAGIC.length);
        if (!Arrays.equals(head, MAGIC)) {
            throw new IOException(
                    "is not an export file of Paraload; from HiRDB, bring the SQL that its pddefrev writes");
        }
        byte[] rest = in.readNBytes(MAX_BYTES);
        ByteBuffer bytes = ByteBuffer.allocate(head.length + rest.length)
                .put(head)
                .put(rest)
                .position(head.length);
        int end = bytes.capacity() - DIGEST_BYTES;
        try {
            if (end < head.length
                    || !bytes.slice(end, DIGEST_BYTES).equals(ByteBuffer.wrap(digest(bytes.array(), end)))) {
                throw new IOException("is damaged or cut short: its checksum does not match; export or copy it again");
            }
            int version = bytes.limit(end).getInt();
            if (version != VERSION) {
                throw new IOException(
                        "has version " + version + ", and this release reads " + VERSION + "; use the newer release");
            }
            return read(bytes);
        } catch (BufferUnderflowException | IllegalArgumentException | IndexOutOfBoundsException malformed) {
            throw new IOException("does not have the structure of an export file", malformed);
        }
    }

    private static ExportFile read(ByteBuffer bytes) {
        TextEncoding encoding = TextEncoding.valueOf(text(bytes));
        List<ExportedObject> objects = new ArrayList<>();
        for (int left = bytes.getInt(); left > 0; left--) {
            ExportedObject object = new ExportedObject(
                    ExportedObject.Type.valueOf(text(bytes)),
                    new TableName(text(bytes), text(bytes)),
                    new ArrayList<>());
            for (int statements = bytes.getInt(); statements > 0; statements--) {
                object.statements().add(text(bytes));
            }
            objects.add(object);
        }
        return new ExportFile(encoding, objects);
    }

    private static String text(ByteBuffer bytes) {
        int length = bytes.getInt();
        String text = UTF_8.decode(bytes.slice(bytes.position(), length)).toString();
        bytes.position(bytes.position() + length);
        return text;
    }

    private static byte[] digest(byte[] bytes, int length) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(bytes, 0, length);
            return digest.digest();
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException("every JDK has SHA-256", impossible);
        }
    }
}
