package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.internal.input.InputFormat;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.coordinator.internal.input.TargetTable;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputSpec;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** The steps of every command's load, from the locked table to the result. The queue starts up while the caller takes the locks. */
public final class LoadSequence implements AutoCloseable {
    private final LoadContext context;
    private final LoadInputs inputs;
    private final Load first;
    private boolean firstIsUsed;
    private volatile Load current;

    public LoadSequence(LoadContext context) {
        this.context = context;
        this.inputs = new LoadInputs(context);
        this.first = newLoad();
        this.current = first;
    }

    private Load newLoad() {
        return new Load(
                context.queue(), context.network(), context.cancellation().newMailbox(), context.notices());
    }

    /** That of the load that runs, or is about to. A job has one for each stretch. For any thread. */
    public String loadId() {
        return current.id();
    }

    /** Fails the load that runs. For any thread. */
    public void fail(LoadFailure failure) {
        current.fail(failure);
    }

    /** Lists the files too. Before any connection, so that a misspelled name is reported at once. */
    public void checkFiles() throws LoadFailure, SQLException {
        inputs.listFiles();
        List<Path> files = context.request().input().files();
        if (context.request().directions().format().server().isEmpty()) {
            context.cancellation().await(() -> checkReadable(files));
        }
    }

    /** For a target that compares the input with an earlier load's as it takes its locks. */
    public void listPipeIfResuming() throws LoadFailure, SQLException {
        if (context.request().committing().resume() && inputs.hasUnseenPipe()) {
            inputs.listPipe();
        }
    }

    private static boolean checkReadable(List<Path> files) throws LoadFailure {
        for (Path file : files) {
            Optional<String> cause = file.equals(InputSpec.STANDARD_INPUT) || file.equals(Directions.Exit.SOURCE)
                    ? Optional.empty()
                    : InputFiles.obstacleTo(file);
            if (cause.isPresent()) {
                throw new LoadFailure(Reason.INPUT, "cannot read the input file " + file + ": " + cause.get());
            }
        }
        return true;
    }

    public LoadResult run(LoadTarget target) throws LoadFailure, SQLException {
        TargetTable table = context.cancellation().await(target::describe);
        if (inputs.hasUnseenPipe()) {
            InputFormat.of(context.request()).checkOptions(table);
            inputs.listPipe();
        }
        InputFormat format = InputFormat.of(context.request());
        try (InputPlan input =
                context.cancellation().await(() -> format.open(table, context.notices()), InputPlan::close)) {
            LoadResult result = target.store(input, savedRejects -> loadStretch(target, input, savedRejects));
            if (result.failure() == null) {
                input.closingNotice().get().ifPresent(context.notices());
            }
            return result;
        }
    }

    private LoadResult loadStretch(LoadTarget target, InputPlan input, long savedRejects)
            throws LoadFailure, SQLException {
        try (Load later = firstIsUsed ? newLoad() : null) {
            Load load = later != null ? later : first;
            firstIsUsed = true;
            current = load;
            LoadRequest request =
                    savedRejects < 0 ? context.request() : context.request().appending();
            try (LoadSession session = target.plan(load.id(), request, input)) {
                LoadResult result = load.run(request, session, savedRejects);
                session.afterLoad(result);
                return result;
            }
        }
    }

    @Override
    public void close() {
        try (inputs) {
            first.close();
        }
    }
}
