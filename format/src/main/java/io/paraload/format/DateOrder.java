package io.paraload.format;

/** The order of a date's three numbers. The names are sent in tasks, so they never change. */
public enum DateOrder {
    /** Only dates that show their own order are read. */
    UNKNOWN,
    YMD,
    DMY,
    MDY,
    YDM
}
