package io.paraload.coordinator.split;

import io.paraload.dictionary.table.Partition;
import io.paraload.format.Column;
import java.util.List;

/**
 * The table as the splitter sees it.
 *
 * @param rdareas their places in this list are the indexes that the sink is given
 */
public record Layout(List<Column> columns, Partition root, List<String> rdareas) {}
