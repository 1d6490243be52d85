package io.paraload.coordinator.internal.sample;

import io.paraload.coordinator.split.InputException;

/** A refusal that a longer sample could make needless. */
public final class Undecided extends InputException {
    private static final long serialVersionUID = 1;

    public Undecided(String message) {
        super(message);
    }
}
