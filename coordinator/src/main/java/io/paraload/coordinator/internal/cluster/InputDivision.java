package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.ErrorFiles;
import io.paraload.coordinator.internal.reject.RecordOutput;
import io.paraload.coordinator.internal.run.Cancellation;
import io.paraload.coordinator.internal.run.Transfer;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Splitter;
import io.paraload.coordinator.split.Tally;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.stream.RowBatch;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** What src_work does: it writes the good rows of each RDAREA to a file of its own, and loads nothing. */
public final class InputDivision implements RowSink, AutoCloseable {
    private final ErrorFiles errorFiles;
    private final List<Path> paths = new ArrayList<>();
    private final List<OutputStream> files = new ArrayList<>();
    private final List<RecordOutput> outputs = new ArrayList<>();

    private InputDivision(ErrorFiles errorFiles) {
        this.errorFiles = errorFiles;
    }

    public static LoadResult run(
            LoadRequest request, LoadPlan plan, Path directory, Cancellation cancellation, Consumer<Notice> notices)
            throws LoadFailure, SQLException {
        InputSpec input = plan.input().spec();
        try (ErrorFiles errorFiles =
                        new ErrorFiles(request, plan, -1, plan.input().policy().savedRejectLimit(request));
                InputDivision division = new InputDivision(errorFiles)) {
            errorFiles.check(input.files());
            division.open(directory, input, plan.layout().rdareas());
            try (Splitter splitter = new Splitter(plan.layout(), input, division)) {
                Tally tally = cancellation.await(() -> {
                    try {
                        return splitter.start().join();
                    } catch (CompletionException failure) {
                        throw Transfer.explain(
                                Objects.requireNonNull(failure.getCause()) instanceof UncheckedIOException unwritable
                                        ? Objects.requireNonNull(unwritable.getCause())
                                        : failure.getCause());
                    }
                });
                for (OutputStream file : division.files) {
                    file.close();
                }
                List<RdareaResult> results = plan.tasks().stream()
                        .map(task -> new RdareaResult(
                                task.getId().getRdarea(),
                                task.getServer(),
                                RdareaResult.State.SPLIT,
                                tally.rowsSent(task.getIndex()),
                                0,
                                0,
                                0,
                                null,
                                ""))
                        .toList();
                notices.accept(Notice.Id.INPUT_SPLIT.with(
                        "the rows of each RDAREA are in a file such as " + division.paths.get(0)));
                return new LoadResult(
                        results,
                        new LoadResult.Input(
                                tally.bytesRead(),
                                tally.rowsRead(),
                                tally.rowsSkipped(),
                                tally.rowsRejected(),
                                tally.stopLine()),
                        errorFiles.write(tally),
                        "",
                        errorFiles.takeExcess().orElse(null),
                        0,
                        errorFiles.rejected(),
                        errorFiles.causes());
            }
        } catch (IOException failure) {
            throw new LoadFailure(
                    Reason.ERROR_FILE, "cannot write the files of src_work: " + FileErrors.describe(failure), failure);
        }
    }

    private void open(Path directory, InputSpec input, List<String> rdareas) throws IOException {
        for (String rdarea : rdareas) {
            Path path = directory.resolve(input.files().get(0).getFileName() + ErrorFiles.suffixOf(rdarea));
            for (Path file : input.files()) {
                if (InputFiles.isSame(path, file)) {
                    throw new IOException(path + " is an input file");
                }
            }
            paths.add(path);
        }
        for (Path path : paths) {
            OutputStream file = new BufferedOutputStream(Files.newOutputStream(path));
            files.add(file);
            outputs.add(new RecordOutput(input.reading(), file, false));
        }
    }

    @Override
    public void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length) {
        byte[] framed = ByteBuffer.allocate(Long.BYTES + length)
                .putLong(firstLine)
                .put(rows, offset, length)
                .array();
        try (RowBatch batch = new RowBatch(framed, 0, framed.length, () -> {})) {
            while (batch.nextRow()) {
                outputs.get(rdareaIndex).write(Arrays.copyOfRange(framed, batch.recordStart(), batch.recordEnd()));
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    @Override
    public void reject(Reject reject) throws IOException {
        errorFiles.unrouted().add(reject);
    }

    @Override
    public void flush() {}

    @Override
    public void close() throws IOException {
        for (OutputStream file : files) {
            file.close();
        }
    }
}
