package io.paraload.format;

/** How a number marks its fraction and its thousands. The names are sent in tasks, so they never change. */
public enum NumberStyle {
    /** 1234.5 */
    PLAIN,
    /** 1,234.5, or with blanks or apostrophes. */
    GROUPED,
    /** 1234,5 */
    COMMA,
    /** 1.234,5, or with blanks or apostrophes. */
    GROUPED_COMMA;

    public boolean hasDecimalComma() {
        return this == COMMA || this == GROUPED_COMMA;
    }

    public boolean isGrouped() {
        return this == GROUPED || this == GROUPED_COMMA;
    }
}
