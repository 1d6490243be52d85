package io.paraload.format.internal.record;

import io.paraload.format.Column;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import java.util.List;

/** How the records of a file hold their values. */
public interface RecordLayout {
    /**
     * For one thread. The fields that are loaded go to the first columns, in order; any further column gets its default value, or null.
     *
     * @param asText whether every value is written as its text, for the server to parse
     */
    RowDecoder newDecoder(List<Column> columns, ServerInput server, boolean asText);
}
