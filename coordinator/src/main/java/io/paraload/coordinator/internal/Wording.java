package io.paraload.coordinator.internal;

/** The words that a load's messages use, which are those of the command that asked for it. */
public enum Wording {
    /** HiRDB's, for the pd commands and the Java API. */
    HIRDB("-d", "RDAREA"),
    /** Those of {@code paraload load}. */
    PLAIN("--replace", "storage area");

    private final String replaceOption;
    private final String area;

    Wording(String replaceOption, String area) {
        this.replaceOption = replaceOption;
        this.area = area;
    }

    public String replaceOption() {
        return replaceOption;
    }

    /** What an RDAREA is called. */
    public String area() {
        return area;
    }

    public boolean isPlain() {
        return this == PLAIN;
    }
}
