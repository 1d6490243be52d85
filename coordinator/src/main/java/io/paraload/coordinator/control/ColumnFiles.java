package io.paraload.coordinator.control;

import io.paraload.coordinator.internal.WatchedFiles;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.Envelope;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.zip.CRC32C;

/** The values of one LOB column, in the order of the rows, each after its length in four bytes. -1 is a null. */
final class ColumnFiles implements Supply {
    private final Iterator<Path> files;
    private final int fileCount;
    private final WatchedFiles watched;
    private final CRC32C checksum = new CRC32C();
    private final ByteOrder order;
    private Path file;
    private InputStream in = InputStream.nullInputStream();
    private long offset;

    ColumnFiles(List<Path> files, ByteOrder order) {
        this.files = files.iterator();
        this.fileCount = files.size();
        this.watched = WatchedFiles.startingNow(files);
        this.file = files.get(0);
        this.order = order;
    }

    @Override
    public Envelope.Part valueFor(byte[] record) throws IOException {
        byte[] prefix = nextPrefix();
        if (prefix.length == 0) {
            throw new IOException("it has more rows than " + file + " has values");
        }
        int length = prefix.length < Integer.BYTES
                ? Integer.MIN_VALUE
                : ByteBuffer.wrap(prefix).order(order).getInt();
        byte[] value = length < 0 || length > NamedFiles.MAX_VALUE_BYTES ? new byte[0] : in.readNBytes(length);
        if (length != Envelope.NULL && value.length != length) {
            throw new IOException("the value at byte offset " + offset + " of " + file
                    + " is cut off, or has a wrong length, or one above 63 MiB");
        }
        checksum.update(prefix);
        checksum.update(value);
        offset += Integer.BYTES + value.length;
        return length == Envelope.NULL ? Envelope.Part.marked(length) : Envelope.Part.of(value);
    }

    private byte[] nextPrefix() throws IOException {
        byte[] prefix = in.readNBytes(Integer.BYTES);
        while (prefix.length == 0 && files.hasNext()) {
            in.close();
            file = files.next();
            offset = 0;
            watched.stampIfNew(file);
            in = new BufferedInputStream(new FileInputStream(file.toFile()));
            prefix = in.readNBytes(Integer.BYTES);
        }
        return prefix;
    }

    @Override
    public void pass() throws IOException {
        valueFor(new byte[0]);
    }

    @Override
    public void finish() throws IOException {
        if (nextPrefix().length > 0) {
            throw new IOException("it has fewer rows than " + file + " has values");
        }
    }

    @Override
    public void checkUnchanged() throws InputException {
        for (int i = 0; i < fileCount; i++) {
            watched.checkUnchanged(i);
        }
    }

    @Override
    public void checkBeforeCommit() throws InputException {
        watched.checkNoneWritten();
    }

    @Override
    public String digest() {
        return " lobcolumn:" + Long.toHexString(checksum.getValue());
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
