package io.paraload.coordinator.internal.files;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.detect.Decision;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.internal.sample.Undecided;
import io.paraload.coordinator.split.InputException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides how one text file is read. A column that its folders name is read from the file if the file has it too.
 *
 * @param table in which the columns that options give a value take no field
 */
record TextDetection(List<TableColumn> table, Set<Integer> folderColumns, CsvOptions options, long firstLine)
        implements CsvReading.Detection {
    @Override
    public Decision decide(Sample sample) throws InputException {
        if (folderColumns.isEmpty()) {
            return decide(sample, table);
        }
        Decision withAll = tryWithAll(sample);
        Set<Integer> lacking = new HashSet<>(folderColumns);
        if (withAll != null) {
            withAll.loaded().forEach(lacking::remove);
        }
        if (withAll == null || !lacking.isEmpty()) {
            return decide(sample, TableColumn.changeAt(table, lacking, TableColumn::withheld));
        }
        if (withAll.mayEndInPadding() && folderColumns.size() == 1) {
            String name = table.get(folderColumns.iterator().next()).name();
            throw new InputException(
                    sample.name() + " has no header, and its rows end in a separator, so it may have" + " a field for "
                            + name + " or leave that to its folder; --columns names the column of each field");
        }
        return withAll;
    }

    private @Nullable Decision tryWithAll(Sample sample) throws Undecided {
        try {
            return decide(sample, TableColumn.changeAt(table, folderColumns, TableColumn::optional));
        } catch (Undecided undecided) {
            throw undecided;
        } catch (InputException unfit) {
            return null;
        }
    }

    private Decision decide(Sample sample, List<TableColumn> columns) throws InputException {
        return new FormatDetector(columns, options, firstLine).decide(sample);
    }
}
