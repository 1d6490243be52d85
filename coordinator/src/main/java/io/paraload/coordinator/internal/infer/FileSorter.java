package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.internal.sample.Undecided;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.ColumnNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Sorts text files by their heads: empty ones, JSON Lines, and delimited ones by their shapes. For one thread. */
final class FileSorter {
    /** With more files than this, one that has a known shape is judged by {@link #GLANCE_BYTES}. */
    private static final int FEW_FILES = 32;

    private static final int GLANCE_BYTES = 4 << 10;
    private static final int HEAD_BYTES = 1 << 20;

    private final TextFiles texts;
    private final List<Integer> emptyFiles = new ArrayList<>();
    private final List<Integer> jsonFiles = new ArrayList<>();
    private final Map<FileShape, List<Integer>> delimitedFiles = new LinkedHashMap<>();

    /** The shapes whose header is a file's first line. Another file that begins so needs no closer look. */
    private final Map<String, FileShape> byFirstLine = new HashMap<>();

    /** Those whose first rows leave a doubt, which the other files may settle. */
    private final List<Integer> doubtfulFiles = new ArrayList<>();

    /** The {@link ColumnNames#essence} of each heading that has been seen. */
    private final Set<String> headings = new HashSet<>();

    FileSorter(TextFiles texts) {
        this.texts = texts;
    }

    /** In the order of the files. */
    void sort(int index) throws InputException {
        if (texts.files().size() > FEW_FILES && glance(index)) {
            return;
        }
        Sample sample = texts.head(index, HEAD_BYTES);
        if (isJson(sample, index)) {
            jsonFiles.add(index);
        } else if (FileShape.isEmpty(sample, texts.options())) {
            emptyFiles.add(index);
        } else {
            FileShape shape;
            try {
                shape = shapeOf(sample, index);
            } catch (Undecided doubt) {
                doubtfulFiles.add(index);
                return;
            }
            add(shape, index);
            String line = firstLineOf(sample);
            if (shape.hasHeader()
                    && shape.headings().size() > 1
                    && line.strip()
                            .replace("\"", "")
                            .equals(String.join(String.valueOf(shape.separator()), shape.headings()))) {
                byFirstLine.put(line, shape);
            }
        }
    }

    /** With its end, or "" if that is not near. */
    private static String firstLineOf(Sample sample) {
        int end = sample.indexOf('\n', 0);
        return end < Math.min(sample.bytes().length, GLANCE_BYTES)
                ? new String(sample.bytes(), 0, end + 1, sample.encoding().charset())
                : "";
    }

    private boolean glance(int index) {
        try {
            Sample start = texts.head(index, GLANCE_BYTES);
            FileShape known = byFirstLine.get(firstLineOf(start));
            List<Integer> alike = known == null && isJson(start, index)
                    ? jsonFiles
                    : delimitedFiles.get(known != null ? known : shapeOf(start, index));
            return alike != null && !alike.isEmpty() && alike.add(index);
        } catch (InputException tooLittle) {
            return false;
        }
    }

    private boolean isJson(Sample sample, int index) throws InputException {
        return FormatDetector.jsonLinesOf(sample, texts.options(), texts.firstLineOf(index))
                .isPresent();
    }

    private FileShape shapeOf(Sample sample, int index) throws InputException {
        return FileShape.of(sample, texts.options(), texts.firstLineOf(index), headings);
    }

    private void add(FileShape shape, int index) throws InputException {
        List<Integer> alike = delimitedFiles.computeIfAbsent(shape, key -> new ArrayList<>());
        alike.add(index);
        if (alike.size() == 1) {
            learn(shape.headings());
            TableInference.checkLayoutCount(texts.files().get(index), headers());
        }
    }

    List<List<String>> headers() {
        return delimitedFiles.keySet().stream().map(FileShape::headings).toList();
    }

    private void learn(Collection<String> more) {
        more.stream().map(ColumnNames::essence).filter(name -> !name.isEmpty()).forEach(headings::add);
    }

    /** Once all are sorted. {@code otherHeadings} are those of the files that are not delimited. */
    void settle(Collection<String> otherHeadings) throws InputException {
        learn(otherHeadings);
        for (int index : doubtfulFiles) {
            add(shapeOf(texts.head(index, HEAD_BYTES), index), index);
        }
        delimitedFiles.values().forEach(Collections::sort);
        for (FileShape shape : List.copyOf(delimitedFiles.keySet())) {
            if (!shape.hasHeader()) {
                lendHeadings(shape);
            }
        }
    }

    /** Only the first piece of an export may have the header. */
    private void lendHeadings(FileShape piece) throws InputException {
        List<FileShape> lenders = delimitedFiles.keySet().stream()
                .filter(other -> other.hasHeader()
                        && other.separator() == piece.separator()
                        && other.headings().size() == piece.headings().size())
                .toList();
        if (lenders.isEmpty()) {
            return;
        }
        List<Integer> pieces = Objects.requireNonNull(delimitedFiles.remove(piece));
        if (lenders.size() > 1) {
            throw new InputException(texts.files().get(pieces.get(0))
                    + " has no header, and the other files leave open which columns it has; give it a header");
        }
        delimitedFiles.put(
                new FileShape(piece.separator(), false, lenders.get(0).headings()), pieces);
    }

    List<Integer> emptyFiles() {
        return emptyFiles;
    }

    List<Integer> jsonFiles() {
        return jsonFiles;
    }

    Map<FileShape, List<Integer>> delimitedFiles() {
        return delimitedFiles;
    }
}
