package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.format.internal.textfile.FileFormat;
import java.util.List;
import java.util.Set;

/**
 * Files that have one layout, and the columns that they need.
 *
 * @param files their indexes in the input, ascending
 * @param layout says nothing for Parquet
 */
record FileSet(List<Integer> files, List<FoundColumn> columns, TextOptions.Surveyed layout) {
    List<String> names() {
        return columns.stream().map(FoundColumn::name).toList();
    }

    /** With the column of each field. JSON's keys lead to theirs by themselves. */
    TextOptions.Surveyed layoutWithout(Set<String> withheld) {
        if (layout.format() == FileFormat.JSONL) {
            return layout;
        }
        return new TextOptions.Surveyed(
                layout.format(),
                layout.separator(),
                layout.header(),
                layout.decimalMark(),
                names().stream()
                        .map(name -> withheld.contains(name) ? "-" : name)
                        .toList());
    }

    /** Whether it is delimited text that has no header, or only one field of text. */
    boolean mayBeProse() {
        return Boolean.FALSE.equals(layout.header())
                || (columns.size() == 1 && (columns.get(0).textKinds() & ValueKinds.TEXT) != 0);
    }

    /** Whether each of the files surely has that column. An object may lack any key. */
    boolean eachHas(String name) {
        return layout.format() != FileFormat.JSONL && names().contains(name);
    }
}
