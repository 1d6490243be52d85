package io.paraload.benchmarks;

import java.util.List;

/** The kinds of cluster that the cases run on. Cases of one kind share a cluster. */
enum Setup {
    MINIMAL("--servers=1", "--rdareas=" + Cases.MANY_RDAREAS),
    REPLICA("--servers=1", "--wal-level=replica"),
    /** Its server has the settings that initdb would have made. */
    STOCK("--servers=1", "--wal-level=replica"),
    SHIFT_JIS("--servers=1", "--encoding=Shift_JIS"),
    TWO_MINIMAL(),
    /** Its workers may read the input files. */
    READING(),
    TWO_REPLICA("--wal-level=replica");

    @SuppressWarnings("ImmutableEnumChecker") // List.of makes an immutable list.
    final List<String> initOptions;

    Setup(String... initOptions) {
        this.initOptions = List.of(initOptions);
    }

    boolean logsPages() {
        return initOptions.contains("--wal-level=replica");
    }
}
