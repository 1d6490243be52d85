package io.paraload.coordinator.internal;

import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.MemberPath;
import io.paraload.coordinator.internal.url.NamedPath;
import io.paraload.coordinator.internal.url.RemoteObject;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.internal.FileStamp;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Notices when one of a load's files is no longer as it was at the start. Pipes pass unchecked. For any thread. */
public final class WatchedFiles {
    public static final Path STANDARD_INPUT_DEVICE = Path.of("/dev/stdin");

    private interface Check {
        void run(FileStamp stamp) throws IOException;
    }

    /** An archive stands for each of its members. */
    private final List<Path> files;

    private final Map<Path, FileStamp> stamps = new ConcurrentHashMap<>();

    private WatchedFiles(List<Path> files) {
        this.files = files.stream().map(InputFiles::originOf).toList();
    }

    public static WatchedFiles startingNow(List<Path> files) {
        WatchedFiles watched = new WatchedFiles(files);
        files.forEach(watched::stampIfNew);
        return watched;
    }

    WatchedFiles continuedFor(List<Path> listed) {
        WatchedFiles watched = new WatchedFiles(listed);
        watched.stamps.putAll(stamps);
        listed.forEach(watched::stampIfNew);
        return watched;
    }

    /** To be called before a file is opened, since it may not have been there at the start. */
    public void stampIfNew(Path file) {
        if (file instanceof MemberPath member && member.origin().stamp() != null) {
            stamps.putIfAbsent(member.origin().path(), member.origin().stamp());
        }
        try {
            if (!(file instanceof NamedPath) && !stamps.containsKey(file)) {
                FileStamp.take(file.equals(InputSpec.STANDARD_INPUT) ? STANDARD_INPUT_DEVICE : file)
                        .ifPresent(stamp -> stamps.putIfAbsent(file, stamp));
            }
        } catch (IOException ignored) {
            // Then it cannot be opened either, which is reported.
        }
    }

    /** To be called after a read, and before its bytes are used. */
    public void checkUnchanged(int fileIndex) throws InputException {
        check(files.get(fileIndex), FileStamp::check);
        checkObject(files.get(fileIndex), false);
    }

    /** Passes over the files that have been moved away. */
    public void checkNoneWritten() throws InputException {
        for (Path file : new LinkedHashSet<>(files)) {
            check(file, FileStamp::checkIfStillThere);
            checkObject(file, true);
        }
    }

    private static void checkObject(Path file, boolean asksStore) throws InputException {
        try {
            if (file instanceof UrlPath url && asksStore) {
                url.object().check();
            } else if (file instanceof UrlPath url) {
                url.object().checkReads();
            }
        } catch (RemoteObject.Changed changed) {
            throw new InputException(file + " " + changed.getMessage());
        } catch (IOException unanswered) {
            // All was read from one version, and a signed URL may have expired since.
        }
    }

    private void check(Path file, Check check) throws InputException {
        FileStamp stamp = stamps.get(file);
        try {
            if (stamp != null) {
                check.run(stamp);
            }
        } catch (FileStamp.Changed changed) {
            throw new InputException(nameOf(file) + " " + changed.getMessage());
        } catch (IOException failure) {
            throw new InputException("cannot tell whether " + nameOf(file) + " has changed during the load: "
                    + FileErrors.describe(failure));
        }
    }

    private static String nameOf(Path file) {
        return file.equals(InputSpec.STANDARD_INPUT) ? "the file on standard input" : file.toString();
    }
}
