package io.paraload.coordinator.internal.input;

import io.paraload.codec.internal.RecordCodec;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.Column;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * How a load's records become the values of its columns.
 *
 * @param columns in the order of the records' fields
 * @param textReason why the server is to parse every value itself, or ""
 * @param closingNotice what only the whole input has shown
 * @param release closes what the format has opened
 */
public record InputPlan(
        InputSpec spec,
        List<Column> columns,
        RecordCodec codec,
        LoadPolicy policy,
        Size size,
        String textReason,

        Supplier<Optional<Notice>> closingNotice,
        Runnable release)
        implements AutoCloseable {
    /**
     * What is known of the input's size before it is read.
     *
     * @param isThatOfFiles false if they are decompressed or recoded
     * @param isSmall one transaction would load it as quickly as several
     */
    public record Size(boolean isThatOfFiles, boolean isSmall) {}

    public List<String> names() {
        return columns.stream().map(Column::name).toList();
    }

    /** How much there is to read, or 0 if the files' sizes do not tell. */
    public long expectedBytes() {
        return size.isThatOfFiles() && spec.isRereadable() ? bytesOf(spec) : 0;
    }

    static long bytesOf(InputSpec spec) {
        return spec.files().stream().mapToLong(InputFiles::sizeOf).sum();
    }

    @Override
    public void close() {
        release.run();
    }
}
