package io.paraload.format.internal.textfile;

/**
 * A choice that the sample of a file left open. A later record that depends on it is not read by a guess. The names
 * are sent in tasks, so they never change.
 */
public enum Doubt {
    /** Whether {@code \N} is null. */
    NULL_MARK,
    /** Whether a file that is read as CSV has backslash escapes. */
    ESCAPES,
    /** Likewise, where escapes alone would not show that, but only together with other signs in the whole file. */
    LATE_FORMAT,
    /** Whether a file that is read with backslash escapes really has them. */
    LITERAL_BACKSLASHES,
    /** Whether a file that is read without quotes has them. */
    QUOTES,
    /** Whether a file that is read with quotes has them, so that one may join lines. */
    STRAY_QUOTES
}
