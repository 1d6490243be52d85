package io.paraload.api.internal;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.infer.InferredTable;
import io.paraload.coordinator.internal.infer.TableInference;
import io.paraload.coordinator.internal.listing.InputListing;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.MemberPath;
import io.paraload.coordinator.internal.url.PipePath;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.ServerInput;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a load's input for the columns of a new table, and leaves the settings ready to load that table. It may hold a
 * copy of a pipe, so close it after the load.
 */
public final class InputSurvey implements AutoCloseable {
    /** A pipe that ends within this much is kept in memory, and read twice like a file. */
    private static final int PIPE_MEBIBYTES = 16;

    private final LoadSettings settings;
    private final ServerInput server;
    private final Consumer<Notice> notices;
    private @Nullable InputListing copy;

    public InputSurvey(LoadSettings settings, ServerInput server, Consumer<Notice> notices) {
        this.settings = settings;
        this.server = server;
        this.notices = notices;
    }

    /** {@code types} are those that the user has chosen, by a column's name or its heading. */
    public List<InferredTable.Column> columns(Map<String, String> types)
            throws LoadFailure, IOException, InterruptedException {
        InferredTable table;
        try {
            table = inference().run();
        } catch (InputException refusal) {
            throw new LoadFailure(Reason.INPUT, String.valueOf(refusal.getMessage()), refusal);
        }
        settings.surveyed = table.layouts();

        return withTypes(table.columns(), types);
    }

    private TableInference inference() throws LoadFailure, IOException, InputException {
        for (Path file : settings.files) {
            Optional<String> obstacle =
                    file.equals(InputSpec.STANDARD_INPUT) ? Optional.empty() : InputFiles.obstacleTo(file);
            if (obstacle.isPresent()) {
                throw new LoadFailure(Reason.INPUT, "cannot read the input file " + file + ": " + obstacle.get());
            }
        }
        if (settings.files.stream().allMatch(InputSpec::isRereadable)) {
            return ofFiles();
        }
        if (settings.files.size() > 1) {
            throw new LoadFailure(Reason.INPUT, "with --create, a pipe must be the only input");
        }
        return ofPipe(settings.files.get(0));
    }

    private TableInference ofFiles() {
        InputSpec watched = settings.watchedInput != null ? settings.watchedInput : settings.input();
        settings.watchedInput = watched; // So the load fails if it would read other values than the survey has.
        return new TableInference(watched, true, settings.csvOptions(), server);
    }

    private TableInference ofPipe(Path file) throws LoadFailure, IOException, InputException {
        Path name = InputFiles.originOf(file);
        InputStream pipe = file.equals(InputSpec.STANDARD_INPUT) ? System.in : InputFiles.openStream(file);
        byte[] head = pipe.readNBytes(PIPE_MEBIBYTES << 20);
        settings.replaceFiles(
                InputListing.only(MemberPath.copyOf(name, head.length, () -> new ByteArrayInputStream(head))));
        if (head.length < PIPE_MEBIBYTES << 20) {
            pipe.close();
            return ofFiles();
        }
        TableInference ofHead = new TableInference(settings.input(), false, settings.csvOptions(), server);
        InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head), pipe);
        if (!ofHead.headShowsColumns()) {
            copy = InputListing.ofCopy(name, whole, settings.listingRules());
            settings.replaceFiles(copy.files());
            return ofFiles();
        }
        notices.accept(Notice.remark("The input is a pipe of over " + PIPE_MEBIBYTES
                + " MiB, which cannot be read twice, so its columns are text. --type COLUMN=TYPE sets another type."));
        settings.replaceFiles(InputListing.only(new PipePath(name, whole)));
        return ofHead;
    }

    private static List<InferredTable.Column> withTypes(List<InferredTable.Column> found, Map<String, String> types)
            throws LoadFailure {
        List<InferredTable.Column> columns = new ArrayList<>(found);
        for (Map.Entry<String, String> chosen : types.entrySet()) {
            String named = chosen.getKey();
            int place = IntStream.concat(
                            IntStream.range(0, found.size())
                                    .filter(i -> found.get(i).name().equals(named)),
                            IntStream.range(0, found.size())
                                    .filter(i -> found.get(i).heading().equals(named)))
                    .findFirst()
                    .orElseThrow(() -> new LoadFailure(
                            Reason.INPUT,
                            "--type names " + named + ", but the columns are "
                                    + found.stream()
                                            .map(InferredTable.Column::name)
                                            .collect(joining(", "))));
            columns.set(place, found.get(place).withType(chosen.getValue()));
        }
        return columns;
    }

    @Override
    public void close() {
        if (copy != null) {
            copy.close();
        }
    }
}
