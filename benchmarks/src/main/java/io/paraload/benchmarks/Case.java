package io.paraload.benchmarks;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The cases that the command line can name, and the cluster that each needs. */
enum Case {
    PARTITIONED(Setup.REPLICA),
    PLAIN(Setup.REPLICA),
    KEYED(Setup.REPLICA),
    EVENTS(Setup.REPLICA),
    WIDE(Setup.REPLICA),
    GZIP(Setup.REPLICA),
    ZSTD(Setup.REPLICA),
    APPEND(Setup.REPLICA),
    SMALL(Setup.REPLICA),
    DIRECT(Setup.MINIMAL),
    DIRECT_PLAIN(Setup.MINIMAL),
    TWO_PARTITIONED(Setup.TWO_REPLICA),
    TWO_APPEND(Setup.TWO_REPLICA),
    TWO_DIRECT(Setup.TWO_MINIMAL),
    /** Another name for {@link #PARTITIONED}. */
    COPY(Setup.REPLICA),
    INDEXED(Setup.MINIMAL),
    SJIS(Setup.SHIFT_JIS),
    DB(Setup.STOCK),
    FORMATS(Setup.MINIMAL),
    TEXT(Setup.STOCK),
    PARQUET(Setup.STOCK),
    CREATE(Setup.STOCK),
    CREATE_PARQUET(Setup.STOCK),
    FILES(Setup.STOCK),
    FILES_PARQUET(Setup.STOCK),
    SLICE(Setup.REPLICA),
    RDAREAS(Setup.MINIMAL),
    TENFOLD(Setup.MINIMAL),
    READERS(Setup.READING),
    SCALE(null),
    GROWTH(null),
    SPLITTER(null);

    final @Nullable Setup setup;

    Case(@Nullable Setup setup) {
        this.setup = setup;
    }

    /** Whether it is one of the shapes of table and file that the headline figures come from. */
    boolean isShape() {
        return compareTo(COPY) < 0;
    }

    /** Whether its times are of a size with the others in the chart. */
    boolean isCharted() {
        return compareTo(DB) <= 0 && this != SMALL;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
