package io.paraload.api;

/** The format of an input. */
public enum Format {
    /** CSV, with any separator and quoting. */
    CSV,
    /** PostgreSQL's COPY text format. */
    TEXT,
    /** What MySQL's {@code SELECT ... INTO OUTFILE} writes. */
    MYSQL,
    /** JSON Lines: one object on each line, whose keys name the columns. */
    JSONL
}
