package io.paraload.coordinator.internal.infer;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The table that an input needs, and the options under which the load reads the input as the inference did. One that is
 * null is left to the load.
 */
public record InferredTable(
        List<Column> columns,
        @Nullable Character separator,
        @Nullable Boolean header,
        @Nullable Character decimalMark) {
    /**
     * One column.
     *
     * @param heading as the file has it, or ""
     * @param advice the option under which it would get another type than text, or ""
     */
    public record Column(String heading, String name, String type, String advice) {}
}
