package io.paraload.format.internal.textfile;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The names are sent in tasks, so they never change. */
public enum FileFormat {
    CSV,
    /** PostgreSQL's COPY text format. */
    TEXT,
    /** What MySQL's SELECT INTO OUTFILE writes. */
    MYSQL,
    JSONL;

    /** As {@code --format} takes it. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Optional<FileFormat> named(String name) {
        return Stream.of(values())
                .filter(format -> format.name().equalsIgnoreCase(name))
                .findFirst();
    }

    /** Whether a backslash begins an escape sequence anywhere in a record. */
    public boolean hasBackslashEscapes() {
        return this == TEXT || this == MYSQL;
    }
}
