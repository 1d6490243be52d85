package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.internal.detect.TextOptions;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The table that an input needs, and how the load must read each file to find the values that the inference did.
 *
 * @param layouts by the name of a file
 */
public record InferredTable(List<Column> columns, Map<String, TextOptions.Surveyed> layouts) {
    /** Those whose headings differ from another's, but not in snake case. */
    public static List<Column> withLikeHeadings(List<Column> columns) {
        Set<String> rivals =
                HeadingNames.rivalsAmong(columns.stream().map(Column::heading).toList());
        return columns.stream()
                .filter(column -> rivals.contains(column.heading()))
                .toList();
    }

    /**
     * One column.
     *
     * @param heading as the file has it, or ""
     * @param advice the option under which it would get another type than text, or ""
     */
    public record Column(String heading, String name, String type, String advice) {
        public Column withType(String other) {
            return new Column(heading, name, other, "");
        }
    }
}
