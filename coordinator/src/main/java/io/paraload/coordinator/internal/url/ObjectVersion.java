package io.paraload.coordinator.internal.url;

/**
 * What a store says of an object.
 *
 * @param sizeBytes -1 if it does not say
 * @param tag its ETag, or else the time of its last change, or ""
 */
public record ObjectVersion(long sizeBytes, String tag, boolean takesRanges) {
    /** Whether a change would show, so that two requests can be trusted to give the same bytes. */
    public boolean isPinned() {
        return sizeBytes >= 0 && !tag.isEmpty();
    }
}
