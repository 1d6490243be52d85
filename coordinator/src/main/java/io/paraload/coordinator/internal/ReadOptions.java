package io.paraload.coordinator.internal;

import io.paraload.protocol.message.ReadPlan;

/**
 * Who reads a load's input.
 *
 * @param isGiven whether the user has named the place, and so is told of any choice
 * @param rangeBytes how much a worker reads at a time, or 0 for sizes that suit the input
 * @param compression of the rows that workers send each other
 */
public record ReadOptions(Place place, boolean isGiven, long rangeBytes, ReadPlan.Compression compression) {
    public static final ReadOptions COMMAND =
            new ReadOptions(Place.COMMAND, false, 0, ReadPlan.Compression.COMPRESSION_OFF);

    public enum Place {
        AUTO,
        WORKERS,
        COMMAND
    }
}
