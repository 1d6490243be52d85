package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.internal.Notice;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** Decides which files of a load's folders and archives are data, notes the others, and keeps the listing within its limits. */
final class Selection {
    static final int MAX_FILES = 100_000;
    /** The folders on disk, and all that archives and buckets list, whether it is skipped or not. */
    static final int MAX_ENTRIES = 1_000_000;
    /** Of all files together. The names are held in memory. */
    static final int MAX_NAME_CHARS = 32_000_000;

    /** By the convention of Hadoop and Spark, which takes in _SUCCESS and __MACOSX, but not a folder such as _day=1. */
    private static final Pattern HIDDEN_FOLDER = Pattern.compile("(?s)\\.(?!\\.$).*|_[^=]*|PaxHeaders?(\\.\\d+)?");

    private static final Pattern MARKER = Pattern.compile("(?is)[._].*|thumbs\\.db|desktop\\.ini|pax_global_header"
            + "|.*\\.(crc|md5|sha\\d+)|(md5|sha\\d+)sums(\\.txt)?|.*_\\$folder\\$");
    private static final Pattern DOCUMENT =
            Pattern.compile("(?is)(readme([-_][^.]*)?|licen[cs]e|copying)(\\.(txt|rst|html?|pdf))?|.*\\.md");

    private static final Pattern ICEBERG_LOG = Pattern.compile("/metadata/[^/]*\\.metadata\\.json(\\.gz)?/$");

    enum Skip {
        HIDDEN("hidden or a marker"),
        DOCUMENT("documentation"),
        EMPTY("empty");

        private final String words;

        Skip(String words) {
            this.words = words;
        }
    }

    private record Skipped(String first, int count) {
        Skipped and(Skipped other) {
            return new Skipped(first.compareTo(other.first) <= 0 ? first : other.first, count + other.count);
        }
    }

    private final Map<Skip, Skipped> skipped = new EnumMap<>(Skip.class);
    private final BooleanSupplier isCancelled;
    private int entryCount;
    private int fileCount;
    private long nameChars;

    Selection(BooleanSupplier isCancelled) {
        this.isCancelled = isCancelled;
    }

    void checkCancelled() throws InterruptedIOException {
        if (isCancelled.getAsBoolean()) {
            throw new InterruptedIOException("the load was cancelled");
        }
    }

    void countEntry() throws IOException {
        checkCancelled();
        if (++entryCount > MAX_ENTRIES) {
            throw tooMany(MAX_ENTRIES, "entries, with its folders and the files that are skipped");
        }
    }

    void countFile(String name) throws IOException {
        checkCancelled();
        nameChars += name.length();
        if (++fileCount > MAX_FILES) {
            throw tooMany(MAX_FILES, "files");
        }
        if (nameChars > MAX_NAME_CHARS) {
            throw tooMany(MAX_NAME_CHARS, "characters in the names of its files");
        }
    }

    /** For one that has turned out to be an archive, whose members count in its place. */
    void uncountFile() {
        fileCount--;
    }

    private static Refused tooMany(int limit, String what) {
        return new Refused(String.format(Locale.ROOT, "the input has more than %,d %s; load it in parts", limit, what));
    }

    /** {@code path} is the folder's whole name, and {@code name} the last part of that. */
    boolean entersFolder(String path, String name) {
        boolean isHidden = HIDDEN_FOLDER.matcher(name).matches();
        if (isHidden) {
            skip(path, Skip.HIDDEN);
        }
        return !isHidden;
    }

    /** Counts the file, or notes why it is skipped. {@code within} is the end of {@code path} that the user did not write. */
    boolean takes(String path, String within) throws IOException {
        String[] names = within.split("/", -1);
        for (int index = 0; index < names.length - 1; index++) {
            if (!entersFolder(path, names[index])) {
                return false;
            }
        }
        String name = names[names.length - 1];
        if (isMarker(name)) {
            skip(path, Skip.HIDDEN);
        } else if (DOCUMENT.matcher(name).matches()) {
            skip(path, Skip.DOCUMENT);
        } else {
            countFile(path);
            return true;
        }
        return false;
    }

    static boolean isMarker(String name) {
        return MARKER.matcher(name).matches();
    }

    /** The files of such a table also hold the rows that have been deleted or replaced. */
    static void refuseTableLog(Object folder, String within) throws Refused {
        String path = "/" + within + "/";
        if (path.contains("/_delta_log/")
                || path.contains("/.hoodie/")
                || ICEBERG_LOG.matcher(path).find()) {
            throw new Refused(
                    folder + " holds a Delta Lake, Hudi or Iceberg table, whose files include deleted rows; export"
                            + " the table, or name its files with a glob");
        }
    }

    void skip(String path, Skip reason) {
        skipped.merge(reason, new Skipped(path, 1), Skipped::and);
    }

    List<Notice> notices() {
        return skipped.entrySet().stream()
                .map(each -> Notice.remark("Skipped " + each.getValue().first()
                        + (each.getValue().count() > 1
                                ? " and " + (each.getValue().count() - 1) + " more"
                                : "")
                        + ", as " + each.getKey().words + "."))
                .toList();
    }
}
