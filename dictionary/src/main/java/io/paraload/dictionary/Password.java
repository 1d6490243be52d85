package io.paraload.dictionary;

/** Kept apart so that no record that holds one prints it. */
public record Password(String text) {
    public static final Password NONE = new Password("");

    @Override
    public String toString() {
        return "(a password)";
    }
}
