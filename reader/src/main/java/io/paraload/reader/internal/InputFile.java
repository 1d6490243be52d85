package io.paraload.reader.internal;

import io.paraload.coordinator.internal.range.FileFingerprint;
import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.coordinator.internal.url.ObjectVersion;
import io.paraload.coordinator.internal.url.RemoteObject;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.FileStamp;
import io.paraload.protocol.internal.InputDirectories;
import io.paraload.protocol.message.ReadPlan;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One of a load's files, which this reader may read, and which is the very one that the command sees. */
abstract sealed class InputFile {
    private final String name;

    private InputFile(String name) {
        this.name = name;
    }

    /** The exception says why this reader is of no use to the load. */
    static List<InputFile> findAll(ReadPlan plan, ReaderSettings settings) throws IOException {
        List<InputFile> files = new ArrayList<>();
        boolean hasAsked = false;
        for (ReadPlan.File file : plan.getFilesList()) {
            boolean isUrl = InputUrl.isOne(file.getLocation());
            try {
                // One object shows whether the store answers us. Each request checks its own object's version.
                files.add(isUrl ? new Remote(file, settings, !hasAsked) : new Local(file, settings));
                hasAsked |= isUrl;
            } catch (IOException failure) {
                String shown = isUrl ? InputUrl.parse(file.getLocation()).toString() : file.getLocation();
                throw new IOException(shown + ": " + describe(failure), failure);
            }
        }
        return files;
    }

    static String describe(IOException failure) {
        return failure instanceof AccessDeniedException
                ? "the worker may not read it"
                : String.valueOf(failure.getMessage());
    }

    /** Its bytes from there on. {@code expectedEnd} says how many are likely to be read. */
    abstract InputStream open(long from, long expectedEnd) throws IOException;

    /** To be called after a read, and before its bytes are used. */
    abstract void checkUnchanged() throws InputException;

    @Override
    public final String toString() {
        return name;
    }

    private static final class Local extends InputFile {
        private final FileStamp stamp;

        Local(ReadPlan.File file, ReaderSettings settings) throws IOException {
            super(file.getLocation());
            Path path = InputDirectories.resolve(settings.inputDirectories(), file.getLocation());
            this.stamp = FileStamp.take(path).orElseThrow(() -> new IOException("it has just been removed"));
            if (!FileFingerprint.of(stamp).equals(file.getFingerprint())) {
                throw new IOException(
                        "it is another file there than here, or a copy; both hosts must see it on one shared file system");
            }
        }

        @Override
        InputStream open(long from, long expectedEnd) throws IOException {
            return Channels.newInputStream(FileChannel.open(stamp.file()).position(from));
        }

        @Override
        void checkUnchanged() throws InputException {
            try {
                stamp.check();
            } catch (FileStamp.Changed changed) {
                throw new InputException(this + " " + changed.getMessage());
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    private static final class Remote extends InputFile {
        private final RemoteObject object;

        Remote(ReadPlan.File file, ReaderSettings settings, boolean asks) throws IOException {
            super(InputUrl.parse(file.getLocation()).toString());
            InputUrl url = InputUrl.parse(file.getLocation());
            if (!settings.allows(url)) {
                throw new IOException("it is not within that worker's inputUrls, which cluster.json names");
            }
            ObjectVersion version =
                    new ObjectVersion(file.getSizeBytes(), file.getFingerprint(), file.getTakesRanges());
            ObjectVersion here = asks ? new RemoteObject(url, null, settings::allows).pin() : version;
            if (here.sizeBytes() != version.sizeBytes() || !here.tag().equals(version.tag())) {
                throw new IOException("it is another object there than here");
            }
            this.object = new RemoteObject(url, version, settings::allows);
        }

        @Override
        InputStream open(long from, long expectedEnd) throws IOException {
            return object.open(from, expectedEnd);
        }

        @Override
        void checkUnchanged() throws InputException {
            try {
                object.checkReads();
            } catch (RemoteObject.Changed changed) {
                throw new InputException(this + " " + changed.getMessage());
            }
        }
    }
}
