package io.paraload.coordinator.internal.range;

import io.paraload.coordinator.internal.url.ObjectVersion;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Layout;
import io.paraload.format.internal.FileStamp;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** Writes down all that a reader needs to know of a load, but for where its rows go. */
public final class ReadPlanner {
    /** Workers cannot read this input. The message follows "because". */
    public static final class Unsuitable extends Exception {
        private static final long serialVersionUID = 1;

        Unsuitable(String reason) {
            super(reason);
        }
    }

    private ReadPlanner() {}

    /** Reads the head of each file, and refuses one as reading it here would. */
    public static ReadPlan describe(Layout layout, InputSpec input, Task format) throws InputException, Unsuitable {
        ReadPlan.Builder plan = ReadPlan.newBuilder()
                .setFormat(format)
                .setMaxRecordBytes(input.maxRecordBytes())
                .setHowToRaiseRecordLimit(input.reading().howToRaiseRecordLimit())
                .setChunkBytes(input.chunkBytes());
        LayoutCodec.write(layout, plan);
        input.reading().describeScreens(plan);
        for (int index = 0; index < input.files().size(); index++) {
            try {
                plan.addFiles(describe(input, index));
            } catch (IOException failure) {
                throw new InputException("cannot read " + input.files().get(index) + ": " + failure.getMessage());
            } finally {
                input.reading().checkUnchanged(index); // If it has changed, any other failure is only a symptom.
            }
        }
        return plan.build();
    }

    private static ReadPlan.File describe(InputSpec input, int index) throws IOException, InputException, Unsuitable {
        ReadPlan.File.Builder file = ReadPlan.File.newBuilder();
        Optional<String> obstacle = input.reading().describe(index, file);
        if (obstacle.isPresent()) {
            throw new Unsuitable(obstacle.get());
        }
        Path path = input.files().get(index);
        if (path instanceof UrlPath url) {
            ObjectVersion version = url.object().pin();
            return file.setLocation(url.object().url().withoutLogin())
                    .setSizeBytes(version.sizeBytes())
                    .setFingerprint(version.tag())
                    .setTakesRanges(version.takesRanges())
                    .build();
        }
        FileStamp stamp = FileStamp.take(path).orElseThrow(() -> new IOException("it has just been removed"));
        // A name such as /dev/stdin would mean another file to a worker.
        Path shared =
                path.toAbsolutePath().toString().matches("/(dev|proc)/.*") ? path.toRealPath() : path.toAbsolutePath();
        return file.setLocation(shared.toString())
                .setSizeBytes(stamp.sizeBytes())
                .setFingerprint(FileFingerprint.of(stamp))
                .setTakesRanges(true)
                .build();
    }

    /** Whether its text is its bytes as they lie. */
    public static boolean isPlain(ReadPlan.File file) {
        return file.getCompression().isEmpty()
                && file.getCharset().isEmpty()
                && file.getSeparators().isEmpty();
    }
}
