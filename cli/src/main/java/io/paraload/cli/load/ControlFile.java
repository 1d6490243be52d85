package io.paraload.cli.load;

import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.control.FieldEntry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The statements of a control file. */
record ControlFile(Source source, @Nullable Extdat extdat, OptionStatement options, Others others) {
    /** {@code server} is the back end whose worker reads the files, or "". */
    record Source(
            List<Path> files,
            LoadRequest.Errors errors,
            int maxRecordBytes,
            @Nullable String rdarea,
            String server) {}

    record Extdat(char enclosure, boolean decimalsInIntegers) {}

    /** What the rarer statements say. It is filled as they are read. */
    static final class Others {
        final List<String> indexes = new ArrayList<>();
        final Map<String, List<Path>> lobColumns = new LinkedHashMap<>();
        FieldEntry.Elements array = FieldEntry.Elements.UNSTATED;

        @Nullable
        Path lobDirectory;

        @Nullable
        Path splitDirectory;

        Directions.@Nullable Exit exit;
    }
}
