package io.paraload.coordinator.internal;

/** The words that a load's messages use, which are those of the command that asked for it. */
public enum Wording {
    /** HiRDB's, for the pd commands and the Java API. */
    HIRDB("-d", "RDAREA", " meets the storage condition of no RDAREA"),
    /** Those of {@code paraload load}. */
    PLAIN("--replace", "storage area", " fits no partition of the table");

    private final String replaceOption;
    private final String area;
    private final String noPlace;

    Wording(String replaceOption, String area, String noPlace) {
        this.replaceOption = replaceOption;
        this.area = area;
        this.noPlace = noPlace;
    }

    public String replaceOption() {
        return replaceOption;
    }

    /** What an RDAREA is called. */
    public String area() {
        return area;
    }

    /** What follows the key of a row that has no place in the table. */
    public String noPlace() {
        return noPlace;
    }

    public boolean isPlain() {
        return this == PLAIN;
    }
}
