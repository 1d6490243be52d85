package io.paraload.coordinator.internal;

/**
 * Who reads a load's input.
 *
 * @param isGiven whether the user has named the place, and so is told of any choice
 * @param rangeBytes how much a worker reads at a time, or 0 for sizes that suit the input
 */
public record ReadOptions(Place place, boolean isGiven, long rangeBytes) {
    public static final ReadOptions COMMAND = new ReadOptions(Place.COMMAND, false, 0);

    public enum Place {
        AUTO,
        WORKERS,
        COMMAND
    }
}
