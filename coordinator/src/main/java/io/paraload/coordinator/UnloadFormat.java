package io.paraload.coordinator;

import io.paraload.coordinator.control.UnloadFile;

/** How pdrorg writes rows. */
public sealed interface UnloadFormat {
    /**
     * DAT or extended DAT.
     *
     * @param trims whether a CHAR loses the blanks that pad it
     * @param counted whether a repetition column is its count and its elements, and not all that it may have
     */
    record Delimited(boolean extended, char separator, String lineEnd, boolean trims, boolean counted)
            implements UnloadFormat {}

    /** Text in fields of fixed width. */
    record Fixed(char pad, String lineEnd) implements UnloadFormat {}

    record Binary(UnloadFile.Kind kind) implements UnloadFormat {}
}
