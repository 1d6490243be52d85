package io.paraload.coordinator.internal.input;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.Notice;
import java.sql.SQLException;
import java.util.function.Consumer;

/** One kind of input. Nothing after {@link #open} asks which kind a load has. */
public interface InputFormat {
    /** The registry of formats: the one that reads this request's input. */
    static InputFormat of(LoadRequest request) {
        CsvOptions csv = request.csv();
        return csv != null ? new CsvInput(request, csv) : new ControlFileInput(request);
    }

    LoadPolicy policy();

    /** For times that name none, or "" for the server's. */
    String timeZone();

    /** All the options that decide which rows are stored, and where. A load's record has it, so its spelling must not change. */
    String spelledOptions();

    /** Finds the mistakes that {@link #open} can find without any input, so that they need not wait for a pipe. */
    default void checkOptions(TargetTable table) throws LoadFailure {}

    /** Reads the head of the input, and so may wait for a pipe. */
    InputPlan open(TargetTable table, Consumer<Notice> notices) throws LoadFailure, SQLException;
}
