package io.paraload.coordinator.split;

/** The input cannot be read on. The message names the file and says what to do. */
public class InputException extends Exception {
    private static final long serialVersionUID = 1;

    public InputException(String message) {
        super(message);
    }
}
