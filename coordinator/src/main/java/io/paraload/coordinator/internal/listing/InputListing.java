package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.MemberPath;
import io.paraload.coordinator.internal.url.PipePath;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputSpec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The files of a load, in the order in which they are read: its inputs as they are given, with each folder, glob and
 * archive replaced by its files. The members of archives can be read until this is closed.
 */
public final class InputListing implements AutoCloseable {
    /**
     * What differs between loads.
     *
     * @param allowsRepeats whether a file that two inputs name is loaded twice, and not refused
     * @param readsAllFolderNames whether folders supply columns even where the input is one file
     * @param encoding that of the load, if the user has named it
     */
    public record Rules(
            boolean allowsRepeats,
            boolean readsAllFolderNames,
            @Nullable Charset encoding) {}

    private interface Step {
        void run(InputListing listing) throws IOException;
    }

    private final Selection selection;
    private final Spool spool;
    private final Archives archives;
    private final List<Path> files = new ArrayList<>();
    /** By a real path, or the text of a URL. */
    private final Map<Object, Path> byRealName = new HashMap<>();

    private boolean hasFolders;

    private InputListing(Rules rules, BooleanSupplier isCancelled) {
        this.selection = new Selection(isCancelled);
        this.spool = new Spool(selection);
        this.archives = new Archives(selection, spool, new MemberNames(rules.encoding()), rules.readsAllFolderNames());
    }

    /** Pipes are not touched, and a file that is missing is left for the load to report. */
    public static InputListing of(List<Path> inputs, Rules rules, BooleanSupplier isCancelled) throws LoadFailure {
        return make(rules, isCancelled, listing -> {
            for (Path input : inputs) {
                listing.add(input);
                if (rules.allowsRepeats()) {
                    listing.byRealName.clear();
                }
            }
            listing.byRealName.clear();
        });
    }

    /**
     * Waits for the first bytes of a pipe, and for all of an archive. One that holds no archive is listed as a {@link PipePath}.
     *
     * @param stream null if the pipe is yet to be opened
     */
    public static InputListing ofPipe(Path name, @Nullable InputStream stream, Rules rules, BooleanSupplier isCancelled)
            throws LoadFailure {
        return make(rules, isCancelled, listing -> {
            try {
                listing.addPipe(name, new PeekedPipe(stream != null ? stream : PeekedPipe.open(name)));
            } catch (IOException failure) {
                throw Refused.naming(name, failure);
            }
        });
    }

    /** For a pipe that must be read twice. It waits for all of it. */
    public static InputListing ofCopy(Path name, InputStream pipe, Rules rules) throws LoadFailure {
        return make(rules, () -> false, listing -> {
            try (pipe) {
                Bytes copy = listing.spool.download(pipe);
                listing.files.add(MemberPath.copyOf(name, copy.size(), () -> copy.open(0, copy.size())));
            } catch (IOException failure) {
                throw Refused.naming(name, failure);
            }
        });
    }

    /** For a file that has been looked at, and is no archive. */
    public static List<Path> only(Path file) {
        return new ListedFiles(List.of(file));
    }

    private static InputListing make(Rules rules, BooleanSupplier isCancelled, Step step) throws LoadFailure {
        InputListing listing = new InputListing(rules, isCancelled);
        try {
            step.run(listing);
            return listing;
        } catch (RuntimeException failure) {
            listing.close();
            throw failure;
        } catch (IOException failure) {
            listing.close();
            throw new LoadFailure(LoadFailure.Reason.INPUT, String.valueOf(failure.getMessage()), failure);
        }
    }

    private void addPipe(Path name, PeekedPipe pipe) throws IOException {
        boolean isHandedOn = false;
        try {
            Packaging packaging = pipe.peek();
            selection.countFile(name.toString());
            List<Path> found = packaging.isArchive()
                    ? archives.filesOfPipe(name, pipe, packaging)
                    : List.of(new PipePath(name, pipe));
            isHandedOn = found.get(0) instanceof PipePath;
            addFound(name, found);
        } finally {
            if (!isHandedOn) {
                pipe.close();
            }
        }
    }

    private void add(Path input) throws IOException {
        Optional<List<Path>> listed = new Folders(selection).filesOf(input);
        List<Path> named = listed.orElse(List.of(input));
        if (listed.isEmpty()) {
            selection.countFile(input.toString());
        }
        for (Path file : named) {
            refuseRepeat(file);
        }
        List<Packaging> packagings = new FileHeads(selection).packagingsOf(named);
        List<Path> found = new ArrayList<>();
        for (int index = 0; index < named.size(); index++) {
            Packaging packaging = packagings.get(index);
            found.addAll(
                    packaging.isArchive() ? archives.filesOf(named.get(index), packaging) : List.of(named.get(index)));
        }
        addFound(input, found);
    }

    private void addFound(Path input, List<Path> found) {
        if (found.size() == 1 && found.get(0).toString().equals(input.toString())) {
            files.addAll(found);
            return;
        }
        hasFolders = true;
        int before = files.size();
        for (Path file : found) {
            // Even a Parquet file without rows has bytes, so an empty one is a failed write, for the load to refuse.
            if (InputFiles.sizeOf(file) > 0 || !InputFiles.isRegular(file) || InputFiles.hasParquetName(file)) {
                files.add(file);
            } else {
                selection.skip(file.toString(), Selection.Skip.EMPTY);
            }
        }
        if (files.size() == before) {
            files.add(found.get(0)); // So that it counts as an input without rows.
        }
    }

    private void refuseRepeat(Path file) throws IOException {
        Path earlier = file instanceof UrlPath url
                ? byRealName.put(url.object().url().withoutLogin(), file)
                : InputSpec.isRereadable(file) ? byRealName.put(file.toRealPath(), file) : null;
        if (earlier != null) {
            throw new Refused("the input has " + file + " twice"
                    + (earlier.toString().equals(file.toString()) ? "" : ", also as " + earlier)
                    + ", so its rows would be doubled");
        }
    }

    public List<Path> files() {
        return new ListedFiles(files);
    }

    /** Whether they are the {@link #files} of a listing. */
    public static boolean isListed(List<Path> files) {
        return files instanceof ListedFiles;
    }

    /** Whether the one input is for {@link #ofPipe}. An archive among several pipes is not looked for, since their writer may serve them in turn. */
    public static boolean isUnseenPipe(List<Path> files) {
        Path first = files.get(0);
        return files.size() == 1
                && !(first instanceof PipePath)
                && !InputSpec.isRereadable(first)
                && (first.equals(InputSpec.STANDARD_INPUT)
                        || InputFiles.obstacleTo(first).isEmpty());
    }

    /** Whether a file that exists is one of the inputs, or lies in one of their folders or globs. */
    public static boolean takesIn(List<Path> inputs, Path file) throws IOException {
        if (!Files.exists(file)) {
            return false;
        }

        for (Path input : inputs) {
            if (InputFiles.isSame(file, input) || Folders.holds(input, file)) {
                return true;
            }
        }
        return false;
    }

    /** Whether an input was a folder, a glob, or an archive whose members are listed. */
    public boolean hasFolders() {
        return hasFolders;
    }

    /** They say what was skipped. */
    public List<Notice> notices() {
        return selection.notices();
    }

    @Override
    public void close() {
        spool.close();
    }
}
