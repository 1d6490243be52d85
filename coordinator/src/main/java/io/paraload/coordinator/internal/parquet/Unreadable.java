package io.paraload.coordinator.internal.parquet;

import java.io.IOException;

/** What is wrong with a file itself, as opposed to a failure to fetch its bytes. The message follows "cannot read FILE: ". */
final class Unreadable extends IOException {
    private static final long serialVersionUID = 1;

    private final String what;
    private final String advice;

    Unreadable(String what, String advice) {
        super(what + "; " + advice);
        this.what = what;
        this.advice = advice;
    }

    static Unreadable damaged(String how) {
        return new Unreadable("the Parquet data is truncated or corrupt: " + how, "download or create the file again");
    }

    static Unreadable tooLarge(String what) {
        return new Unreadable(
                what + " more memory than there is",
                "raise -Xmx in PARALOAD_JAVA_OPTS, or write the file with smaller pages and row groups");
    }

    static Unreadable encrypted() {
        return new Unreadable("it is an encrypted Parquet file", "write it without encryption");
    }

    Unreadable at(String place) {
        return new Unreadable(what + " (" + place + ")", advice);
    }
}
