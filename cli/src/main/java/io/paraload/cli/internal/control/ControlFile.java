package io.paraload.cli.internal.control;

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
public record ControlFile(Source source, @Nullable Extdat extdat, OptionStatement options, Others others) {
    /** {@code server} is the back end whose worker reads the files, or "". */
    public record Source(
            List<Path> files,
            LoadRequest.Errors errors,
            int maxRecordBytes,
            @Nullable String rdarea,
            String server) {}

    public record Extdat(char enclosure, boolean decimalsInIntegers) {}

    /** What the rarer statements say. It is filled as they are read. */
    public static final class Others {
        public final List<String> indexes = new ArrayList<>();
        public final Map<String, List<Path>> lobColumns = new LinkedHashMap<>();
        public FieldEntry.Elements array = FieldEntry.Elements.UNSTATED;

        public @Nullable Path lobDirectory;

        public @Nullable Path splitDirectory;

        public Directions.@Nullable Exit exit;
    }
}
